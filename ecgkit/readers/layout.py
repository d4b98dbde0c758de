"""Where the table is in a text, and what separates its cells."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from ecgkit.errors import EcgkitError
from ecgkit.readers.cells import WRAPPING, is_clock, is_missing, is_value, number
from ecgkit.readers.limits import MAX_COLUMNS
from ecgkit.readers.names import is_known
from ecgkit.readers.preamble import RATE_KEY
from ecgkit.readers.units import fold, unit_named

# In a tie the first wins. A single column counts as separated by tabs.
DELIMITERS = ("\t", ";", "|", " ", ",")
COMMENT_MARKS = ("#", "%", "//", "```")
_SPREADSHEET_ERROR = r"\s*#([¡¿]?[A-Z/0]+[!?A]|(NV|#{3,})[,;\t]\s*[-+.\d])"
SAMPLED_LINES = 60
SAMPLED_CHARACTERS = 20_000
RUN_OF_ROWS = 5
NO_NUMBERS = "The file holds no table of numbers. Export the ECG's samples, one to a row."


@dataclass(frozen=True)
class Layout:
    """`start` is the first line of samples, and `filled` the columns that usually hold a value."""

    delimiter: str
    start: int
    filled: tuple[int, ...]


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes."""
    line = line[:SAMPLED_CHARACTERS]
    if delimiter == " ":
        line = single_spaced(line).strip()
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip(" \t'\"") for cell in cells]


def single_spaced(text: str) -> str:
    """Space-separated text in which a date and its time stay one cell."""
    text = text.replace("\t", " ")
    return re.sub(r"(?<=[-/.]\d\d) (?=\d\d:\d\d:)", "T", text) if ":" in text else text


def is_comment(line: str) -> bool:
    """Whether the line is a remark. A spreadsheet's #N/A is a missing value."""
    return line.lstrip().startswith(COMMENT_MARKS) and not re.match(_SPREADSHEET_ERROR, line)


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that leaves the most digits of these lines in cells that are values."""
    sample = _sample(lines)
    digits = {}
    for delimiter in DELIMITERS:
        cells = [cell for line in sample for cell in split(line, delimiter) if is_value(cell)]
        digits[delimiter] = sum(map(str.isdigit, "".join(cells)))
    best = max(DELIMITERS, key=lambda delimiter: digits[delimiter])
    if not digits[best]:
        raise EcgkitError(NO_NUMBERS)
    if best == " " and digits["\t"] > 0.7 * digits[" "]:
        return "\t"  # The spaces are those of a remark, such as "lap 2".
    plain = not any(re.search(r"[\t;|\"]", line) for line in sample)
    if plain and digits[","] >= 0.9 * digits[best] and any("," in line for line in sample):
        return "\t" if _is_one_column(lines) else best if best == " " else ","
    return best


def _sample(lines: list[str]) -> list[str]:
    """Lines with digits, from the later half, which is past any preamble."""
    kept = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    if long := [line for line in kept if len(line) >= SAMPLED_CHARACTERS / 10]:
        return long[-SAMPLED_LINES // 10 :]
    later = kept[len(kept) // 2 :]
    return later[:: len(later) // SAMPLED_LINES + 1]


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as 12,34 are one number each, and not two."""
    shape = re.compile(r"([+-]?\d+)(?:,(\d+)(\.\d+|[eE][+-]?\d+)?)?|[+-]?\d+\.\d+")
    sample = _sample(lines)
    if sum(bool(shape.fullmatch(line.strip())) for line in sample) < 0.9 * len(sample):
        return False
    rows = [found for line in lines if (found := shape.fullmatch(line.strip()[:80]))]
    pairs = [found for found in rows if found[2]]
    for side in (1, 2):
        rises = sum(int(b[side]) > int(a[side]) for a, b in pairwise(pairs))
        if rises > 0.9 * len(pairs) > 0.6 * len(rows):
            return False  # One of the two counts rows or time.
    if any("." in found[0] and len(found[2]) != 3 for found in pairs):
        return False  # Beside a decimal point, a comma could only group thousands.
    if any(re.match(r"0\d", found[1]) for found in pairs):
        return False
    if any(found[1] == "-0" or re.match(r"0\d", found[2]) for found in pairs):
        return True  # No whole number is written so.
    one_digit = all(len(found[2]) == 1 and not found[3] for found in pairs)
    return one_digit or len(pairs) < 0.98 * len(rows)


def find_layout(lines: list[str], delimiter: str) -> Layout:
    """Find the table in the first lines of a text."""
    sample = [split(line, delimiter) for line in _sample(lines)]
    width = max(map(len, sample))
    if width > MAX_COLUMNS:
        raise EcgkitError(
            f"The table has over {MAX_COLUMNS:,} columns. Export one column for each lead."
        )
    counts = [sum(is_value(row[n]) for row in sample if n < len(row)) for n in range(width)]
    filled = tuple(n for n, count in enumerate(counts) if count > max(counts) / 2)
    if not filled:
        raise EcgkitError(NO_NUMBERS)
    start = _first_row(lines, delimiter, filled)
    if delimiter == ",":
        _refuse_two_kinds_of_comma(lines, start, sample)
    return Layout(delimiter, start, filled)


def _first_row(lines: list[str], delimiter: str, filled: tuple[int, ...]) -> int:
    """The start of the first run of rows of samples. One damaged cell does not break a run."""
    start, run = None, 0
    for place, line in enumerate(lines):
        if not line.strip(WRAPPING.replace('"', "") + delimiter) or is_comment(line):
            continue
        cells = [cell for n, cell in enumerate(split(line, delimiter)) if n in filled]
        values = sum(map(is_value, cells))
        words = sum(not is_value(cell) and not is_missing(cell) for cell in cells)
        is_rule = bool(re.fullmatch(r"[-=*_~+|:\s]{3,}|[\[{]", line.strip()))
        if (words and not (run and values)) or is_rule or not cells:
            start, run = None, 0
            continue
        start, run = place if start is None else start, run + bool(values)
        if run == RUN_OF_ROWS:
            break
    if start is None or not run or (run < RUN_OF_ROWS and re.search(r"[^\W\d]{2}", lines[start])):
        raise EcgkitError(NO_NUMBERS)
    if (failed := _failed_rows(lines[:start], delimiter, filled[0])) >= RUN_OF_ROWS:
        return start - failed
    if damaged := _damaged_rows(lines, start, delimiter, filled):
        return start - damaged
    return start + _is_numbered_heading(lines[start : start + 200], delimiter)


def _damaged_rows(lines: list[str], start: int, delimiter: str, filled: tuple[int, ...]) -> int:
    """How many lines just above `start` are rows of samples with a bad cell, and no settings."""
    below = [split(line, delimiter) for line in lines[start : start + 500]]

    def continues(place: int, cell: str) -> bool:
        cells = [row[place] for row in below if place < len(row) and is_value(row[place])]
        if is_clock(cell) or not cells:
            return True
        tolerance = RUN_OF_ROWS * max(
            (abs(number(a) - number(b)) for a, b in pairwise(cells)), default=0
        )
        return abs(number(cell) - number(cells[0])) <= tolerance

    count, is_sure = 0, True
    for above, line in enumerate(reversed(lines[max(start - RUN_OF_ROWS, 0) : start]), 1):
        if not line.strip(WRAPPING + delimiter):
            continue
        row = split(line, delimiter)
        if len(row) <= filled[-1] or is_comment(line):
            break
        good = [place for place in filled if is_value(row[place])]
        bad = [row[place] for place in filled if place not in good]
        if not good:  # Between a heading and the table, any such line is a row.
            return count if is_sure or any(map(is_known, row)) else 0
        is_setting = any(unit_named(cell) or re.search(RATE_KEY, fold(cell)) for cell in bad)
        if is_setting or not all(continues(place, row[place]) for place in good):
            break
        count = above
        # A setting has a name, and seldom the samples' decimals.
        has_decimals = all(re.search(r"[.,]\d\d", row[place]) for place in good)
        is_sure &= has_decimals or all(re.search(r"[#\d]", cell) for cell in bad)
    return count if is_sure else 0


def _failed_rows(above: list[str], delimiter: str, first: int) -> int:
    """How many of the last lines are rows like "0.004,lead off", from before the signal began."""
    for count, line in enumerate(reversed(above)):
        cells = split(line, delimiter)[first:]
        if not cells or is_comment(line) or not (is_value(cells[0]) or line == above[-1]):
            return count
    return len(above)


def _is_numbered_heading(lines: list[str], delimiter: str) -> bool:
    """pandas heads nameless columns 0, 1, 2."""
    first, *rest = [split(line, delimiter) for line in lines]
    numbers = first[1:] if first[0] == "" else first
    below = [row[-1] for row in rest if row and is_value(row[-1])]
    return numbers == [str(n) for n in range(len(numbers))] and (
        first[0] == "" or (bool(below) and all("." in cell for cell in below))
    )


def _refuse_two_kinds_of_comma(lines: list[str], start: int, sample: list[list[str]]) -> None:
    cells = [cell for row in sample for cell in row]
    if max(map(len, sample)) < 3 or any("." in cell or "," in cell for cell in cells):
        return
    heading = split(lines[start - 1], ",") if start else []
    padded = [n for row in sample for n, cell in enumerate(row) if re.fullmatch(r"0\d+|-0", cell)]
    if padded and len(heading) < max(map(len, sample)) and len(padded) < len(cells) / 2:
        raise EcgkitError(
            f"From line {start + 1} on, commas seem to separate both the columns and the decimals. "
            "Export the file again with semicolons or decimal points."
        )
