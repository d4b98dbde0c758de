"""The pipeline, stage by stage. Each stage's key holds the keys of the stages that it reads."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit._runtime.memory import give_back_memory
from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex
from ecgkit.experiments import Result
from ecgkit.experiments.corpus import Corpus, data_kind, list_data, read_corpus
from ecgkit.experiments.folders import input_files
from ecgkit.experiments.folds import as_scored, make_folds
from ecgkit.experiments.protocols import classes_of, data_name
from ecgkit.experiments.result import counted, installed_versions
from ecgkit.pipelines.registry import Entry, require_name
from ecgkit.pipelines.stored import MODEL_FILE, pipeline_bytes
from ecgkit.workbench.advice import SenselessSettings, doubts, require_runnable
from ecgkit.workbench.cache import StageCache
from ecgkit.workbench.fitting import PipelineWork, SystemWork, Trained
from ecgkit.workbench.settings import Settings, thresholds_of
from ecgkit.workbench.stored import stored_settings
from ecgkit.workbench.uses import count_uses, note_use

MEGABYTES = {"split": 15, "features": 20, "model": 5}
Work = PipelineWork | SystemWork


class Workbench:
    """Runs settings, and remembers each stage so that a change recomputes only what follows it.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> bench = Workbench()
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> first = bench.run(settings)
    >>> bench.run(settings.but(model="forest")).computed
    ('model',)
    """

    def __init__(self) -> None:
        self._caches = {stage: StageCache(size) for stage, size in MEGABYTES.items()}
        self._trained: Trained = {}
        self._computed: list[str] = []

    @property
    def ds2_looks(self) -> int:
        """How many different runs have been scored on DS2, by `inter` or as test data."""
        return self.looks("mitdb")

    def looks(self, test_data: str | Path) -> int:
        """How many different runs have been scored on this test data, in any kernel or sweep."""
        return count_uses(data_name("test_data", test_data))

    def run(self, settings: Settings | None = None, name: str = "run") -> Result:
        """Train and score. The same settings on the same data give the same result."""
        settings = settings or Settings()
        require_name(name)
        for doubt in doubts(settings):
            warnings.warn(doubt, SenselessSettings, stacklevel=2)
        data, corpus = self._start(settings)
        seeds = range(settings.seed, settings.seed + settings.seeds)
        each = [self._works(settings, data, corpus, seed) for seed in seeds]
        scoring = settings.priors, settings.noise, settings.shift_ms
        keys = [(works[0].training_key, *scoring) for works in each]
        self._caches["model"].turn(*keys)
        scored, thresholds = [], thresholds_of(settings)
        for key, works in zip(keys, each, strict=True):
            scores = self._stage("model", "model", key, None, partial(self._score, works, each))
            test = BeatIndex.join([work.fold.test for work in works])
            scored.append((test, scores, (scores / thresholds).argmax(axis=1)))
        note_use(settings)
        return Result(
            name=name,
            settings=settings,
            data=data_kind(settings.as_protocol()),
            computed=tuple(dict.fromkeys(self._computed)),
            skipped=corpus.skipped,
            notes=(*corpus.notes, *doubts(settings)),
            **counted(classes_of(settings.protocol), scored, corpus.rates),
        )

    def save_model(self, settings: Settings, path: str | Path, overwrite: bool = False) -> None:
        """Write the trained pipeline or system of the first seed, for `classify` and `proofread`.

        Under the protocol "validation" no one model gave the scores, so one more is trained, on
        all folds. Any file but a saved model needs `overwrite=True`.
        """
        protocol = settings.as_protocol()
        MODEL_FILE.check(path, overwrite, input_files(protocol))
        data, corpus = self._start(settings)
        is_folded = settings.protocol == "validation"
        (work,) = self._works(settings, data, corpus, settings.seed, for_use=is_folded)
        model = replace(
            work.model(dict(self._trained)),
            thresholds=thresholds_of(settings),
            lead=(settings.test_data and settings.test_lead) or settings.lead,
            data_=data_kind(protocol),
        )
        about = {"settings": stored_settings(settings), "versions": dict(installed_versions())}
        MODEL_FILE.write(path, pipeline_bytes(model, about), overwrite)

    def _start(self, settings: Settings) -> tuple[str, Corpus]:
        require_runnable(settings)
        self._computed, listing = [], list_data(settings.as_protocol())
        self._caches["split"].turn(data := listing.digest())
        return data, self._stage("split", "split", data, None, partial(read_corpus, listing))

    def _works(
        self, settings: Settings, data: str, corpus: Corpus, seed: int, for_use: bool = False
    ) -> list[Work]:
        one = settings.but(seed=seed % 2**31, seeds=1)
        protocol = one.as_protocol()
        key = data, one.protocol, one.folds, one.seed, protocol.per_class, one.train_share, for_use
        make = partial(make_folds, corpus, protocol, one.seed, for_use)
        folds = [
            as_scored(fold, protocol) for fold in self._stage("split", "split", key, None, make)
        ]
        return [
            SystemWork(one, fold, (key, number))
            if one.system
            else PipelineWork(one, fold, (key, number), self._remember)
            for number, fold in enumerate(folds)
        ]

    def _score(self, works: list[Work], each: list[list[Work]]) -> np.ndarray:
        every = [work for seed in each for work in seed]
        self._caches["features"].turn(*(group for work in every for group in work.groups))
        wanted = {work.training_key for work in every}
        self._trained = {key: one for key, one in self._trained.items() if key in wanted}
        parts = [work.score(self._trained) for work in track(works, "Training")]
        give_back_memory()
        return np.vstack(parts)

    def _remember(
        self, entry: Entry, group: Hashable, part: Hashable, build: Callable[[], Any]
    ) -> Any:
        return self._stage("features", entry.name, group, part, build)

    def _stage(
        self, stage: str, label: str, group: Hashable, part: Hashable, build: Callable[[], Any]
    ) -> Any:
        def noted() -> Any:
            value = build()
            self._computed.append(label)
            return value

        return self._caches[stage].get(group, noted, part)
