"""The mean of two unlike kinds of network: one reads features, and the other the waves."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.ndimage import binary_opening, median_filter
from scipy.special import log_softmax, softmax
from sklearn.base import BaseEstimator

from ecgkit.beats import CLASSES
from ecgkit.features.context import passage_in, rhythm_inputs, wave_inputs
from ecgkit.models.adam import Weights
from ecgkit.models.base import MostProbableMixin
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.models.wave_network import logits

RHYTHM_SPAN = 41  # Beats. Fibrillation is reported where it is probable for most of them.
SHORTEST_EPISODE = 15
S_ODDS_KEPT = 0.1  # In fibrillation, where coming early says little.


class Ensemble(MostProbableMixin, BaseEstimator):
    """Trained networks, whose log-probabilities are averaged. Each kind counts for half.

    `X` is a list of passages. Each holds the rows of `ecgkit.features.context.described`, with the
    shape (beats, columns) or (beats, leads, columns).

    Parameters
    ----------
    sequence : the networks that read the features, or None.
    waves : the weights of those that read the waves. They read each lead alone.
    temperature : above 1, it makes the probabilities less sure. It changes no label.
    """

    classes_ = np.array(CLASSES)
    data_: str  # "physionet" or "simulated", in a model that was loaded.

    def __init__(
        self, sequence: SequenceClassifier | None, waves: Sequence[Weights], temperature: float = 1
    ) -> None:
        self.sequence = sequence
        self.waves = waves
        self.temperature = temperature

    @property
    def leads(self) -> int:
        """The most leads that it reads."""
        return 2 if self.sequence is None else self.sequence.leads

    @property
    def takes_pacing_step(self) -> bool:
        """Whether `classify` may call paced beats Q, which the networks have never seen."""
        return True

    def predict_proba(self, X: Sequence[np.ndarray]) -> np.ndarray:
        """Each beat's probability of each of `classes_`, passage after passage."""
        return np.concatenate([self.read(rows)[0] for rows in X])

    def read(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One passage's probabilities, and for each beat whether it lies in fibrillation."""
        opinions, is_fibrillating = [], np.zeros(len(rows), dtype=bool)
        if self.sequence is not None:
            opinions.append(np.log(self.sequence.predict_proba([rows]) + 1e-30))
        if self.waves:
            outputs = self._wave_logits(rows.reshape(len(rows), -1, rows.shape[-1]))
            opinions.append(log_softmax(outputs[:, :-1], axis=1))
            log_odds = median_filter(outputs[:, -1], RHYTHM_SPAN, mode="mirror")
            is_fibrillating = binary_opening(log_odds > 0, np.ones(SHORTEST_EPISODE))
        mean = np.mean(opinions, axis=0)
        mean[is_fibrillating, CLASSES.index("S")] += np.log(S_ODDS_KEPT)
        return softmax(mean / self.temperature, axis=1), is_fibrillating

    def _wave_logits(self, rows: np.ndarray) -> np.ndarray:
        leads = [passage_in(lead) for lead in rows.swapaxes(0, 1)[: self.leads]]
        rhythm = rhythm_inputs(leads[0].rr)
        x = np.array([np.hstack([rhythm, wave_inputs(lead)]) for lead in leads], np.float32)
        outputs = [logits(weights, x, np.ones_like(x[..., 0])) for weights in self.waves]
        return np.asarray(np.mean(outputs, axis=(0, 1), dtype=float))

    def arrays(self) -> dict[str, np.ndarray]:
        """All weights by name. The first axis of each array counts the networks."""
        waves = {
            f"waves {name}": np.stack([weights[name] for weights in self.waves])
            for name in (self.waves[0] if self.waves else ())
        }
        return waves | ({} if self.sequence is None else self.sequence.arrays())

    @classmethod
    def of_arrays(
        cls, sequence: SequenceClassifier, arrays: Mapping[str, Any], temperature: float
    ) -> "Ensemble":
        """The reverse of `arrays`. `sequence` has the right parameters, and gets its weights."""
        layers = {name[6:]: arrays[name] for name in arrays if name.startswith("waves ")}
        waves = [dict(zip(layers, own, strict=True)) for own in zip(*layers.values(), strict=True)]
        return cls(sequence.with_arrays(arrays), waves, temperature)
