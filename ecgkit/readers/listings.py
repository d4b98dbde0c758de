"""Annotations as WFDB's program `rdann` prints them: a time, a sample and a symbol on each line."""

import re

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.cells import clock_seconds
from ecgkit.readers.encoding import guess_encoding, plain

# The time is that since the start, or in brackets that of the day. Three numbers and a note follow.
_ROW = re.compile(
    r"\s*(\[[^\]]{1,40}\]|\d[\d:]{2,12}\.\d+)\s+(\d{1,12})\s+(\S|\[\d+\])(?:\s+-?\d+){3}(?:\s.*)?"
)
_HEADING = re.compile(r".*Sample #\s+Type.*")
RATES_AGREE = 0.01


def _lines(content: bytes) -> list[str]:
    return plain(content.decode(guess_encoding(content[: 2**16]), "replace")).splitlines()


def is_listing(content: bytes) -> bool:
    """Whether a file that starts so is such a list."""
    # Guessing the encoding of a binary file is slow, so a row is first sought in the bytes.
    if not re.search(
        rb"\d:\d\d\.\d\S*(\s+\S+){2,3}(\s+-?\d+){3}", content[:4000].replace(b"\0", b"")
    ):
        return False
    lines = [line for line in _lines(content[:4000]) if line.strip()][:20]
    rows = [found for line in lines if (found := _ROW.fullmatch(line)) and ":" in found[1]]
    # A table of samples can have the same shape, but with a digit in place of the symbol.
    return sum(not row[3].isdigit() for row in rows) >= max(len(lines) / 2, 1)


def read_listing(content: bytes, name: str) -> tuple[np.ndarray, np.ndarray, float | None]:
    """Samples and symbols, and the sampling rate that the times show, if they show one."""
    rows = []
    for number, line in enumerate(_lines(content), 1):
        if found := _ROW.fullmatch(line):
            rows.append(found.groups())
        elif line.strip() and not _HEADING.fullmatch(line) and (rows or re.search(r"\d:\d", line)):
            raise EcgkitError(
                f"{name}, line {number}: this is no annotation as rdann prints it, with a time, a "
                "sample, a symbol and three numbers. Repair the line, or copy the file again."
            )
    times, samples, symbols = zip(*rows, strict=True)
    positions, seconds = np.array(samples, dtype=np.int64), clock_seconds(times)
    if times[0].startswith("[") or not np.nanmax(seconds, initial=0) >= 1:
        return positions, np.array(symbols), None
    rate = float(np.nanmedian((positions / seconds)[seconds >= 1]))
    if (wrong := ~(np.abs(positions - seconds * rate) <= 1 + rate * (0.002 + seconds / 1e3))).any():
        raise EcgkitError(
            f"{name}: sample {positions[wrong][0]:,} does not fit the time beside it. Repair that "
            "line, or copy the file again."
        )
    return positions, np.array(symbols), rate
