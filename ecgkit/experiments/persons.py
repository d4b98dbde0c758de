"""Which records are one person: those that are said to be, and those that share their beats."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.cluster.hierarchy import DisjointSet

Record = TypeVar("Record", bound=Hashable)
# No two hearts give this many equal intervals in a row, unless they are as even as a pacemaker.
RUN, DISTINCT = 32, 5


def _runs(samples: np.ndarray) -> np.ndarray:
    """A number for each run of intervals. Cutting a record or mending its labels keeps most."""
    if len(samples) <= RUN:
        return np.empty(0, np.uint64)
    runs = sliding_window_view(np.diff(samples).astype(np.uint64), RUN)
    is_varied = np.count_nonzero(np.diff(np.sort(runs)), axis=1) + 1 >= DISTINCT
    weights = np.random.default_rng(0).integers(2**63, size=RUN, dtype=np.uint64)
    return np.unique(runs[is_varied] @ weights)


def copies(beats: Sequence[np.ndarray]) -> list[tuple[int, int]]:
    """Pairs of places in this list of records' peaks, which link those that share a stretch."""
    runs = [_runs(samples) for samples in beats]
    owners = np.repeat(np.arange(len(runs)), [len(own) for own in runs])
    _, first, same = np.unique(np.hstack(runs), return_index=True, return_inverse=True)
    links = np.unique(owners[first[same]] * len(runs) + owners).tolist()
    return [pair for link in links if (pair := divmod(link, len(runs)))[0] != pair[1]]


def persons_of(
    records: Iterable[Record], groups: Iterable[Sequence[Record]]
) -> dict[Record, Record]:
    """For each record, the one that stands for its person."""
    people = DisjointSet(records)
    for group in groups:
        for record in group:
            people.add(record)  # One that was not read can still link two that were.
            people.merge(group[0], record)
    return {record: people[record] for record in people}
