"""What the four systems with engineered features share: cutting beats, training and scoring."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np
from sklearn.pipeline import Pipeline
from sklearn.utils import gen_batches

from ecgkit.beats import (
    DS1,
    DS2,
    Beats,
    load_beats,
    patient_split,
    random_split,
    scale,
    segment,
    subsample,
)
from ecgkit.beats.filters import Filter
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.data import load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.errors import require_choice
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.sizes import stored_numbers
from ecgkit.progress import track
from ecgkit.settings import chosen_size

# Raise this when `load_record` changes its signal, so that the cached ones are rebuilt.
SIGNALS_VERSION = 1
ROWS_AT_ONCE = 8192
# The columns of `System.rows` when it ends with `Beats.rr`.
WAVEFORM, INTERVALS = slice(0, -4), slice(-4, None)


def list_beats(records: list[str] | None = None) -> Beats:
    """Beats of mitdb, one sample long: light to split, and `System.cut` adds the waveforms."""
    return load_beats(records, window=(0, 1))


def _signal(name: str) -> np.ndarray:
    """Cached unfiltered: filtering is quick, and four filtered copies would take 500 MB."""

    def build() -> Arrays:
        return {"signal": load_record(name).signal}

    return cached_arrays("signals", {"version": SIGNALS_VERSION, "mitdb": name}, build)["signal"]


def warm_cache() -> None:
    """Read every record now, so that a run or a lesson need not."""
    prepare("mitdb")
    list_beats()
    for name in track(record_names("mitdb"), "Reading signals"):
        _signal(name)


@dataclass(frozen=True, kw_only=True)
class System:
    """One system, from the recording to the label.

    Attributes
    ----------
    clean, window, scaling : its filter for whole signals, and how it cuts and scales beats.
    classes : its own task. With `by_symbol` they are annotation symbols, not AAMI classes.
    uses_rr : whether its pipeline reads the RR intervals as well as the waveform.
    pipeline : makes the unfitted features and model from a seed.
    per_class : the most training beats of a class, by size.
    """

    name: str
    clean: Filter
    window: tuple[int, int]
    scaling: str = "none"
    classes: tuple[str, ...]
    by_symbol: bool = False
    uses_rr: bool = False
    pipeline: Callable[[int], Pipeline]
    per_class: Mapping[str, int]

    def cut(self, beats: Beats) -> Beats:
        """The same beats, with this system's filter, window and scaling."""
        x = np.empty((len(beats), sum(self.window)), np.float32)
        for name in track(np.unique(beats.records).tolist(), "Cutting beats"):
            own = beats.records == name
            signal = self.clean(_signal(name), beats.fs).astype(np.float32)
            x[own] = scale(segment(signal, beats.samples[own], self.window), self.scaling)
        return replace(beats, x=x, before=self.window[0], scaling=self.scaling)

    def rows(self, beats: Beats) -> np.ndarray:
        """What the pipeline reads: each beat cut afresh, then its intervals if they are used."""
        x = self.cut(beats).x
        return np.hstack([x, beats.rr]) if self.uses_rr else x

    def split(self, protocol: str, seed: int = 0) -> tuple[Beats, Beats]:
        """Train and test: a random 80/20 of the system's own classes, or DS1 and DS2."""
        require_choice("protocol", protocol, PROTOCOLS)
        if protocol == "inter":
            return patient_split(list_beats(sorted(DS1 + DS2)))
        beats = list_beats()
        if self.by_symbol:
            beats = replace(beats, labels=beats.symbols)
        return random_split(beats[np.isin(beats.labels, self.classes)], seed=seed)

    def fit(self, beats: Beats, seed: int = 0) -> Pipeline:
        """A new pipeline, trained on these beats."""
        return self.pipeline(seed).fit(self.rows(beats), beats.labels)

    def predict(self, model: Pipeline, beats: Beats) -> np.ndarray:
        """A label for each beat. They are cut a batch at a time, so that memory stays small."""
        batches = track(list(gen_batches(len(beats), ROWS_AT_ONCE)), "Labelling")
        return np.concatenate([model.predict(self.rows(beats[rows])) for rows in batches])

    def run(self, protocol: str, size: str | None = None, seed: int = 0) -> Outcome:
        """Train, and label the test beats."""
        per_class = self.per_class[chosen_size(size)]
        warm_cache()
        train, test = self.split(protocol, seed)
        train = subsample(train, per_class, seed)
        start = perf_counter()
        model = self.fit(train, seed)
        seconds = perf_counter() - start
        return Outcome(
            true=test.labels,
            predicted=self.predict(model, test),
            records=test.records,
            classes=self.classes if protocol == "intra" else INTER_CLASSES,
            seconds=seconds,
            numbers=stored_numbers(model[-1]),
            extras={"training_beats": len(train)},
        )
