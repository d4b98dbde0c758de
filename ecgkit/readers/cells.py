"""One cell of a table as a number, however it is spelled."""

import math
import re
from collections.abc import Iterable
from unicodedata import normalize

import numpy as np

from ecgkit.readers.units import unit_named

WIDEST_CELL = 64
WRAPPING = " \t'\"[]()"

_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:[.,']\d+)*\.?|[.,]\d+))([eE][+-]?\d+)? ?([^\W\d_]{0,12})", re.ASCII
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?")
_CLOCK = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[T_ ]+|"
    r"\d\d?[-/. ]+\w{1,9}[-/. ]+\d{2,4},?[T_ ]+|(?P<days>\d+) days? )?"
    r"(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>\d\d)(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)?(?: ?(?:Z|UTC|GMT))?(?: ?[+-]\d\d:?(?:\d\d)?)?(?: \d\d/\d\d/\d{4})?",
    re.ASCII | re.IGNORECASE,
)
_MISSING = re.compile(r"\W*(nan|na|n/a|nv|null|none|nil|missing|inf(inity)?|)\W*", re.IGNORECASE)
_ZEROED = str.maketrans("123456789", "000000000")


def _parts(cell: str) -> re.Match[str] | None:
    text = normalize("NFKC", cell[:WIDEST_CELL]).replace("μ", "u")
    text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text.strip())  # As accountants do.
    found = _NUMBER.fullmatch(text.strip(WRAPPING))
    return found if found and (not found[3] or unit_named(found[3])) else None


def number(cell: str, thousands: bool = False) -> float:
    """The cell's value, or NaN. A lone point or comma is a decimal mark, unless `thousands`."""
    if not (found := _parts(cell)):
        return math.nan
    digits = found[1]
    marks = digits.count(".") + digits.count(",")
    if (thousands or marks > 1 or "'" in digits) and (grouped := _GROUPED.fullmatch(digits)):
        digits = digits.replace(grouped[1], "")
    try:
        return float(digits.replace(",", ".") + (found[2] or ""))
    except ValueError:
        return math.nan


def unit_after(cell: str) -> str:
    """The unit of a cell such as "0.12 mV", or ""."""
    return unit_named(found[3]) if (found := _parts(cell)) else ""


def holds_whole_numbers(cells: Iterable[str]) -> bool:
    """Whether a column reads like 998, 999, 1.000, where a mark can only group thousands."""
    digits = [found[1] for cell in cells if (found := _parts(cell))]
    marked = [text for text in digits if not text.lstrip("+-").isdigit()]
    return len(marked) < len(digits) and all(
        (grouped := _GROUPED.fullmatch(text)) and not grouped[2] for text in marked
    )


def is_clock(cell: str) -> bool:
    """Whether the cell is a time such as 0:01.250 or 2024-01-31 12:00:01.250."""
    return ":" in cell and bool(_CLOCK.fullmatch(cell.strip(WRAPPING)[:WIDEST_CELL]))


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a time."""
    return not math.isnan(number(cell)) or is_clock(cell)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or one of the ways to say that a value is missing."""
    return bool(_MISSING.fullmatch(cell[:WIDEST_CELL]))


def clock_seconds(cells: Iterable[str]) -> np.ndarray:
    """Each time in seconds, or NaN. A date counts only if its year comes first."""
    import pandas as pd

    # Millions of times come in a few shapes. Each shape is matched once, and read by position.
    texts = [cell.strip(WRAPPING)[:WIDEST_CELL] for cell in cells]
    seconds = np.full(len(texts), np.nan)
    if not texts:
        return seconds
    zeroed = "\0".join(texts).translate(_ZEROED).split("\0")
    kinds, shapes = pd.factorize(np.array(zeroed, dtype=object))
    for kind, shape in enumerate(shapes):
        if found := _CLOCK.fullmatch(shape):
            rows = np.flatnonzero(kinds == kind)
            same = texts if len(rows) == len(texts) else [texts[row] for row in rows]
            letters = np.frombuffer("".join(same).encode(), np.uint8).reshape(len(rows), -1)
            seconds[rows] = _read_shape(found, letters)
    return seconds


def _read_shape(found: re.Match[str], letters: np.ndarray) -> np.ndarray:
    def field(name: str) -> np.ndarray:
        digits = letters[:, slice(*found.span(name))] - float(ord("0"))
        return np.asarray(digits @ 10.0 ** np.arange(digits.shape[1])[::-1])

    hours, days = field("hours"), field("days")
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].upper() == "PM")
    if found["year"]:
        months = ((field("year") - 1970) * 12 + field("month") - 1).astype(int)
        days = months.astype("datetime64[M]").astype("datetime64[D]").astype(int) + field("day") - 1
    fraction = field("fraction") / 10.0 ** len(found["fraction"] or "")
    return ((days * 24 + hours) * 60 + field("minutes")) * 60 + field("seconds") + fraction
