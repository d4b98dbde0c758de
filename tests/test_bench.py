from importlib import import_module

import pytest

from bench.__main__ import ROWS


@pytest.mark.parametrize("row", ROWS)
def test_each_row_of_the_benchmark_can_be_started(row):
    """The benchmark is too slow for the tests, so nothing else would notice a broken import."""
    assert getattr(import_module(f"bench.{ROWS[row]}"), row).__doc__
