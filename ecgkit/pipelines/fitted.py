"""A trained chain, from features to a score for each class."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ecgkit._runtime.digests import is_own_module
from ecgkit.beats import CLASSES, BeatIndex
from ecgkit.beats.passages import passage_spans
from ecgkit.beats.sources import Cut, GivenLead, Lead
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.models.decomposition import class_scores
from ecgkit.pipelines.extraction import ROWS_AT_ONCE, blaming, measure, require_width, transform
from ecgkit.pipelines.inputs import Inputs
from ecgkit.pipelines.registry import SEQUENCE, Entry
from ecgkit.systems import System
from ecgkit.systems.base import favouring

Keep = Callable[[Entry, Callable[[], np.ndarray]], np.ndarray]


@dataclass(frozen=True, eq=False, kw_only=True)
class LeadClassifier:
    """Everything that turns a lead and its peaks into labels.

    Attributes
    ----------
    thresholds : for each class, what its score is divided by.
    lead : the name of the lead that it should read, or "" for the likeliest.
    data_ : "physionet", "own" or "simulated".
    """

    classes: tuple[str, ...]
    thresholds: Sequence[float] | None = None
    lead: str = ""
    data_: str = "physionet"
    warnings: list[str] = field(default_factory=list)

    def _lead_scores(self, source: GivenLead) -> np.ndarray:
        raise NotImplementedError

    def own_code(self) -> dict[str, Any]:
        """The user's code that it runs, by what a message calls each part."""
        raise NotImplementedError

    def own_features(self, lead: Lead) -> dict[str, np.ndarray]:
        """What the user's features give for this lead, under the names of `own_code`."""
        return {}

    def probabilities(self, lead: Lead) -> np.ndarray:
        """Each beat's share for each of the five classes. The largest is its label."""
        if len(lead.peaks) < 2:
            raise EcgkitError("This model needs two beats or more. Give a longer recording.")
        scores = self._lead_scores(GivenLead(lead)).astype(float)
        if self.thresholds is not None:
            scores = scores / self.thresholds
        probabilities = np.zeros((len(scores), len(CLASSES)))
        probabilities[:, [CLASSES.index(label) for label in self.classes]] = scores
        return np.asarray(probabilities / probabilities.sum(axis=1, keepdims=True).clip(1e-30))


@dataclass(frozen=True, eq=False, kw_only=True)
class Pipeline(LeadClassifier):
    """Features and a model from the workbench's menus.

    Attributes
    ----------
    features : each kind, with the number of its columns.
    transformers : the fitted ones, by name, of the features that learn.
    estimator : the fitted classifier. For the model "sequence": a scaler, and the network.
    priors : for each class, what its score is multiplied by.
    """

    cut: Cut
    features: Mapping[Entry, int]
    transformers: Mapping[str, Any]
    model: Entry
    estimator: Any
    priors: Sequence[float] | None = None

    def scores(
        self, inputs: Inputs, rows: Any = slice(None), keep: Keep = lambda _, build: build()
    ) -> np.ndarray:
        """A score from 0 to 1 for these beats and each class, before the thresholds.

        `keep(entry, build)` may remember a table of features.
        """
        read = slice(None) if self.model.name == SEQUENCE else rows  # It reads the neighbours.
        tables = [self._table(entry, inputs, read, keep) for entry in self.features]
        for (entry, width), table in zip(self.features.items(), tables, strict=True):
            require_width(entry, table, width)
        x = np.hstack(tables)
        if self.model.name == SEQUENCE:
            scaler, network = self.estimator
            passages = [scaler.transform(x[span]) for span in passage_spans(len(x))]
            probabilities = network.predict_proba(passages)[rows]
            scores = _shares(probabilities[:, [CLASSES.index(label) for label in self.classes]])
        else:
            scores = in_blocks(self._class_scores, x, ROWS_AT_ONCE)
        return scores if self.priors is None else _shares(scores * self.priors)

    def _table(self, entry: Entry, inputs: Inputs, rows: Any, keep: Keep) -> np.ndarray:
        if not entry.learns:
            return np.asarray(keep(entry, lambda: measure(entry, inputs))[rows])
        transformer = self.transformers[entry.name]
        return keep(entry, lambda: transform(entry, transformer, inputs.beats.x[rows]))

    def _class_scores(self, x: np.ndarray) -> np.ndarray:
        with blaming(self.model, "model"):
            scores = class_scores(self.estimator, x, self.classes)
        if not np.isfinite(scores).all():
            raise EcgkitError("The model's scores hold NaN. Look for features that never vary.")
        return scores.astype(np.float32)

    def _lead_scores(self, source: GivenLead) -> np.ndarray:
        return self.scores(Inputs(source, self.cut))

    def own_code(self) -> dict[str, Any]:
        entries = {f"features {one.name!r}": one for one in self.features}
        entries[f"model {self.model.name!r}"] = self.model
        return {
            name: one.method
            for name, one in entries.items()
            if one.method is not None and not one.built_in
        }

    def own_features(self, lead: Lead) -> dict[str, np.ndarray]:
        inputs = Inputs(GivenLead(lead), self.cut)
        return {
            f"features {one.name!r}": self._table(
                one, inputs, slice(None), lambda _, build: build()
            )
            for one in self.features
            if not one.built_in
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedSystem(LeadClassifier):
    """A trained system, as `classify` runs it."""

    system: System

    @classmethod
    def of(cls, system: System, **more: Any) -> "FittedSystem":
        if not system.__sklearn_is_fitted__():
            raise EcgkitError("This system is not trained yet. Call its method `fit` first.")
        if others := sorted(set(system.classes_.tolist()) - set(CLASSES)):
            raise EcgkitError(
                f"This system gives the labels {others}, which are no AAMI classes. Train it on "
                "beats from `index_beats`."
            )
        classes = tuple(label for label in CLASSES if label in system.classes_)
        return cls(**{"classes": classes, "data_": source_name(), **more}, system=system)

    def own_code(self) -> dict[str, Any]:
        kind = type(self.system)
        return {} if is_own_module(kind.__module__) else {f"system {kind.name!r}": kind}

    def _lead_scores(self, source: GivenLead) -> np.ndarray:
        blank = np.full(len(source.given.peaks), "")
        marks = {"samples": source.given.peaks, "labels": blank, "symbols": blank}
        own, known = self.system.predict_proba(BeatIndex.of({source: marks})), self.system.classes_
        columns = np.array(self.classes)
        winners = (self.system.decide(own)[:, None] == columns).argmax(axis=1)
        return favouring(own @ (known[:, None] == columns), winners)


def _shares(scores: np.ndarray) -> np.ndarray:
    return np.asarray(scores / scores.sum(axis=1, keepdims=True).clip(1e-30), np.float32)
