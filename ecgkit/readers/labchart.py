"""LabChart's MATLAB export: one vector, in which the channels of each block lie end to end.

Its other variables have a row for each channel and a column for each block. A block is the stretch
from one press of Start to the next Stop.
"""

from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ecgkit.readers.channels import Channel, channel_table
from ecgkit.readers.limits import MAX_HOURS, require_samples
from ecgkit.readers.table import Rows, Table
from ecgkit.readers.units import MILLIVOLTS, unit_named

NEEDED = {"data", "datastart", "dataend", "samplerate"}
DAY_SECONDS = 86_400
FIRST_OF_1970 = 719_529  # MATLAB counts days from the year 0.
UNKNOWN_PAUSE_SECONDS = 1


class Block(NamedTuple):
    """One channel's samples in one block. In its unit, they are (samples + offset) * scale."""

    samples: np.ndarray
    onset: float
    fs: float
    unit: str
    scale: float
    offset: float


def is_labchart(variables: dict[str, Any]) -> bool:
    return variables.keys() >= NEEDED


def labchart_table(variables: dict[str, Any]) -> Table:
    """Each channel at its own rate, with the pauses between its blocks in their place."""
    titles, units = (
        [str(text).strip() for text in np.ravel(variables.get(key, []))]
        for key in ("titles", "unittext")
    )
    count = len(titles) or len(np.atleast_1d(variables["datastart"]))

    def grid(key: str, default: float = 0) -> np.ndarray:
        absent = np.full(np.size(variables["datastart"]), default)
        return np.array(variables.get(key, absent), dtype=float).reshape(count, -1)

    data, starts, ends = np.ravel(variables["data"]), grid("datastart"), grid("dataend")
    rates, is_there = grid("samplerate"), starts > 0
    if not ((starts <= ends) & (ends <= len(data)) & (rates > 0))[is_there].all():
        raise ValueError("a block lies outside the data")
    days = np.ravel(variables.get("blocktimes", [])).astype(float)
    onsets, said = _onsets(days, np.where(is_there, (ends - starts + 1) / rates, 0).max(axis=0))
    kinds = grid("unittextmap", len(units) == 1)
    scales, offsets = grid("scaleunits", 1), grid("scaleoffset")
    channels = []
    for row in np.flatnonzero(is_there.any(axis=1)):
        blocks = [
            Block(
                data[int(starts[row, n]) - 1 : int(ends[row, n])],
                onsets[n],
                rates[row, n],
                units[int(kinds[row, n]) - 1] if kinds[row, n] > 0 else "",
                scales[row, n],
                offsets[row, n],
            )
            for n in np.flatnonzero(is_there[row])
        ]
        name, fs = titles[row] if titles else f"Channel {row + 1}", rates[row].max()
        read = partial(_joined, blocks, fs)
        channels.append(Channel(name, blocks[0].unit, fs, blocks[0].samples, read))
    start = None
    if len(days) and FIRST_OF_1970 < days[0] < 2 * FIRST_OF_1970:
        milliseconds = round((days[0] - FIRST_OF_1970) * DAY_SECONDS * 1000)
        start = datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds)
    return channel_table(channels, start, said)


def _onsets(days: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Seconds from the first block to each, and a warning if they are not the true ones."""
    if len(lengths) == 1:
        return np.zeros(1), []
    if len(days) == len(lengths):
        onsets = (days - days[0]) * DAY_SECONDS
        are_apart = (np.diff(onsets) > lengths[:-1] - 1e-3).all()
        if are_apart and onsets[-1] + lengths[-1] <= MAX_HOURS * 3600:
            return onsets, [f"The file has {len(lengths)} blocks. Their pauses keep their place."]
    said = (
        f"The file's {len(lengths)} blocks have no usable times, or span over {MAX_HOURS} hours. "
        f"They were joined with gaps of {UNKNOWN_PAUSE_SECONDS} s."
    )
    return np.r_[0, np.cumsum(lengths[:-1] + UNKNOWN_PAUSE_SECONDS)], [said]


def _joined(blocks: list[Block], fs: float) -> Rows:
    """One channel's blocks on one clock, in the unit of the first."""
    spans = [(round(one.onset * fs), round(len(one.samples) * fs / one.fs)) for one in blocks]
    require_samples(length := max(map(sum, spans)))
    signal = np.full(length, np.nan, dtype=np.float32)
    sizes = [MILLIVOLTS.get(unit_named(one.unit), 1) for one in blocks]
    for block, (first, count), size in zip(blocks, spans, sizes, strict=True):
        part, samples = signal[first : first + count], block.samples
        if block.fs != fs:
            samples = np.interp(np.arange(count) * block.fs / fs, np.arange(len(samples)), samples)
        part[:] = samples
        part += block.offset
        part *= block.scale * size / sizes[0]
    said = f"The blocks have different rates, and were resampled to the highest, {fs:g} Hz."
    return Rows(signal, None, (said,) * any(block.fs != fs for block in blocks))
