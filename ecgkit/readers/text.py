"""Delimited text, as people save it."""

import gzip
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.arrays import Vector, array_table
from ecgkit.readers.blocks import Parser
from ecgkit.readers.cells import is_missing, is_value, unit_after
from ecgkit.readers.columns import PREVIEW_ROWS, Column
from ecgkit.readers.edf import EDF_START
from ecgkit.readers.encoding import guess_encoding, is_binary, plain
from ecgkit.readers.headings import Heading, read_headings
from ecgkit.readers.kinds import by_kind, kind_column
from ecgkit.readers.labelled import as_columns, plotter_names
from ecgkit.readers.layout import find_delimiter, find_layout, is_comment, split
from ecgkit.readers.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROW_BYTES
from ecgkit.readers.names import file_name, vocabulary_only
from ecgkit.readers.opensignals import devices_in_header, headings_of, with_devices
from ecgkit.readers.packed import has_packed_samples, packed_table
from ecgkit.readers.preamble import read_preamble
from ecgkit.readers.rows import Body, Opener, load_rows
from ecgkit.readers.table import Table

HEAD_CHARACTERS = 2**20
LONG_ROW = 100  # Values. Leads that lie in rows are longer than this, and fewer than MOST_ROWS.
MOST_ROWS = 32


def text_file_table(path: Path) -> Table:
    """The table in a text file."""
    with path.open("rb") as file:
        head = file.read(2**16)
    encoding = guess_encoding(head)
    if is_binary(head.decode(encoding, errors="replace")):
        raise EcgkitError(
            f"{file_name(path)} is neither text nor a known format. Export the ECG as CSV or EDF."
        )
    return text_table(lambda: path.open(encoding=encoding, errors="replace"), path.stat().st_size)


def gzip_table(path: Path) -> Table:
    """The table in a text that gzip has packed. It is unpacked as it is read, never onto disk."""
    with gzip.open(path) as file:
        size = len(head := file.read(2**16))
        encoding = guess_encoding(head)
        text = head.decode(encoding, errors="replace")
        if is_binary(text) or text.lstrip().startswith("<") or re.match(EDF_START, head):
            raise EcgkitError(f"{file_name(path)} is an archive, but of no table. Unpack it first.")
        while block := file.read(2**22):  # The size that the file claims may be false.
            if (size := size + len(block)) > MAX_BYTES:
                raise EcgkitError(
                    f"Unpacked, {file_name(path)} is too large: the limit is 1 GB. "
                    "Export a shorter part or fewer leads."
                )
    return text_table(lambda: gzip.open(path, "rt", encoding=encoding, errors="replace"), size)


def text_table(opener: Opener, size: int, notes: Sequence[str] = ()) -> Table:
    """The table in a text of at most `size` characters. `notes` may state its rate and unit."""
    with opener() as file:
        head = plain(file.read(HEAD_CHARACTERS))
    devices = devices_in_header(head)
    if not devices and has_packed_samples(head):
        return packed_table(_whole(opener, size), notes)
    lines = head.split("\n")
    if len(lines) > MOST_ROWS:
        lines = lines[: min(len(lines) - (size > HEAD_CHARACTERS), 2 * PREVIEW_ROWS)]
    if not any(map(str.strip, lines)):
        raise EcgkitError("The file is empty. Export the recording again.")
    if names := plotter_names(lines):
        return _plotter_table(_whole(opener, size), names, notes)
    delimiter = find_delimiter(lines)
    long = [line for line in lines if _is_long_row(line, delimiter)]
    if long and sum(bool(line.strip()) for line in lines[lines.index(long[0]) :]) <= MOST_ROWS:
        return _sideways_table(opener, size, delimiter, notes)

    layout = find_layout(lines, delimiter)
    preamble, body = lines[: layout.start], lines[layout.start :][:PREVIEW_ROWS]
    body = [line for line in body if not is_comment(line)]
    headings = headings_of(devices) if devices else read_headings(preamble, layout)
    rows = [split(line, delimiter) for line in body]
    width = min(max(len(headings), layout.filled[-1] + 1, *map(len, rows[:50])), MAX_COLUMNS)
    parser = Parser.fitting(rows, delimiter, width)
    previews = parser.parse("\n".join(body) + "\n", range(width))
    columns = []
    for n, (preview, heading) in enumerate(zip_longest(previews, headings[:width])):
        name, unit, written = heading or Heading()
        unit = unit or (unit_after(rows[0][n]) if n < len(rows[0]) else "")
        columns.append(Column(name, unit, preview, n in parser.clocks, written))
    rest = Body(opener, size, layout, parser)
    table = Table(columns, partial(load_rows, rest), read_preamble([*notes, *preamble]))
    if devices:
        return with_devices(table, devices)
    place = kind_column(columns, rows)
    return table if place is None else by_kind(table, rest, place)


def _whole(opener: Opener, size: int) -> str:
    if size > MAX_ROW_BYTES:
        raise EcgkitError(
            f"Samples that do not stand in plain columns are read up to {MAX_ROW_BYTES // 2**20} "
            "MB. Export the recording with one sample to a line."
        )
    with opener() as file:
        return plain(file.read())


def _plotter_table(text: str, names: Sequence[str], notes: Sequence[str]) -> Table:
    columns, above, skipped = as_columns(text.split("\n"), names)
    table = text_table(lambda: io.StringIO(columns), len(columns), [*notes, *above])
    said = f"{skipped:,} line(s) of another kind, without a sample of the signal, were skipped."
    return replace(table, warnings=(said,) * bool(skipped))


def _is_long_row(line: str, delimiter: str) -> bool:
    if line.count(delimiter) < LONG_ROW or is_comment(line):
        return False
    cells = split(line, delimiter)
    return sum(map(is_value, cells)) >= LONG_ROW or sum(map(bool, cells)) > MAX_COLUMNS


def _sideways_table(opener: Opener, size: int, delimiter: str, notes: Sequence[str]) -> Table:
    """Each long row is a lead, or the time, and may begin with its name."""
    lines = _whole(opener, size).split("\n")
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
        named.append(Vector(name if vocabulary_only(name) else "", values))
        clocks.append(bool(parser.clocks))
    return array_table(named, read_preamble([*notes, *preamble]), clocks)
