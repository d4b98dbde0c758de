"""The network of formats 1 and 2, on the rows that today's models are given."""

from collections.abc import Sequence

import numpy as np

from ecgkit._compat.networks.features import FIRST_COLUMNS, earlier_features
from ecgkit._compat.networks.fibrillation import looks_fibrillating
from ecgkit.beats import CLASSES
from ecgkit.features.context import DESCRIBED_COLUMNS, passage_in
from ecgkit.models.ensemble import Ensemble
from ecgkit.models.sequence import SequenceClassifier

S_SHARE_KEPT = 0.1  # Of the probability of S, in fibrillation. The rest goes to N.
N, S, V = map(CLASSES.index, "NSV")


class EarlierNetwork(Ensemble):
    """Networks that read features of version 1 or 2, with a rule for fibrillation."""

    sequence: SequenceClassifier

    @property
    def columns(self) -> int:
        return len(self.sequence.networks_[0][0])

    @property
    def takes_pacing_step(self) -> bool:
        """The first release had no step for pacing, nor one for fibrillation."""
        return self.columns > FIRST_COLUMNS

    @property
    def earlier_versions(self) -> dict[str, int]:
        """What it is saved as."""
        return dict.fromkeys(("format", "features"), 1 + (self.columns > FIRST_COLUMNS))

    def predict_proba(self, X: Sequence[np.ndarray]) -> np.ndarray:
        """Without the rule. Passages may also hold the model's own features."""
        return self.sequence.predict_proba([self._own_features(rows) for rows in X])

    def _own_features(self, rows: np.ndarray) -> np.ndarray:
        if rows.shape[-1] != DESCRIBED_COLUMNS:
            return rows
        leads = rows.reshape(len(rows), -1, DESCRIBED_COLUMNS).swapaxes(0, 1)[: self.leads]
        return np.stack([earlier_features(lead, self.columns) for lead in leads], axis=1)

    def read(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        probabilities = self.predict_proba([rows])
        if self.columns == FIRST_COLUMNS:
            return probabilities, np.zeros(len(rows), dtype=bool)
        is_v = probabilities.argmax(axis=1) == V
        # Noise can hide the P waves of one lead, so all leads must agree.
        by_lead = [looks_fibrillating(passage_in(lead), is_v) for lead in rows.swapaxes(0, 1)]
        is_irregular = np.all(by_lead, axis=0)
        probabilities[is_irregular, N] += (1 - S_SHARE_KEPT) * probabilities[is_irregular, S]
        probabilities[is_irregular, S] *= S_SHARE_KEPT
        return probabilities, is_irregular
