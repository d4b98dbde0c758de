"""A signal in pieces for the browser. A bin of level k holds the least and most of 8^k samples."""

from typing import Any

import numpy as np

# signals.js has the same two.
TILE_BINS = 4096
MOST_BINS = 2 * TILE_BINS  # In one window.
WHOLE_SAMPLES = 1_000_000  # Up to here the browser gets it all, and then needs no kernel.
SHORT_SAMPLES = 32_768  # Up to here that costs no more than tiles do.
GAP = -32768


def level_for(samples: float) -> int:
    """The finest level at which a window of this many samples has at most `MOST_BINS`."""
    level = 0
    while samples > MOST_BINS * 8**level:
        level += 1
    return level


def extremes(signal: np.ndarray, level: int) -> np.ndarray:
    """A row of (least, most) for each bin. It is NaN where a bin has no finite sample."""
    size, pieces = 8**level, []
    step = max(size, 8**6)  # In pieces, so that a day of signal is never copied.
    for first in range(0, len(signal), step):
        piece = _finite(signal[first : first + step])
        edges = np.arange(0, len(piece), size)
        pairs = np.column_stack(
            [np.minimum.reduceat(piece, edges), np.maximum.reduceat(piece, edges)]
        )
        if np.isnan(pairs).any():  # These pass over gaps, but are slower.
            pairs = np.column_stack(
                [np.fmin.reduceat(piece, edges), np.fmax.reduceat(piece, edges)]
            )
        pieces.append(pairs)
    return np.concatenate(pieces)


def tile(signal: np.ndarray, level: int, index: int) -> bytes:
    """One tile as float32: samples at level 0, pairs above it."""
    span = TILE_BINS * 8**level
    part = signal[index * span : (index + 1) * span]
    return (extremes(part, level) if level else _finite(part)).tobytes()


def whole(signal: np.ndarray) -> dict[str, Any]:
    """Every sample: as int16 steps from a middle, unless an outlier would make those coarse."""
    values = _finite(signal)
    some = values[:: len(values) // 4096 + 1]
    some = some[np.isfinite(some)].astype(float)
    if len(values) > SHORT_SAMPLES and len(some):
        low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
        middle, step = (low + high) / 2, (high - low) / 65000
        if 0 < step < np.ptp(np.percentile(some, [5, 95])) / 200:
            steps = np.nan_to_num(np.rint((values - middle) / step), nan=GAP).astype("<i2")
            return {"data": steps.tobytes(), "middle": middle, "step": step}
    return {"data": values.tobytes()}


def opening(signal: np.ndarray, first: float, samples: float, is_new: bool) -> dict[str, Any]:
    """What the browser needs to draw the overview and this window without asking.

    A new recording goes whole if it can. A signal that a slider has changed must go quickly.
    """
    if len(signal) <= (WHOLE_SAMPLES if is_new else SHORT_SAMPLES):
        return {"whole": whole(signal)}
    top, level = level_for(len(signal)), level_for(samples)
    span = TILE_BINS * 8**level
    last = min(first + samples + 1, len(signal) - 1)
    shown = range(int(max(first - 1, 0) // span), int(last // span) + 1) if level < top else ()
    tiles = {f"{level}/{index}": tile(signal, level, index) for index in shown}
    tiles |= {f"{top}/{index}": tile(signal, top, index) for index in range(count(signal, top))}
    return {"tiles": tiles, "fits": len(signal) <= WHOLE_SAMPLES}


def count(signal: np.ndarray, level: int) -> int:
    """The number of tiles at this level."""
    return int(-(-len(signal) // (TILE_BINS * 8**level)))


def _finite(values: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        single = np.asarray(values, "<f4")
    infinite = np.isinf(single)
    return np.where(infinite, np.float32("nan"), single) if infinite.any() else single
