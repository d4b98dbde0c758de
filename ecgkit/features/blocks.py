"""Row-wise work in blocks that fit the processor's cache, so that time keeps step with the rows."""

from collections.abc import Callable

import numpy as np

BLOCK = 256


def in_blocks(
    describe: Callable[[np.ndarray], np.ndarray], rows: np.ndarray, size: int = BLOCK
) -> np.ndarray:
    """The same as `describe(rows)`, for a function that treats each row alone."""
    starts = range(0, max(len(rows), 1), size)  # Not gen_batches, which refuses no rows.
    return np.concatenate([describe(rows[first : first + size]) for first in starts])
