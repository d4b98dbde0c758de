"""Excel's .xlsx workbooks, read as the text that their cells would show."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError
from ecgkit.readers.limits import require_size
from ecgkit.readers.names import file_name
from ecgkit.readers.table import Table
from ecgkit.readers.text import text_table

MAX_ROWS = 2**20  # Excel's own limit.
ROWS_AT_ONCE = 2**14
NOTE_CELLS = 200  # A sheet with fewer cells may describe the recording.


def spreadsheet_table(path: Path) -> Table:
    """The table on the fullest sheet, with a warning if another could be the recording too."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise EcgkitError(
                f"{file_name(path)} is an archive, not an .xlsx workbook. "
                "Unpack it and give the recording inside, or save it as .xlsx or CSV."
            )
        unpacked = sum(member.file_size for member in archive.infolist())
    require_size(unpacked, f"Unpacked, {file_name(path)}")
    with path.open("rb") as file:  # Given a name, openpyxl would insist on its extension.
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = [_text(sheet) for sheet in book.worksheets]
    cells = [text.count("\n") + text.count("\t") for text in sheets]
    taken = cells.index(max(cells))
    small = [text for text, count in zip(sheets, cells, strict=True) if count < NOTE_CELLS]
    notes = [line for text in small for line in text.split("\n")]
    warnings: tuple[str, ...] = ()
    if len(sheets) - len(small) > 1:  # A sheet may be named after a person, so it goes by number.
        warnings = (f"Read sheet {taken + 1} of {len(sheets)}. For another, save it on its own.",)
    data = sheets[taken].encode(errors="replace")
    table = text_table(lambda: io.TextIOWrapper(io.BytesIO(data), "utf-8"), len(data), notes)
    return replace(table, warnings=warnings + table.warnings)


def _text(sheet: Any) -> str:
    expected = min(sheet.max_row or MAX_ROWS, MAX_ROWS)
    sheet.reset_dimensions()  # Many programs write the wrong size.
    rows = islice(sheet.iter_rows(values_only=True), MAX_ROWS)
    lines = []
    for _ in track(range(expected // ROWS_AT_ONCE), "Reading the sheet"):
        lines += [_line(row) for row in islice(rows, ROWS_AT_ONCE)]
    return "\n".join([*lines, *map(_line, rows)]).rstrip()


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_cell, row)).rstrip()


def _cell(value: Any) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes:.0f}:{seconds:09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="microseconds")
    return "" if value is None else " ".join(str(value).split())
