"""Lines of a text table as numbers, a block at a time, so that a long file fits in memory."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TextIO

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError
from ecgkit.readers.cells import WRAPPING, clock_seconds, holds_whole_numbers, is_missing, number
from ecgkit.readers.encoding import plain
from ecgkit.readers.layout import single_spaced
from ecgkit.readers.names import words

BLOCK_CHARACTERS = 2**22
LINES_IN_QUOTES = 20
MOST_KINDS = 32


def read_blocks(file: TextIO, size: int) -> Iterator[str]:
    """The rest of a file of at most `size` characters, in whole lines."""
    for _ in track(range(size // BLOCK_CHARACTERS + 1), "Reading"):
        text = file.read(BLOCK_CHARACTERS) + file.readline(BLOCK_CHARACTERS)
        for _ in range(LINES_IN_QUOTES):
            if text.count('"') % 2 == 0:
                break
            text += file.readline(BLOCK_CHARACTERS)
        if text:
            yield plain(text.removesuffix("\n")) + "\n"


@dataclass
class Parser:
    """Reads columns out of blocks of lines, and counts what was odd about them.

    Attributes
    ----------
    clocks, whole : the columns that hold times, and those that began with whole numbers.
    words : for each column, how many cells held neither a number nor a sign for "missing".
    joined : how many line ends were inside quotes.
    spellings : how the file first wrote each kind of row.
    """

    delimiter: str
    width: int
    decimal: str
    clocks: frozenset[int]
    whole: frozenset[int]

    def __post_init__(self) -> None:
        self.words = [0] * self.width
        self.joined = 0
        self.spellings: dict[str, str] = {}

    @classmethod
    def fitting(cls, rows: Sequence[Sequence[str]], delimiter: str, width: int) -> "Parser":
        """The parser for a table that starts with these rows."""
        columns = [[row[n] for row in rows if n < len(row) and row[n]] for n in range(width)]
        clocks = {
            n
            for n, cells in enumerate(columns)
            if np.isfinite(clock_seconds(cells[:200])).sum() > len(cells[:200]) / 2
        }
        whole = {n for n, cells in enumerate(columns) if holds_whole_numbers(cells)}
        text = "".join("".join(cells) for n, cells in enumerate(columns) if n not in clocks)
        decimal = "," if delimiter != "," and text.count(",") > text.count(".") else "."
        return cls(delimiter, width, decimal, frozenset(clocks), frozenset(whole))

    def parse(self, text: str, places: Sequence[int]) -> list[np.ndarray]:
        """These columns as float64, with a value or NaN for each line, empty ones too."""
        frame = self._frame(text, places, [place for place in places if place in self.clocks])
        joined = text.count("\n") - len(frame)
        if joined > LINES_IN_QUOTES:
            raise EcgkitError(
                f"A quotation mark among the samples is not closed, and hides {joined:,} lines. "
                "Remove it, or export the file again."
            )
        self.joined += max(joined, 0)
        return [self._numbers(text, place, frame[str(place)]) for place in places]

    def kinds(self, text: str, place: int) -> np.ndarray:
        """One column as words in capitals, with a cell for each line."""
        codes, cells = self._frame(text, [place], [place])[str(place)].factorize()
        kinds = [" ".join(words(cell)).upper() for cell in cells]
        for kind, cell in zip(kinds[:MOST_KINDS], cells, strict=False):
            self.spellings.setdefault(kind, cell.strip(WRAPPING))
        return np.array([*kinds, ""])[codes]

    def _numbers(self, text: str, place: int, column: Any) -> np.ndarray:
        if place in self.clocks:
            return clock_seconds(column.to_numpy(dtype=object, na_value="").tolist())
        if column.dtype.kind in "iuf":
            values = np.array(column, dtype=float)
            if place not in self.whole or not (np.floor(values) < values).any():
                return values
        # The slow way, for what pandas does not take as numbers: each distinct cell once.
        codes, cells = self._frame(text, [place], [place])[str(place)].factorize()
        cells = cells.tolist()
        thousands = place in self.whole and holds_whole_numbers(cells)
        values = np.array([*(number(cell, thousands) for cell in cells), np.nan])
        strange = [n for n in np.flatnonzero(np.isnan(values[:-1])) if not is_missing(cells[n])]
        self.words[place] += int(np.isin(codes, strange).sum())
        return np.asarray(values[codes])

    def _frame(self, text: str, places: Sequence[int], as_text: Sequence[int]) -> Any:
        import pandas as pd

        if self.delimiter == " ":
            text = single_spaced(text)
        # A heading of our own fixes the width, however ragged the rows are.
        heading = self.delimiter.join(map(str, range(self.width + 1)))
        options = {
            "sep": self.delimiter,
            "decimal": self.decimal,
            "usecols": [str(place) for place in places],
            "dtype": {str(place): object for place in as_text},
            "index_col": False,
            "skip_blank_lines": False,
            "skipinitialspace": True,
            "low_memory": False,
        }
        data = f"{heading}\n{text}".encode(errors="replace")
        try:
            return pd.read_csv(io.BytesIO(data), **options)
        except pd.errors.ParserError:  # The text ends inside quotes.
            return pd.read_csv(io.BytesIO(data + b'"\n'), **options)
