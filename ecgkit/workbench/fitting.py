"""One fold's work: training a system or a pipeline, and scoring the test beats record by record.

No table ever holds all beats, so memory follows the training set and not the database.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex
from ecgkit.beats.sources import BeatSource
from ecgkit.experiments.fitting import fit_on, fit_predict
from ecgkit.experiments.folds import Fold
from ecgkit.features.examples import retimed_passages
from ecgkit.pipelines.extraction import learn, measure, require_width, transform
from ecgkit.pipelines.fitted import FittedSystem, LeadClassifier, Pipeline
from ecgkit.pipelines.inputs import Inputs
from ecgkit.pipelines.registry import FEATURES, SEQUENCE, Entry
from ecgkit.systems.registry import system_class
from ecgkit.workbench.advice import corrects_priors, entries
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.training import fit_classifier, fit_sequence

# remember(entry, group, part, build): a feature's table or transformer, from the bench's cache.
Remember = Callable[[Entry, Hashable, Hashable, Callable[[], Any]], Any]
# The trainings of the last run, by their keys.
Trained = dict[Hashable, Any]


class SystemWork:
    """`key` stands for the fold's rows. The settings hold its one seed."""

    def __init__(self, settings: Settings, fold: Fold, key: Hashable) -> None:
        self.settings, self.fold = settings, fold
        self.groups: list[Hashable] = []
        # With the class, since a user can define a system again under the same name.
        self.training_key: Any = key, system_class(settings.system), settings.knobs

    def _fit(self, trained: Trained, *arguments: Any) -> Any:
        if self.training_key not in trained:
            trained[self.training_key] = fit_on(*arguments)
        return trained[self.training_key]

    def _arguments(self) -> tuple[Any, Fold, Any]:
        return self.settings.as_system(), self.fold, self.settings.as_protocol()

    def model(self, trained: Trained) -> LeadClassifier:
        return FittedSystem.of(self._fit(trained, *self._arguments())[0], classes=self.fold.classes)

    def score(self, trained: Trained) -> np.ndarray:
        return fit_predict(*self._arguments(), partial(self._fit, trained)).ranked()


class PipelineWork:
    """The same for features and a model from the menus."""

    def __init__(self, settings: Settings, fold: Fold, key: Hashable, remember: Remember) -> None:
        self.settings, self.fold, self.key, self._remember = settings, fold, key, remember
        self.features, self.entry = entries(settings)
        self.groups = list(map(self.group, self.features))
        wrappers = settings.decomposition, settings.resampling, settings.voting, settings.retimed
        self.training_key: Any = key, settings.cut, self.features, self.entry, wrappers
        self._labels = fold.train.labels

    def _by_record(self, beats: BeatIndex) -> list[tuple[Any, np.ndarray]]:
        return [(record, beats.places[rows]) for record, rows in beats.by_source()]

    def group(self, entry: Entry) -> Hashable:
        """What an entry's tables depend on, beside the record. Only learned ones know the fold."""
        return entry, self.settings.cut, entry.learns and (self.key, self.entry.name == SEQUENCE)

    def _kept(self, part: Hashable, entry: Entry, build: Callable[[], Any]) -> Any:
        if entry is FEATURES["raw"]:  # Large, and as quick to read from disk.
            return build()
        return self._remember(entry, self.group(entry), part, build)

    def _measured(self, entry: Entry, inputs: Inputs, record: BeatSource) -> np.ndarray:
        return np.asarray(self._kept(record, entry, partial(measure, entry, inputs)))

    def _gathered(self, wanted: list[Entry]) -> dict[Entry, np.ndarray]:
        """The training rows of features that learn nothing."""
        parts: dict[Entry, list[np.ndarray]] = {entry: [] for entry in wanted}
        for record, places in track(self._by_record(self.fold.train), "Measuring features"):
            inputs = Inputs(record, self.settings.cut)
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
        if self.entry.name == SEQUENCE:
            estimator = fit_sequence(settings, x, self._in_order(transformers), self._made_up())
        else:
            persons = np.array(self.fold.train.persons)[self.fold.train.owners]
            estimator = fit_classifier(settings, x, self._labels, persons)
        return Pipeline(
            cut=settings.cut,
            features=widths,
            transformers=transformers,
            model=self.entry,
            estimator=estimator,
            classes=self.fold.classes,
        )

    def _in_order(self, transformers: dict[str, Any]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each training record's features, and labels for the beats that train."""
        done = 0
        for record, places in self._by_record(self.fold.train):
            inputs = Inputs(record, self.settings.cut)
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
        records = track(self._by_record(self.fold.train), "Re-timing")
        made = [
            one
            for record, _ in records
            for one in retimed_passages(record, record.marks()["labels"], copies)
        ]
        kept = np.random.default_rng(self.settings.seed).random(len(made))
        return [made[place] for place in np.flatnonzero(kept < self.settings.train_share)]

    def model(self, trained: Trained) -> Pipeline:
        """With Bayes' rule: each class's share of the training side, over the share it saw."""
        if self.training_key not in trained:
            trained[self.training_key] = self.fit()
        pipeline: Pipeline = trained[self.training_key]
        if not corrects_priors(self.settings):
            return pipeline
        is_balanced = self.settings.resampling != "none" and self.entry.name != SEQUENCE
        priors = self.fold.shares.astype(float) if is_balanced else self.fold.prior_factors()
        return replace(pipeline, priors=priors.tolist())

    def score(self, trained: Trained) -> np.ndarray:
        """A row of scores for each test beat."""
        pipeline, parts = self.model(trained), []
        for record, places in track(self._by_record(self.fold.test), "Scoring"):
            inputs = Inputs(record, self.settings.cut)
            parts.append(pipeline.scores(inputs, places, partial(self._kept, record)))
        return np.vstack(parts)
