"""What the review's three convolutional systems share."""

from typing import Any

from ecgkit.models.thinning import thin
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Tuning, epoch_tuning


class Convolutional(System):
    experiment = "review"
    quick = {"per_class": 3000, "epochs": 6}

    per_class: int = 25_000
    correct_priors: bool = True
    epochs: int = knob(
        12, "The passes over the training beats.", (1, 2, 4, 6, 12, 24, 50), "epochs"
    )
    dropout: float = knob(
        0.2, "The share of features dropped in training.", (0, 0.2, 0.4, 0.6, 0.9)
    )

    def draw(self, beats: Any) -> Any:
        return beats[thin(beats.labels, self.per_class, self.random_state)]

    @property
    def network_options(self) -> dict[str, Any]:
        """The arguments of `ConvNet` that the shared knobs set."""
        return {
            "extras": self.timing_columns,
            "dropout": self.dropout,
            "epochs": self.epochs,
            "random_state": self.random_state,
        }

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return epoch_tuning(size)
