"""Ten-second fragments of lead MLII, labelled with one of 17 rhythms and beat types."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats.aami import aami_class
from ecgkit.data import Record, load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.source import locate
from ecgkit.errors import require_choice

SECONDS = 10
EDGE = 0.5  # seconds; a lone odd beat nearer to the edge than this is only partly there
DRAWS = ("narrow", "wide")
COLUMNS = ("x", "labels", "records", "starts")


class Quota(NamedTuple):
    """A class's name, its most fragments, and the most records that a narrow draw uses."""

    name: str
    fragments: int
    records: int


QUOTAS = {
    "N": Quota("normal sinus rhythm", 200, 14),
    "A": Quota("atrial premature beat", 60, 8),
    "V": Quota("ventricular premature beat", 80, 9),
    "F": Quota("fusion beat", 12, 3),
    "L": Quota("left bundle branch block", 90, 2),
    "R": Quota("right bundle branch block", 45, 2),
    "P": Quota("pacemaker rhythm", 30, 1),
    "AFL": Quota("atrial flutter", 20, 2),
    "AFIB": Quota("atrial fibrillation", 90, 3),
    "SVTA": Quota("supraventricular tachyarrhythmia", 12, 3),
    "PREX": Quota("pre-excitation", 20, 1),
    "B": Quota("ventricular bigeminy", 45, 4),
    "T": Quota("ventricular trigeminy", 15, 4),
    "VT": Quota("ventricular tachycardia", 10, 3),
    "IVR": Quota("idioventricular rhythm", 10, 1),
    "VFL": Quota("ventricular flutter", 10, 1),
    "BII": Quota("second-degree heart block", 10, 1),
}
FRAGMENT_CLASSES = {label: quota.name for label, quota in QUOTAS.items()}


@dataclass(frozen=True, eq=False, repr=False)
class Fragments:
    """Labelled fragments of ECG, one in each row. `load_fragments` returns them.

    Attributes
    ----------
    x
        The signals in mV, of shape (n_fragments, n_samples).
    labels
        The class of each fragment. `FRAGMENT_CLASSES` gives the full name of each class.
    records, starts
        The name of each fragment's record, and the sample number at which it starts there.
    fs
        The sampling rate in Hz.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import Fragments
    >>> labels, records = np.array(["N", "AFIB"]), np.array(["201", "202"])
    >>> fragments = Fragments(np.zeros((2, 3600)), labels, records, np.array([0, 0]), fs=360.0)
    >>> fragments.people.tolist()  # These two records are from one person.
    ['201', '201']
    """

    x: np.ndarray
    labels: np.ndarray
    records: np.ndarray
    starts: np.ndarray
    fs: float

    @classmethod
    def from_arrays(cls, stored: Arrays) -> Self:
        """From the cache, which holds an array for each field."""
        x, labels, records, starts = (stored[name] for name in COLUMNS)
        return cls(x, labels, records, starts, float(stored["fs"]))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def people(self) -> np.ndarray:
        """Whose fragment each is. Records 201 and 202 are one person."""
        return np.where(self.records == "202", "201", self.records)

    def __repr__(self) -> str:
        classes, people = len(set(self.labels)), len(set(self.people))
        return f"{len(self)} fragments of {SECONDS} s in {classes} classes, from {people} people"


def load_fragments(draw: str = "narrow", seed: int = 0) -> Fragments:
    """Sample ten-second fragments of mitdb's lead MLII, in 17 classes of rhythm and beat type.

    Each class has a quota of 10 to 200 fragments. They are sampled at random and evenly over
    records, and no two of them overlap. The first call reads all of mitdb, and caches the result.

    Parameters
    ----------
    draw : {"narrow", "wide"}
        Which records are sampled. "narrow" takes a class from the few records that have most of
        it. "wide" takes it from all records that have it.
    seed
        The seed of the random sampling.

    Returns
    -------
    Fragments
        The unfiltered signals `x` in mV, of shape (n_fragments, 3600), with their `labels` and
        `records`.

    Examples
    --------
    >>> from ecgkit.beats import FRAGMENT_CLASSES, load_fragments
    >>> fragments = load_fragments("narrow")
    >>> fragments.x.shape[1], FRAGMENT_CLASSES[fragments.labels[0]]
    (3600, 'normal sinus rhythm')
    """
    require_choice("draw", draw, DRAWS)
    locate("mitdb", record_names())
    key = {"draw": draw, "seed": int(seed)}
    return Fragments.from_arrays(cached_arrays("fragments", key, lambda: _draw(draw, seed)))


def pieces(record: Record, seconds: float) -> Iterator[tuple[int, str, np.ndarray, np.ndarray]]:
    """Cut each episode of one rhythm end to end.

    Yields each piece's start, its rhythm note, and which of the record's annotations are beats
    inside it, and beats clear of its edges.
    """
    length, edge = round(seconds * record.fs), EDGE * record.fs
    changes = np.char.startswith(record.notes, "(")
    bounds = [*record.samples[changes], len(record.signal)]
    at, is_beat = record.samples, aami_class(record.symbols) != ""
    for note, first, last in zip(record.notes[changes], bounds, bounds[1:], strict=False):
        for start in range(first, last - length + 1, length):
            inside = is_beat & (at >= start) & (at < start + length)
            yield start, note, inside, inside & (at >= start + edge) & (at < start + length - edge)


def candidates(record: Record) -> list[tuple[int, str]]:
    """The start and class of each fragment that has a single class."""
    return [
        (start, label)
        for start, note, inside, central in pieces(record, SECONDS)
        if (label := _label(note[1:], set(record.symbols[inside]), set(record.symbols[central])))
    ]


def _label(rhythm: str, beats: set[str], central: set[str]) -> str:
    """The class of a fragment with these beat symbols, or "" if it has no single one."""
    if rhythm == "P":
        return "P" if beats == {"/"} else ""
    if rhythm != "N":
        return rhythm if rhythm in QUOTAS else ""
    odd = beats - {"N", "L", "R"}
    if not odd:
        return str(next(iter(beats))) if len(beats) == 1 else ""
    # Fusion beats seldom come without the ventricular beats that they are half of.
    label = {"A": "A", "V": "V", "F": "F", "FV": "F"}.get("".join(sorted(odd)), "")
    return label if label in central else ""


def _draw(draw: str, seed: int) -> Arrays:
    pools: dict[str, dict[str, list[int]]] = {label: {} for label in QUOTAS}
    signals = {}
    for name in track(record_names(), "Reading rhythms"):
        record = load_record(name)
        if record.lead == "MLII":
            signals[name], fs = record.signal, record.fs
            for start, label in candidates(record):
                pools[label].setdefault(name, []).append(start)
    rng = np.random.default_rng(seed)
    chosen = []
    for label, pool in pools.items():
        richest = sorted(pool, key=lambda name: -len(pool[name]))
        names = richest[: QUOTAS[label].records] if draw == "narrow" else richest
        turns = [
            (turn, label, name, start)
            for name in names
            for turn, start in enumerate(rng.permutation(pool[name]))
        ]
        chosen += sorted(turns, key=lambda entry: entry[0])[: QUOTAS[label].fragments]
    _, labels, records, starts = (np.array(column) for column in zip(*chosen, strict=True))
    length = round(SECONDS * fs)
    x = np.array([signals[name][start : start + length] for _, _, name, start in chosen])
    return {"x": x, "labels": labels, "records": records, "starts": starts, "fs": np.array(fs)}
