"""The pipeline, stage by stage. Each stage's key holds the keys of the stages that it reads."""

import warnings
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.evaluation import Confusion
from ecgkit.memory import give_back_memory
from ecgkit.pipelines.fitted import Pipeline
from ecgkit.pipelines.registry import Entry, require_name
from ecgkit.pipelines.stored import MODEL_FILE, pipeline_bytes
from ecgkit.progress import track
from ecgkit.workbench.advice import SenselessSettings, doubts, entries
from ecgkit.workbench.beat_index import BeatIndex, data_kind, index_beats, list_data
from ecgkit.workbench.cache import StageCache
from ecgkit.workbench.fitting import FoldWork
from ecgkit.workbench.folders import input_files
from ecgkit.workbench.protocols import classes_of, make_folds
from ecgkit.workbench.result import Result, thresholds_of
from ecgkit.workbench.settings import Settings, data_name
from ecgkit.workbench.sources import as_scored
from ecgkit.workbench.summary import installed_versions

MEGABYTES = {"split": 5, "features": 20, "model": 5}


class Workbench:
    """Runs settings, and remembers each stage so that a change recomputes only what follows it."""

    def __init__(self) -> None:
        self._caches = {stage: StageCache(size) for stage, size in MEGABYTES.items()}
        self._pipelines: dict[Hashable, Pipeline] = {}  # Those of the last training.
        self._computed: list[str] = []
        self._looks: dict[str, set[Hashable]] = {}

    @property
    def ds2_looks(self) -> int:
        """How many different runs this bench has scored on DS2, by `inter` or as test data."""
        return self.looks("mitdb")

    def looks(self, test_data: str | Path) -> int:
        """How many different runs this bench has scored on this test data."""
        return len(self._looks.get(data_name("test_data", test_data), ()))

    def run(self, settings: Settings | None = None, name: str = "run") -> Result:
        """Train and score. The same settings on the same data give the same result."""
        settings = settings or Settings()
        require_name(name)
        for doubt in doubts(settings):
            warnings.warn(doubt, SenselessSettings, stacklevel=2)
        data, beat_index = self._start(settings)
        seeds = range(settings.seed, settings.seed + settings.seeds)
        each = [self._works(settings, data, beat_index, seed) for seed in seeds]
        keys = [(_training_key(works[0]), *_scoring_key(settings)) for works in each]
        self._caches["model"].turn(*keys)
        matrices, classes = [], classes_of(settings.protocol)
        for key, works in zip(keys, each, strict=True):
            scores = self._stage("model", "model", key, None, partial(self._score, works, each))
            rows = np.concatenate([work.fold.test for work in works])
            winners = (scores / thresholds_of(settings)).argmax(axis=1)
            matrices.append(_count(beat_index, rows, winners, classes))
            if len(matrices) == 1:
                first = scores, rows, winners
        if settings.protocol == "inter" or settings.test_data:
            look = (*keys, *thresholds_of(settings))
            self._looks.setdefault(settings.test_data or "mitdb", set()).add(look)
        scores, rows, winners = first
        owners, scored = beat_index.owners(rows), np.flatnonzero(np.sum(matrices, axis=(0, 2, 3)))
        names = np.array([record.name for record in beat_index.records])
        by_record, *repeats = (
            {str(names[own]): Confusion(counts[own], classes) for own in scored}
            for counts in matrices
        )
        return Result(
            name=name,
            settings=settings,
            data=data_kind(settings),
            versions=dict(installed_versions()),
            by_record=by_record,
            repeats=tuple(repeats),
            persons={
                str(names[own]): str(beat_index.persons[own])
                for own in scored
                if names[own] != beat_index.persons[own]
            },
            skipped=beat_index.skipped,
            notes=(*beat_index.notes, *doubts(settings)),
            labels=beat_index.labels[rows],
            predicted=np.array(classes)[winners],
            scores=scores,
            records=names[owners],
            places=rows - beat_index.starts[owners],
            samples=beat_index.samples[rows],
            rates={str(names[own]): float(beat_index.rates[own]) for own in scored},
            sources={
                str(names[own]): as_scored(beat_index.records[own], settings) for own in scored
            },
            computed=tuple(dict.fromkeys(self._computed)),
        )

    def save_model(self, settings: Settings, path: str | Path, overwrite: bool = False) -> None:
        """Write the trained pipeline of the first seed, for `classify` and `proofread`.

        Under the protocol "validation" no one model gave the scores, so one more is trained, on
        all folds. Any file but a saved model needs `overwrite=True`.
        """
        MODEL_FILE.check(path, overwrite, input_files(settings))
        data, beat_index = self._start(settings)
        is_folded = settings.protocol == "validation"
        (work,) = self._works(settings, data, beat_index, settings.seed, for_use=is_folded)
        pipeline = replace(
            work.with_priors(self._pipelines.get(_training_key(work)) or work.fit()),
            thresholds=thresholds_of(settings),
            lead=(settings.test_data and settings.test_lead) or settings.lead,
            data_=data_kind(settings),
        )
        about = {"settings": asdict(settings), "versions": dict(installed_versions())}
        MODEL_FILE.write(path, pipeline_bytes(pipeline, about), overwrite)

    def _start(self, settings: Settings) -> tuple[str, BeatIndex]:
        entries(settings)
        self._computed, listing = [], list_data(settings)
        self._caches["split"].turn(data := listing.digest())
        return data, self._stage("split", "split", data, None, partial(index_beats, listing))

    def _works(
        self, settings: Settings, data: str, beat_index: BeatIndex, seed: int, for_use: bool = False
    ) -> list[FoldWork]:
        one = settings.but(seed=seed % 2**31, seeds=1)
        key = data, one.protocol, one.folds, one.seed, one.per_class, one.train_share, for_use
        folds = self._stage(
            "split", "split", key, None, partial(make_folds, beat_index, one, for_use)
        )
        return [
            FoldWork(one, beat_index, fold, (key, number), self._remember)
            for number, fold in enumerate(folds)
        ]

    def _score(self, works: list[FoldWork], each: list[list[FoldWork]]) -> np.ndarray:
        every = [work for seed in each for work in seed]
        self._caches["features"].turn(*(one.group(e) for one in every for e in one.features))
        wanted = set(map(_training_key, every))
        self._pipelines = {key: one for key, one in self._pipelines.items() if key in wanted}
        parts = []
        for work in track(works, "Training"):
            if (key := _training_key(work)) not in self._pipelines:
                self._pipelines[key] = work.fit()
            parts.append(work.score(self._pipelines[key]))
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


def _training_key(work: FoldWork) -> Hashable:
    own = work.settings
    wrappers = own.decomposition, own.resampling, own.voting, own.retimed
    return work.key, own.cut, work.features, work.model, wrappers


def _scoring_key(settings: Settings) -> tuple[Hashable, ...]:
    return settings.priors, settings.noise, settings.shift_ms


def _count(
    beat_index: BeatIndex, rows: np.ndarray, winners: np.ndarray, classes: tuple[str, ...]
) -> np.ndarray:
    """A confusion matrix for each record of the index."""
    size, letters = len(classes), beat_index.labels[rows].view(np.uint32)  # Numbers compare faster.
    true = sum(place * (letters == ord(label)) for place, label in enumerate(classes))
    cells = (beat_index.owners(rows) * size + true) * size + winners
    return np.bincount(cells, minlength=len(beat_index.records) * size**2).reshape(-1, size, size)
