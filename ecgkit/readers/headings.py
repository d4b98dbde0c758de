"""The names and units of a table's columns. A line about a person is never taken for them."""

import re
from typing import NamedTuple

from ecgkit.readers.cells import is_value
from ecgkit.readers.layout import DELIMITERS, Layout, split
from ecgkit.readers.names import ecg_rank, is_known, is_personal, vocabulary_only
from ecgkit.readers.units import fold, unit_named, unit_within

SEARCHED_LINES = 4
_DATE = r"\d{1,4}[-/. ]+\w{1,9}[-/. ]+\d{2,4}|(19|20)\d\d"
_LEAD_KEY = r"lead|labels?|channel\w*|signal|ableitung|derivation|derivacion|отведение|誘導|导联"


class Heading(NamedTuple):
    """`name` may be shown. `written` is the cell as it stands, only for matching --lead."""

    name: str = ""
    unit: str = ""
    written: str = ""


def read_headings(preamble: list[str], layout: Layout) -> list[Heading]:
    """A heading for each of the first columns, from the last lines above the table."""
    bare = [re.sub(r"^\s*(#+|%+|//)(?![,;\t])\s*", "", line) for line in preamble]
    lines = [line for line in bare if re.search(r"\w", line)][-SEARCHED_LINES:]
    rows = [row for line in lines if (row := _cells(line, layout))]
    units: list[str] = []
    if len(rows) > 1 and _is_units_row(rows[-1]):
        units = rows.pop()
    rows = [row for row in rows if not _is_key_and_value(row, layout)]
    # A row that is not next to the table must earn its place with known words.
    nearest = bool(rows) and (bool(units) or rows[-1] == _cells(lines[-1], layout))
    rows = [row for row in rows if _known(row) or (nearest and row is rows[-1])]
    written = max(reversed(rows), key=_known, default=[])
    names = [_safe(written, place) for place in range(len(written))]
    is_wide = sum(map(bool, written)) > 2 or _known(written) == 2
    is_heading = is_wide and not re.fullmatch(_LEAD_KEY, fold(written[0]))
    if len(layout.filled) == 1 and not is_heading:
        place = layout.filled[0]
        written += [""] * (place + 1 - len(written))
        names = [""] * len(written)
        names[place] = _lone_name(written[place], lines)
    units += [""] * (len(names) - len(units))
    return [
        Heading(name, unit_named(unit) or _unit_of(cell), cell)
        for name, unit, cell in zip(names, units, written, strict=False)
    ]


def _unit_of(cell: str) -> str:
    return "" if is_personal(cell) else "s" if fold(cell) == "s" else unit_within(cell)


def _cells(line: str, layout: Layout) -> list[str]:
    """The line's cells if they can head the table, else none."""
    needed = layout.filled[-1] + 1
    own = split(line, layout.delimiter)
    if layout.delimiter != " " and len(own) >= needed:
        return own
    # A comment need not use the table's delimiter, and names may hold spaces.
    ways = [own, *(split(line, delimiter) for delimiter in DELIMITERS)]
    ways += [re.split(rule, line.strip()) for rule in (r"\s{2,}", r"\s+(?![\s(\[])")]
    if exact := [cells for cells in ways if len(cells) == needed]:
        return max(exact, key=_known)
    if len(own) == needed - 1 and line.startswith('"'):  # R gives its row numbers no heading.
        return ["index", *own]
    return own if layout.delimiter != " " and _known(own) > 1 else []


def _known(cells: list[str]) -> int:
    return sum(map(is_known, cells))


def _is_units_row(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    return 2 * sum(bool(unit_named(cell)) for cell in given) >= len(given) > 0 and not any(
        ecg_rank(cell) >= 4 and not unit_named(cell) for cell in given
    )


def _is_key_and_value(cells: list[str], layout: Layout) -> bool:
    if any(len(cell) > 2 and is_value(cell) for cell in cells):
        return True
    return len(layout.filled) > 1 and any(map(is_personal, cells)) and _known(cells) < 2


def _safe(cells: list[str], place: int) -> str:
    """The name, or only its known words if the others could be a person's."""
    cell = cells[place]
    strange = [word for word in re.findall(r"[^\W\d_]{2,}", cell) if not vocabulary_only(word)]
    if (
        re.search(_DATE, cell)
        or any(map(is_personal, cells[max(place - 1, 0) : place + 1]))
        or sum(word.istitle() or (word.isupper() and " " in cell) for word in strange) > 1
        or (len(cells) == 2 and not _known(cells) and not any(map(str.islower, cells)) and strange)
    ):
        return " ".join(word for word in re.findall(r"[^\W_]+", cell) if is_known(word))
    return cell


def _lone_name(cell: str, lines: list[str]) -> str:
    """Above one column, a heading cannot be told from a title, so only known words are shown."""
    for line in reversed(lines):
        parts = [part for part in re.split(r"\s*[,;:=\t\"]+\s*", line.strip()) if part]
        if len(parts) > 1 and re.fullmatch(_LEAD_KEY, fold(parts[0])):
            if ecg_rank(parts[1]) >= 4:
                cell = parts[1]
            break
    if is_personal(cell):
        return ""
    if vocabulary_only(cell) and not re.search(_DATE, cell):
        return cell
    return " ".join(word for word in re.findall(r"\w{3,}", cell) if ecg_rank(word) >= 4)
