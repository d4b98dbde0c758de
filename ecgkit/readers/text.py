"""Delimited text, as people save it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import TextIO

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.arrays import array_table
from ecgkit.readers.blocks import Parser, read_blocks
from ecgkit.readers.cells import is_missing, is_value, unit_after
from ecgkit.readers.columns import PREVIEW_ROWS, Column
from ecgkit.readers.encoding import guess_encoding, is_binary, plain
from ecgkit.readers.headings import Heading, read_headings
from ecgkit.readers.layout import Layout, find_delimiter, find_layout, is_comment, split
from ecgkit.readers.limits import MAX_COLUMNS, MAX_ROW_BYTES, require_samples
from ecgkit.readers.names import file_name, vocabulary_only
from ecgkit.readers.preamble import read_preamble
from ecgkit.readers.table import Rows, Table

HEAD_CHARACTERS = 2**20
LONG_ROW = 100  # Values. Leads that lie in rows are longer than this, and fewer than MOST_ROWS.
MOST_ROWS = 32
SHORTEST_GAP_ROWS = 3
FOOTER_ROWS = 20

Opener = Callable[[], TextIO]


def text_file_table(path: Path) -> Table:
    """The table in a text file."""
    with path.open("rb") as file:
        head = file.read(2**16)
    encoding = guess_encoding(head)
    if is_binary(head.decode(encoding, errors="replace")):
        if path.suffix.lower() == ".dat":
            raise EcgkitError(
                f"{file_name(path)} is a signal file without its header. "
                f"Put {file_name(path.with_suffix('.hea'))} in the same folder."
            )
        raise EcgkitError(
            f"{file_name(path)} is neither text nor a known format. Export the ECG as CSV or EDF."
        )
    return text_table(lambda: path.open(encoding=encoding, errors="replace"), path.stat().st_size)


def text_table(opener: Opener, size: int, notes: Sequence[str] = ()) -> Table:
    """The table in a text of at most `size` characters. `notes` may state its rate and unit."""
    with opener() as file:
        lines = plain(file.read(HEAD_CHARACTERS)).split("\n")
    if len(lines) > MOST_ROWS:
        lines = lines[: min(len(lines) - (size > HEAD_CHARACTERS), 2 * PREVIEW_ROWS)]
    if not any(map(str.strip, lines)):
        raise EcgkitError("The file is empty. Export the recording again.")
    delimiter = find_delimiter(lines)
    long = [line for line in lines if _is_long_row(line, delimiter)]
    if long and sum(bool(line.strip()) for line in lines[lines.index(long[0]) :]) <= MOST_ROWS:
        return _sideways_table(opener, size, delimiter, notes)

    layout = find_layout(lines, delimiter)
    preamble, body = lines[: layout.start], lines[layout.start :][:PREVIEW_ROWS]
    body = [line for line in body if not is_comment(line)]
    headings = read_headings(preamble, layout)
    rows = [split(line, delimiter) for line in body]
    width = min(max(len(headings), layout.filled[-1] + 1, *map(len, rows[:50])), MAX_COLUMNS)
    parser = Parser.fitting(rows, delimiter, width)
    previews = parser.parse("\n".join(body) + "\n", range(width))
    columns = []
    for n, (preview, heading) in enumerate(zip_longest(previews, headings[:width])):
        name, unit, written = heading or Heading()
        unit = unit or (unit_after(rows[0][n]) if n < len(rows[0]) else "")
        columns.append(Column(name, unit, preview, n in parser.clocks, written))
    load = partial(_load, opener, size, layout, parser)
    return Table(columns, load, read_preamble([*notes, *preamble]))


def _load(
    opener: Opener, size: int, layout: Layout, parser: Parser, signal: int, time: int | None
) -> Rows:
    parser.words[signal] = parser.joined = 0
    values, stamps, empty, count = [], [], [], 0
    with opener() as file:
        for _ in range(layout.start):
            file.readline()
        for text in read_blocks(file, size):
            if "#" in text or "%" in text or "//" in text or "`" in text:
                text = "".join(
                    f"{line}\n" for line in text.split("\n")[:-1] if not is_comment(line)
                )
            found = parser.parse(text, [signal] if time is None else [signal, time])
            void = np.isnan(found[0]) & np.isnan(found[-1])
            if time is None:
                empty.append(count + _empty_lines(text, void, layout.delimiter))
            else:
                found = [column[~void] for column in found]
                stamps.append(found[1])
            values.append(found[0].astype(np.float32))
            count += len(found[0])
            require_samples(count)
    said = []
    if parser.words[signal]:
        said.append(f"{parser.words[signal]:,} cell(s) among the samples hold text, not a number.")
    if parser.joined:
        said.append(f"{parser.joined:,} line end(s) inside quotation marks were taken as text.")
    samples = np.concatenate(values)
    del values
    if time is not None:
        times = np.concatenate(stamps)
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


def _empty_lines(text: str, void: np.ndarray, delimiter: str) -> np.ndarray:
    rows = np.flatnonzero(void)
    lines = text.split("\n") if len(rows) else []
    return np.array([row for row in rows if not lines[row].strip(f" \t{delimiter}")], dtype=int)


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


def _is_long_row(line: str, delimiter: str) -> bool:
    if line.count(delimiter) < LONG_ROW or is_comment(line):
        return False
    cells = split(line, delimiter)
    return sum(map(is_value, cells)) >= LONG_ROW or sum(map(bool, cells)) > MAX_COLUMNS


def _sideways_table(opener: Opener, size: int, delimiter: str, notes: Sequence[str]) -> Table:
    """Each long row is a lead, or the time, and may begin with its name."""
    if size > MAX_ROW_BYTES:
        raise EcgkitError(
            f"Samples that lie in rows are read up to {MAX_ROW_BYTES // 2**20} MB. "
            "Export the recording with one sample to a line."
        )
    with opener() as file:
        lines = plain(file.read()).split("\n")
    long = [line for line in lines if _is_long_row(line, delimiter)]
    if len(long) > MOST_ROWS:
        raise EcgkitError(
            f"The file has {len(long):,} long rows, as if each were a segment. "
            "Export one continuous recording, with a column for each lead."
        )
    preamble = lines[: lines.index(long[0])]
    above = next((line.strip() for line in reversed(preamble) if line.strip()), "")
    named, clocks = [], []
    for line in long:
        line = re.sub(r"\s+", " ", line.strip()) if delimiter == " " else line.rstrip(delimiter)
        cells = split(line, delimiter)
        start = next((n for n, cell in enumerate(cells) if is_value(cell) or is_missing(cell)), 0)
        name = " ".join(cells[:start]) or (above if len(long) == 1 else "")
        parser = Parser.fitting([[cell] for cell in cells[start:-1]], "\t", 1)
        values = parser.parse(line.replace(delimiter, "\n") + "\n", [0])[0][start:]
        named.append((name if vocabulary_only(name) else "", values))
        clocks.append(bool(parser.clocks))
    return array_table(named, read_preamble([*notes, *preamble]), clocks)
