import numpy as np
import pytest

from ecgkit.features.blocks import BLOCK, in_blocks


@pytest.mark.parametrize("count", [0, 1, BLOCK, BLOCK + 1, 3 * BLOCK - 1])
def test_blocks_give_what_one_call_gives(count):
    rows = np.random.default_rng(count).normal(size=(count, 5))
    np.testing.assert_array_equal(in_blocks(np.diff, rows), np.diff(rows))
