"""The long read of a text table: one signal's column, and the time's."""

import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TextIO

import numpy as np

from ecgkit.readers.blocks import Parser, read_blocks
from ecgkit.readers.columns import PREVIEW_ROWS
from ecgkit.readers.layout import Layout, is_comment
from ecgkit.readers.limits import HIGHEST_RATE, require_length
from ecgkit.readers.names import names_another_signal
from ecgkit.readers.table import Rows

SHORTEST_GAP_ROWS = 3
FOOTER_ROWS = 20

Opener = Callable[[], TextIO]


@dataclass(frozen=True)
class Body:
    """The rows of samples in a text of at most `size` characters."""

    opener: Opener
    size: int
    layout: Layout
    parser: Parser

    def blocks(self) -> Iterator[str]:
        """Whole lines, without comments."""
        with self.opener() as file:
            for _ in range(self.layout.start):
                file.readline()
            for text in read_blocks(file, self.size):
                if "#" in text or "%" in text or "//" in text or "`" in text:
                    lines = text.split("\n")[:-1]
                    text = "".join(f"{line}\n" for line in lines if not is_comment(line))
                yield text


def load_rows(
    body: Body, signal: int, time: int | None, fs: float | None, only: tuple[int, str] | None = None
) -> Rows:
    """Read two columns. `only` names a column, and the text that it has in the wanted rows."""
    parser = body.parser
    parser.words[signal] = parser.joined = 0
    # These grow in place. Joining a list of blocks would need twice the memory.
    values, stamps, empty = array("f"), array("d"), [np.empty(0, dtype=int)]
    remarks = 0
    for text in body.blocks():
        found = parser.parse(text, [signal] if time is None else [signal, time])
        if only:
            found = [column[parser.kinds(text, only[0]) == only[1]] for column in found]
        void = np.isnan(found[0]) & np.isnan(found[-1])
        if time is not None:
            found = _without_extra_rows(*(column[~void] for column in found))
            stamps.frombytes(found[1].tobytes())
        elif not only:
            lines = text.split("\n") if void.any() else []
            blank = np.zeros(len(void), dtype=bool)
            for row in np.flatnonzero(void):
                blank[row] = not lines[row].strip(f" \t{body.layout.delimiter}")
                void[row] = _is_another_reading(lines[row])
            empty.append(len(values) + np.flatnonzero(blank[~void]))
            found, remarks = [found[0][~void]], remarks + int(void.sum())
        values.frombytes(found[0].astype(np.float32).tobytes())
        require_length(len(values), fs or HIGHEST_RATE)
    said = []
    if remarks:
        said.append(f"{remarks:,} line(s) of another kind, such as a heart rate, were skipped.")
    if (wordy := parser.words[signal] - remarks) > 0:
        said.append(f"{wordy:,} cell(s) among the samples hold text, not a number.")
    if parser.joined:
        said.append(f"{parser.joined:,} line end(s) inside quotation marks were taken as text.")
    samples = np.frombuffer(values, np.float32)
    if time is not None:
        times = np.frombuffer(stamps)
        is_sparse = np.isnan(times[:PREVIEW_ROWS]).mean() > 0.4  # A stamp for each packet.
        end = len(times) - (0 if is_sparse else _footer(times))
        if end > 1 and np.isnan(samples[end - 1]) and times[end - 1] < times[end - 2]:
            end -= 1  # A logger that is switched off leaves half a line.
        return Rows(samples[:end], times[:end], tuple(said))
    samples, skipped = _without_spacing(samples, np.concatenate(empty))
    if skipped:
        said.append(
            f"{skipped:,} empty line(s) among the samples were skipped. If they stand for missing "
            "samples, write NaN in them."
        )
    return Rows(samples[: len(samples) - _footer(samples)], None, tuple(said))


def _is_another_reading(line: str) -> bool:
    """A line such as "BPM: 66". A sample that is only a word keeps its place."""
    return bool(re.search(r"[^\W\d].*\d", line[:200])) and names_another_signal(line)


def _without_extra_rows(values: np.ndarray, stamps: np.ndarray) -> list[np.ndarray]:
    """Drop the rows without a sample if they take no time, as those of another column do."""
    rows = np.flatnonzero(~np.isnan(values))
    steps, across = np.diff(stamps[rows]), np.diff(rows) > 1
    if 0 < across.sum() < len(across) and np.median(steps[across]) < 1.5 * np.median(
        steps[~across]
    ):
        return [values[rows], stamps[rows]]
    return [values, stamps]


def _without_spacing(samples: np.ndarray, empty: np.ndarray) -> tuple[np.ndarray, int]:
    """Drop empty lines at the end, and lone ones. A longer run is a gap, and keeps its place."""
    if not len(empty):
        return samples, 0
    starts = np.flatnonzero(np.diff(empty, prepend=-2) > 1)
    lengths = np.diff(starts, append=len(empty))
    at_end = empty[starts] + lengths == len(samples)
    lone = (lengths < SHORTEST_GAP_ROWS) & ~at_end
    double_spaced = lone.sum() > len(samples) / 4
    kept = np.delete(samples, empty[np.repeat(lone | at_end, lengths)])
    return kept, 0 if double_spaced else int(lengths[lone].sum())


def _footer(values: np.ndarray) -> int:
    """How many rows at the end are closing remarks: a few that have no value."""
    known = np.flatnonzero(~np.isnan(values[-FOOTER_ROWS:][::-1]))
    return int(known[0]) if len(known) else 0
