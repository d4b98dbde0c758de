"""The beats of Altan, Kutlu and Allahverdi (2016): their window, and the draw of their Table 1."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ecgkit.beats import DS1, DS2, Beats, load_beats, remove_baseline, scale, segment
from ecgkit.beats.dataset import BEATS_VERSION, join_beats
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.beats.windows import rr_intervals
from ecgkit.data import load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.errors import require_choice
from ecgkit.progress import track

FLUTTER = "!"
# Training and test beats of each annotation symbol.
TABLE_1 = {
    **{"N": (350, 250), "L": (350, 250), "R": (350, 250), "j": (114, 113), "e": (8, 8)},
    **{"a": (74, 74), "S": (1, 1), "A": (350, 250), "J": (42, 41)},
    **{FLUTTER: (236, 236), "E": (53, 53), "V": (350, 250)},
    **{"F": (350, 350)},
    **{"/": (350, 250), "Q": (17, 16), "f": (350, 250)},
}


def _annotated(name: str, scaling: str = "minmax") -> Beats:
    return load_beats(name, window="altan", filter="baseline", scaling=scaling)


def with_flutter(name: str, scaling: str = "minmax") -> Beats:
    """A record's beats and its ventricular flutter waves, which the paper counts as V beats."""

    def cut() -> Arrays:
        record = load_record(name)
        samples = record.samples[record.symbols == FLUTTER]
        signal = remove_baseline(record.signal, record.fs) if len(samples) else record.signal
        return {"x": segment(signal.astype(np.float32), samples, "altan"), "samples": samples}

    beats = _annotated(name, scaling)
    found = cached_arrays("flutter", {"version": BEATS_VERSION, "record": name}, cut)
    count = len(found["samples"])
    waves = replace(
        beats,
        x=scale(found["x"], scaling),
        labels=np.full(count, "V"),
        symbols=np.full(count, FLUTTER),
        records=np.full(count, name),
        samples=found["samples"],
        rr=np.empty((count, 4), np.float32),
    )
    both = join_beats([beats, waves])
    order = np.argsort(both.samples)
    both.rr[order] = rr_intervals(both.samples[order], both.fs)
    return both


def _inter_beats(name: str) -> Beats:
    beats = _annotated(name)
    return beats[np.isin(beats.labels, INTER_CLASSES)]


def _draw(
    records: Iterable[Beats], quotas: dict[str, int], seed: int, first_come: bool = False
) -> Beats:
    """A random quota of each symbol, with one record in memory at a time.

    Every beat gets a lottery ticket, and the lowest tickets stay; or with `first_come` the first
    beats do, and the tickets only shuffle them.
    """
    rng = np.random.default_rng(seed)
    kept: list[Beats] = []
    tickets = np.empty(0)
    for beats in records:
        pool, tickets = join_beats([*kept, beats]), np.r_[tickets, rng.random(len(beats))]
        order = np.arange(len(pool)) if first_come else np.argsort(tickets)
        symbols = pool.symbols[order]
        rows = np.concatenate([order[symbols == symbol][:n] for symbol, n in quotas.items()])
        kept, tickets = [pool[rows]], tickets[rows]
    return kept[0][np.argsort(tickets)]


def draw_beats(seed: int = 0) -> tuple[Beats, Beats]:
    """Table 1's training and test beats, drawn at random from all records, each scaled to 0..1.

    A symbol with too few beats, as on the simulator, is divided in the table's proportion.
    """
    return table_1(with_flutter, seed)


def table_1(
    load: Callable[[str], Beats], seed: int, first_come: bool = False
) -> tuple[Beats, Beats]:
    """The draw, from what `load` gives for each record. `first_come` is as in `_draw`."""
    prepare("mitdb")
    names = track(record_names("mitdb"), "Drawing beats")
    quotas = {symbol: sum(counts) for symbol, counts in TABLE_1.items()}
    beats = _draw(map(load, names), quotas, seed, first_come)
    in_training = np.zeros(len(beats), dtype=bool)
    for symbol, (train, test) in TABLE_1.items():
        rows = np.flatnonzero(beats.symbols == symbol)
        in_training[rows[: round(len(rows) * train / (train + test))]] = True
    return beats[in_training], beats[~in_training]


class _UnseenPatients:
    """DS2's N, S and V beats, a record at a time: together they take 100 MB."""

    def __iter__(self) -> Iterator[Beats]:
        return map(_inter_beats, DS2)


def load_split(protocol: str, seed: int = 0) -> tuple[Beats, Iterable[Beats]]:
    """Training beats, and the test beats in parts.

    "intra" is `draw_beats`. "inter" draws the training counts of N, S and V from DS1, without
    flutter waves, and tests on all such beats of DS2.
    """
    require_choice("protocol", protocol, PROTOCOLS)
    if protocol == "intra":
        train, test = draw_beats(seed)
        return train, [test]
    prepare("mitdb")
    quotas = {symbol: train for symbol, (train, _) in TABLE_1.items()}
    return _draw(map(_inter_beats, DS1), quotas, seed), _UnseenPatients()
