"""The pipeline, stage by stage. Each stage's key holds the keys of the stages that it reads."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np

from ecgkit.data import prepare
from ecgkit.data.source import source_name
from ecgkit.evaluation import by_record
from ecgkit.progress import track
from ecgkit.workbench.cache import StageCache
from ecgkit.workbench.classifiers import score_fold
from ecgkit.workbench.extraction import learn, measure
from ecgkit.workbench.protocols import Plan, classes_of, make_plan
from ecgkit.workbench.registry import FEATURES, MODELS, Entry, look_up, require_name
from ecgkit.workbench.result import Result
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.summary import installed_versions

MEGABYTES = {"split": 5, "waveforms": 30, "features": 30, "model": 10}


class Workbench:
    """Runs settings, and remembers each stage so that a change recomputes only what follows it."""

    def __init__(self) -> None:
        self._caches = {stage: StageCache(size) for stage, size in MEGABYTES.items()}
        self._computed: list[str] = []
        self._seen_on_ds2: set[Hashable] = set()

    @property
    def ds2_looks(self) -> int:
        """How many different runs this bench has scored under the protocol "inter"."""
        return len(self._seen_on_ds2)

    def run(self, settings: Settings | None = None, name: str = "run") -> Result:
        """Train and score. The same settings on the same data give the same result."""
        settings = settings or Settings()
        require_name(name)
        features, model = entries(settings)
        if not settings.records:
            prepare("mitdb", records=None if settings.protocol == "intra" else ())
        self._computed = []
        plan = self._stage("split", _split_key(settings), partial(make_plan, settings))
        training = model, settings.decomposition, settings.resampling, settings.voting
        key = _beats_key(settings), features, training
        scores = self._stage("model", key, partial(self._train, settings, plan, features))

        classes, rows = classes_of(settings.protocol), plan.scored
        thresholds = {"S": settings.s_threshold, "V": settings.v_threshold}
        winners = (scores / [thresholds.get(label, 1.0) for label in classes]).argmax(axis=1)
        labels, predicted = plan.labels[rows], np.array(classes)[winners]
        if settings.protocol == "inter":
            self._seen_on_ds2.add((key, *thresholds.values()))
        return Result(
            name=name,
            settings=settings,
            data=source_name(),
            versions=dict(installed_versions()),
            by_record=by_record(labels, predicted, plan.records[rows], classes),
            labels=labels,
            predicted=predicted,
            scores=scores,
            records=plan.records[rows],
            places=plan.places[rows],
            computed=tuple(self._computed),
        )

    def _stage(self, stage: str, key: Hashable, build: Callable[[], Any], label: str = "") -> Any:
        def noted() -> Any:
            value = build()
            self._computed.append(label or stage)
            return value

        return self._caches[stage].get(key, noted)

    def _train(self, settings: Settings, plan: Plan, features: tuple[Entry, ...]) -> np.ndarray:
        self._caches["features"].needed = {(_beats_key(settings), entry) for entry in features}
        tables = [self._tables(entry, settings, plan) for entry in features]
        folds = track(list(zip(plan.folds, *tables, strict=True)), "Training")
        return np.vstack([score_fold(settings, plan, fold, own) for fold, *own in folds])

    def _tables(self, entry: Entry, settings: Settings, plan: Plan) -> list[np.ndarray]:
        """One kind of feature: a table for each fold, with a row for every beat of the plan."""

        def build() -> Any:
            if not entry.learns:
                return measure(entry, plan, settings)
            waveforms = self._tables(FEATURES["raw"], settings, plan)[0]
            return learn(entry, plan, waveforms, settings.seed)

        # Waveforms are large, and in a shared cache would push out codes that took long to learn.
        stage = "waveforms" if entry is FEATURES["raw"] else "features"
        value = self._stage(stage, (_beats_key(settings), entry), build, entry.name)
        return list(value) if entry.learns else [value] * len(plan.folds)


def entries(settings: Settings) -> tuple[tuple[Entry, ...], Entry]:
    """The features and the model that the settings name. An unknown name is refused."""
    features = tuple(look_up(FEATURES, name) for name in settings.features)
    return features, look_up(MODELS, settings.model)


def _split_key(settings: Settings) -> Hashable:
    return source_name(), settings.records, settings.protocol, settings.seed, settings.per_class


def _beats_key(settings: Settings) -> Hashable:
    return _split_key(settings), settings.window, settings.filter, settings.scaling
