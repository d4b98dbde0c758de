"""`ecgkit.papers.review`. Each namespace stands in for one of its modules."""

from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline

from ecgkit.beats import DS1, DS2, BeatIndex, Beats, index_beats, patient_split, random_split
from ecgkit.beats.sources import Cut
from ecgkit.beats.strips import Strips, load_strips
from ecgkit.errors import require_choice
from ecgkit.features.blocks import in_blocks
from ecgkit.systems import System, get_system
from ecgkit.systems.knobs import window_knobs
from ecgkit.systems.recurrence_cnn import RecurrenceCNN
from ecgkit.systems.tf_lstm import TEST_SHARE

__all__: list[str] = []


def _split(system: System, protocol: str, seed: int) -> tuple[BeatIndex, BeatIndex]:
    require_choice("protocol", protocol, system.protocols)
    if protocol == "intra":
        return system.task(seed)
    return patient_split(index_beats(sorted(DS1 + DS2)))


@dataclass(frozen=True)
class _Engineered:
    """A system as a `SYSTEM`, whose methods take `Beats` and cut them afresh."""

    name: str
    window: tuple[int, int]
    scaling: str
    classes: tuple[str, ...]

    def _system(self, seed: int = 0) -> System:
        knobs: dict[str, Any] = window_knobs(*self.window)
        return get_system(self.name, scaling=self.scaling, random_state=seed, **knobs)

    def pipeline(self, seed: int = 0) -> Pipeline:
        features = (system := self._system(seed)).features()
        steps = features.steps if self.name == "svm-ensemble" else [("features", features)]
        return Pipeline([*steps, ("model", system.classifier())])

    def cut(self, beats: Beats) -> Beats:
        x = self._system().cut(BeatIndex.at(beats.records, beats.samples, beats.labels)).x
        return replace(beats, x=x, before=self.window[0], scaling=self.scaling)

    def rows(self, beats: Beats) -> np.ndarray:
        return self._system().rows(self.cut(beats))

    def split(self, protocol: str, seed: int = 0) -> tuple[Beats, Beats]:
        train, test = (
            side.cut(lambda source, places: source.beats(Cut((0, 1), "none", "none"), places))
            for side in _split(self._system(), protocol, seed)
        )
        return train, test

    def fit(self, beats: Beats, seed: int = 0) -> Pipeline:
        return self.pipeline(seed).fit(self.rows(beats), beats.labels)

    def predict(self, model: Pipeline, beats: Beats) -> np.ndarray:
        rows = np.arange(len(beats))
        return in_blocks(lambda some: model.predict(self.rows(beats[some])), rows, 8192)


def _engineered(name: str) -> SimpleNamespace:
    own = get_system(name, size="full")
    return SimpleNamespace(SYSTEM=_Engineered(name, own.window, own.scaling, own.classes))


def _cut(name: str) -> dict[str, Any]:
    own = get_system(name, size="full")
    return {"window": own.window} | ({} if own.filter == "none" else {"filter": own.filter})


def _with_rhythm(beats: Beats) -> np.ndarray:
    return get_system("cwt-cnn").add_timing(beats.x, beats)


def _both_stages(kind: str, per_class: int, epochs: int, seed: int = 0) -> Pipeline:
    system = RecurrenceCNN(per_class=per_class, epochs=epochs, random_state=seed)
    shared = system.set_params(network=kind).features() or []
    return make_pipeline(*shared, system.both_stages(system.classifier()))


def _strips(seed: int = 0) -> tuple[Strips, Strips]:
    strips: Any = load_strips()
    return random_split(strips, TEST_SHARE, seed)


def _fit_strips(train: Strips, size: str | None = None, seed: int = 0) -> Pipeline:
    system = get_system("tf-lstm", protocol="intra", size=size, random_state=seed).fit(train)
    return Pipeline([("moments", system.features_), ("lstm", system.classifier_)])


def _blstm_beats(protocol: str, size: str | None = None, seed: int = 0) -> tuple[Beats, Beats]:
    system = get_system("wavelet-blstm", size=size, random_state=seed)
    train, test = _split(system, protocol, seed)
    return system.prepare(train), system.cut(test)


def _blstm(size: str | None = None, seed: int = 0) -> Pipeline:
    system = get_system("wavelet-blstm", size=size, random_state=seed)
    return Pipeline([("wavelets", system.features()), ("lstm", system.classifier())])


rf_fusion, tqwt_svm = _engineered("rf-fusion"), _engineered("tqwt-svm")
svm_ensemble, ica_mlp = _engineered("svm-ensemble"), _engineered("ica-mlp")
cwt_cnn = SimpleNamespace(CUT=_cut("cwt-cnn"), with_rhythm=_with_rhythm)
mowpt_resnet = SimpleNamespace(CUT=_cut("mowpt-resnet"))
recurrence_cnn = SimpleNamespace(both_stages=_both_stages)
tf_lstm = SimpleNamespace(fit=_fit_strips, load_split=_strips)
wavelet_blstm = SimpleNamespace(load_split=_blstm_beats, pipeline=_blstm)
