"""One fold's pipeline: gathering its training rows, and scoring its test rows, record by record.

No table ever holds all beats, so memory follows the training set and not the database.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ecgkit.pipelines.extraction import learn, measure, require_width, transform
from ecgkit.pipelines.fitted import Pipeline
from ecgkit.pipelines.registry import FEATURES, SEQUENCE, Entry
from ecgkit.progress import track
from ecgkit.workbench.advice import corrects_priors, entries
from ecgkit.workbench.beat_index import BeatIndex
from ecgkit.workbench.protocols import Fold, classes_of
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.sources import Annotated, CachedInputs, as_scored
from ecgkit.workbench.training import fit_classifier, fit_sequence

# remember(entry, group, part, build): a feature's table or transformer, from the bench's cache.
Remember = Callable[[Entry, Hashable, Hashable, Callable[[], Any]], Any]


class FoldWork:
    """`key` stands for the fold's rows. The settings hold its one seed."""

    def __init__(
        self,
        settings: Settings,
        beat_index: BeatIndex,
        fold: Fold,
        key: Hashable,
        remember: Remember,
    ) -> None:
        self.settings, self.beat_index, self.fold, self._remember = (
            settings,
            beat_index,
            fold,
            remember,
        )
        self.features, self.model = entries(settings)
        self.key, self._labels = key, beat_index.labels[fold.train]

    def group(self, entry: Entry) -> Hashable:
        """What an entry's tables depend on, beside the record. Only learned ones know the fold."""
        return entry, self.settings.cut, entry.learns and (self.key, self.model.name == SEQUENCE)

    def _kept(self, part: Hashable, entry: Entry, build: Callable[[], Any]) -> Any:
        if entry is FEATURES["raw"]:  # Large, and as quick to read from disk.
            return build()
        return self._remember(entry, self.group(entry), part, build)

    def _measured(self, entry: Entry, inputs: CachedInputs, record: Annotated) -> np.ndarray:
        return np.asarray(self._kept(record, entry, partial(measure, entry, inputs)))

    def _gathered(self, wanted: list[Entry]) -> dict[Entry, np.ndarray]:
        """The training rows of features that learn nothing."""
        parts: dict[Entry, list[np.ndarray]] = {entry: [] for entry in wanted}
        for record, places in track(
            self.beat_index.by_record(self.fold.train), "Measuring features"
        ):
            inputs = CachedInputs(record, self.settings.cut)
            for entry, own in parts.items():
                own.append(self._measured(entry, inputs, record)[places])
                require_width(entry, own[-1], own[0].shape[1])
        return {entry: np.vstack(own) for entry, own in parts.items()}

    def _learned(self, entry: Entry) -> tuple[Any, np.ndarray]:
        (waveforms,) = self._gathered([FEATURES["raw"]]).values()
        transformer = learn(entry, waveforms, self._labels, self.settings.seed)
        return transformer, transform(entry, transformer, waveforms)

    def fit(self) -> Pipeline:
        settings, transformers = self.settings, {}
        tables = self._gathered([entry for entry in self.features if not entry.learns])
        for entry in self.features:
            if entry.learns:
                fitted = self._kept("training", entry, partial(self._learned, entry))
                transformers[entry.name], tables[entry] = fitted
        widths = {entry: tables[entry].shape[1] for entry in self.features}
        x = np.hstack([tables.pop(entry) for entry in self.features])
        if self.model.name == SEQUENCE:
            estimator = fit_sequence(settings, x, self._in_order(transformers), self._made_up())
        else:
            persons = self.beat_index.persons[self.beat_index.owners(self.fold.train)]
            estimator = fit_classifier(settings, x, self._labels, persons)
        return Pipeline(
            cut=settings.cut,
            features=widths,
            transformers=transformers,
            model=self.model,
            estimator=estimator,
            classes=classes_of(settings.protocol),
        )

    def _in_order(self, transformers: dict[str, Any]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each training record's features, and labels for the beats that train."""
        done = 0
        for record, places in self.beat_index.by_record(self.fold.train):
            inputs = CachedInputs(record, self.settings.cut)
            tables = [
                transform(entry, transformers[entry.name], inputs.beats.x)
                if entry.learns
                else self._measured(entry, inputs, record)
                for entry in self.features
            ]
            labels = np.full(len(tables[0]), "")
            labels[places] = self._labels[done : (done := done + len(places))]
            yield np.hstack(tables), labels

    def _made_up(self) -> list[tuple[np.ndarray, np.ndarray]]:
        if not (copies := self.settings.retimed):
            return []
        records = track(self.beat_index.by_record(self.fold.train), "Re-timing")
        made = [passage for record, _ in records for passage in record.retimed(copies)]
        kept = np.random.default_rng(self.settings.seed).random(len(made))
        return [made[place] for place in np.flatnonzero(kept < self.settings.train_share)]

    def with_priors(self, pipeline: Pipeline) -> Pipeline:
        """By Bayes' rule: each class's share of the training side, over the share that was seen."""
        if not corrects_priors(self.settings):
            return pipeline
        seen = np.array([np.sum(self._labels == label) for label in pipeline.classes])
        if self.settings.resampling != "none" and self.model.name != SEQUENCE:
            seen = np.ones(len(seen))
        return replace(pipeline, priors=(self.fold.shares / seen.clip(1)).tolist())

    def score(self, pipeline: Pipeline) -> np.ndarray:
        """A row of scores for each test row."""
        pipeline, parts = self.with_priors(pipeline), []
        for record, places in track(self.beat_index.by_record(self.fold.test), "Scoring"):
            record = as_scored(record, self.settings)
            inputs = CachedInputs(record, self.settings.cut)
            parts.append(pipeline.scores(inputs, places, partial(self._kept, record)))
        return np.vstack(parts)
