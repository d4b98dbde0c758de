"""A trained chain, from features to a score for each class."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import softmax

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import passage_spans
from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.pipelines.extraction import ROWS_AT_ONCE, blaming, measure, require_width, transform
from ecgkit.pipelines.inputs import Cut, Inputs, Lead
from ecgkit.pipelines.registry import SEQUENCE, Entry

Keep = Callable[[Entry, Callable[[], np.ndarray]], np.ndarray]


@dataclass(frozen=True, eq=False, kw_only=True)
class Pipeline:
    """Everything that turns a lead and its peaks into labels.

    Attributes
    ----------
    features : each kind, with the number of its columns.
    transformers : the fitted ones, by name, of the features that learn.
    estimator : the fitted classifier. For the model "sequence": a scaler, and the network.
    priors, thresholds : for each class. Its score is multiplied by one and divided by the other.
    lead : the name of the lead that it should read, or "" for the likeliest.
    data_ : "physionet", "own" or "simulated".
    """

    cut: Cut
    features: Mapping[Entry, int]
    transformers: Mapping[str, Any]
    model: Entry
    estimator: Any
    classes: tuple[str, ...]
    priors: Sequence[float] | None = None
    thresholds: Sequence[float] | None = None
    lead: str = ""
    data_: str = "physionet"
    warnings: list[str] = field(default_factory=list)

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
        """By the best means that the model has."""
        model = self.estimator
        with blaming(self.model, "model"):
            if hasattr(model, "predict_proba"):
                known = model.predict_proba(x)
            elif hasattr(model, "decision_function"):
                margins = model.decision_function(x)
                known = softmax(margins if margins.ndim == 2 else np.c_[-margins, margins], axis=1)
            else:
                said = np.asarray(model.predict(x)).astype(str)[:, None] == np.array(self.classes)
                if not said.any():
                    raise ValueError("it predicts none of the classes, so it is no classifier")
                return np.asarray(said, np.float32)
        if not np.isfinite(known).all():
            raise EcgkitError("The model's scores hold NaN. Look for features that never vary.")
        scores = np.zeros((len(x), len(self.classes)), np.float32)
        scores[:, [self.classes.index(label) for label in model.classes_]] = known
        return scores

    def probabilities(self, lead: Lead) -> np.ndarray:
        """Each beat's share for each of the five classes. The largest is its label."""
        if len(lead.peaks) < 2:
            raise EcgkitError("This model needs two beats or more. Give a longer recording.")
        scores = self.scores(Inputs("given", lambda: lead, self.cut)).astype(float)
        if self.thresholds is not None:
            scores = scores / self.thresholds
        probabilities = np.zeros((len(scores), len(CLASSES)))
        probabilities[:, [CLASSES.index(label) for label in self.classes]] = scores
        return np.asarray(probabilities / probabilities.sum(axis=1, keepdims=True).clip(1e-30))


def _shares(scores: np.ndarray) -> np.ndarray:
    return np.asarray(scores / scores.sum(axis=1, keepdims=True).clip(1e-30), np.float32)
