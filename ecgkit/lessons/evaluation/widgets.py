"""Lesson 04's widget."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ecgkit.beats import Beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.charts import (
    Scene,
)
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import (
    Scored,
    confusion_panel,
    describe,
    score_panel,
)

WEIGHTS = (0, 0.25, 0.5, 0.7, 1, 1.4, 2, 3, 4, 6, 8, 12, 16)
LETTERS = np.array(INTER_CLASSES)


@dataclass(frozen=True, eq=False)
class Weighted(Confusion):
    """A score, and the beats behind it if their places are known."""

    beats: Scored | None


class Votes:
    """Beats, or only their true labels, with a column of votes for each of N, S and V."""

    def __init__(self, beats: Beats | np.ndarray, votes: np.ndarray) -> None:
        self.places = (beats.records, beats.samples) if isinstance(beats, Beats) else None
        self.labels = np.array(beats.labels if isinstance(beats, Beats) else beats)
        self.votes = np.array(votes)
        confusion(self.labels, LETTERS[self.votes.argmax(axis=1)], INTER_CLASSES)  # Checks them.
        self._true = (self.labels[:, None] == LETTERS).argmax(axis=1)

    def count(self, s_weight: float, v_weight: float) -> Weighted:
        """Score the class with the most votes, once those for S and V are multiplied."""
        winners = (self.votes * [1, s_weight, v_weight]).argmax(axis=1)
        counts = np.bincount(3 * self._true + winners, minlength=9).reshape(3, 3)
        beats = Scored(*self.places, self.labels, LETTERS[winners]) if self.places else None
        return Weighted(counts, INTER_CLASSES, beats)


def _draw(result: Weighted) -> Scene:
    panels = [
        confusion_panel(result, f"Accuracy {result.accuracy:.1f}%", result.beats, share=1.3),
        score_panel(result.sensitivity, "Se: beats found"),
        score_panel(result.positive_predictivity, "+P: calls that were right"),
    ]
    return Scene(panels, height=230)


def protocol_explorer(protocols: Mapping[str, tuple[Beats | np.ndarray, np.ndarray]]) -> Explorer:
    """Explore how class weights and the evaluation protocol change a classifier's scores.

    The votes for S and V are multiplied by their weights, and each beat gets the class with the
    most votes. Click a cell of the confusion matrix to see its beats.

    Parameters
    ----------
    protocols
        A pair `(beats, votes)` for each protocol, by the name to show in the menu. `beats` holds
        only N, S and V beats. `votes` has the shape (beats, 3), with the votes or the probabilities
        for N, S and V. An array of true labels may take the place of the beats, but then no cell
        can be clicked.

    Returns
    -------
    Explorer
        The widget. Its controls are `protocol`, `s_weight` and `v_weight`.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.evaluation import protocol_explorer
    >>> true, votes = np.array(["N", "S", "V"]), np.array([[5, 0, 0], [3, 2, 0], [1, 0, 4]])
    >>> explorer = protocol_explorer({"three beats": (true, votes)})
    >>> float(explorer.result.sensitivity["S"])
    0.0
    >>> explorer.controls["s_weight"].value = 2
    >>> float(explorer.result.sensitivity["S"])
    100.0
    """
    votes = {name: Votes(*given) for name, given in protocols.items()}
    controls = {
        "protocol": menu("Scored on", votes, width=240),
        "s_weight": steps("Weight of S", 1, WEIGHTS, width=280),
        "v_weight": steps("Weight of V", 1, WEIGHTS, width=280),
    }
    return Explorer(
        controls, lambda protocol, **weights: votes[protocol].count(**weights), _draw, describe
    )
