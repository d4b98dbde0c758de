"""Choosing one lead among a file's signals."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.names import ecg_rank, shown, words
from ecgkit.readers.rates import Rate
from ecgkit.readers.recording import Recording, Start

MOST_LISTED = 32
NAMED_ECG = 4  # The rank from which a name says that it is an ECG.


class Choice(NamedTuple):
    position: int
    name: str
    others: tuple[str, ...]
    warnings: tuple[str, ...]
    alike: tuple[str, ...]
    is_named: bool

    def recording(
        self,
        signal: np.ndarray,
        unit: str,
        rate: Rate,
        sources: Sequence[Path],
        warnings: Sequence[str] = (),
        samples_per_frame: int = 1,
        start: Start | None = None,
    ) -> Recording:
        """The chosen lead as it was read. `warnings` join those about the choice and the rate."""
        return Recording(
            signal=signal,
            fs=rate.fs,
            lead=self.name,
            other_leads=self.others,
            unit=unit,
            warnings=(*self.warnings, *warnings, *rate.warnings),
            sources=tuple(dict.fromkeys(sources)),
            fs_source=rate.source,
            stated_fs=rate.stated,
            samples_per_frame=samples_per_frame,
            like_leads=self.alike,
            is_named_ecg=self.is_named,
            start=start,
        )


def distinct_names(names: Sequence[str | None], kind: str = "column") -> list[str]:
    """Names that are safe to show, none of them empty and no two alike."""
    safe = [shown(name or "") or f"{kind} {number}" for number, name in enumerate(names, 1)]
    counts = Counter(safe)
    return [name if counts[name] == 1 else f"{name} #{n}" for n, name in enumerate(safe, 1)]


def choose_lead(
    names: Sequence[str], wanted: str | None, ranks: Sequence[float] | None = None
) -> Choice:
    """The wanted lead, else the first of the highest rank. A negative rank bars a column."""
    ranks = [ecg_rank(name) for name in names] if ranks is None else ranks
    usable = [position for position, rank in enumerate(ranks) if rank >= 0]
    if not usable:
        raise EcgkitError("The file holds no signal to read. Export it again with an ECG lead.")
    warnings: tuple[str, ...] = ()
    if wanted is not None:
        taken = _find(names, wanted, usable)
    else:
        taken = max(usable, key=lambda position: ranks[position])
        if ranks[taken] == 0:
            warnings = (f"No signal is named like an ECG. Check that '{names[taken]}' is one.",)
    others = [p for p in usable if p != taken and (ranks[p] > 0 or warnings)][:MOST_LISTED]
    is_named = ranks[taken] >= NAMED_ECG
    alike = tuple(names[p] for p in others if ranks[p] >= NAMED_ECG or not is_named)
    return Choice(taken, names[taken], tuple(names[p] for p in others), warnings, alike, is_named)


def _find(names: Sequence[str], wanted: str, usable: list[int]) -> int:
    """Match the whole name, then ever more loosely, and last the column's number."""
    asked = words(wanted)
    for spell in (
        lambda name: words(name) if name == wanted else None,
        words,
        lambda name: words(re.sub(r"[(\[].*", "", name)),
        lambda name: [word for word in words(name) if word in asked],
    ):
        found = [position for position in usable if spell(names[position]) == asked]
        if len(found) == 1 and (asked or names[found[0]] == wanted):
            return found[0]
    if re.fullmatch(r"[0-9]{1,4}", wanted) and int(wanted) - 1 in usable:
        return int(wanted) - 1
    listed = ", ".join(names[position] for position in usable[:MOST_LISTED])
    raise EcgkitError(f"Unknown lead '{shown(wanted)}'. Choose one of: {listed}.")
