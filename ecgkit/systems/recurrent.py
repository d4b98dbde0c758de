"""What the review's two recurrent systems share."""

import numpy as np

from ecgkit.beats import Beats
from ecgkit.features.own_recording import at_each_step, timing
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob


class Recurrent(System):
    experiment = "review"

    hidden: int = knob(32, "The units of each LSTM layer.", (4, 16, 32, 48, 64, 128), "units")
    layers: int = knob(2, "How many LSTM layers are stacked.", (1, 2, 3))
    bidirectional: bool = knob(False, "Read the sequence in both directions.")
    epochs: int = knob(6, "The passes over the training set.", (1, 2, 4, 6, 10, 16, 50), "epochs")

    @property
    def channels(self) -> int:
        """How many features are one step of the sequence."""
        raise NotImplementedError

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        return at_each_step(table, self.channels, timing(beats))

    def classifier(self) -> LSTMClassifier:
        return LSTMClassifier(
            (self.hidden,) * self.layers,
            channels=self.channels + self.timing_columns,
            bidirectional=self.bidirectional,
            epochs=self.epochs,
            random_state=self.random_state,
        )
