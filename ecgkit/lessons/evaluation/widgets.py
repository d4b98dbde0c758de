"""Lesson 04's widget."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.explorer import Explorer, menu, steps
from ecgkit.views.scores import describe, draw_bars, draw_confusion
from ecgkit.views.style import fix_margins, new_figure

WEIGHTS = (0, 0.25, 0.5, 1, 2, 4, 8, 16)


def weighted_result(
    labels: np.ndarray, votes: np.ndarray, s_weight: float, v_weight: float
) -> Confusion:
    """Score the class with the most votes, once those for S and V are multiplied."""
    winners = (votes * [1, s_weight, v_weight]).argmax(axis=1)
    return confusion(labels, np.array(INTER_CLASSES)[winners], INTER_CLASSES)


def _draw(result: Confusion) -> Figure:
    figure, (left, middle, right) = new_figure(1, 3, size=(9, 3), width_ratios=(4, 3, 3))
    draw_confusion(left, result)
    left.set_title(f"Accuracy {result.accuracy:.1f}%", fontsize=11)
    draw_bars(middle, result.sensitivity, "Se: beats found")
    draw_bars(right, result.positive_predictivity, "+P: calls that were right")
    return fix_margins(figure, left=0.55, wspace=0.32)


def protocol_explorer(protocols: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Explorer:
    """Reweigh votes. Each protocol gives true labels, and a column of votes for N, S and V."""
    own = {name: (np.array(labels), np.array(votes)) for name, (labels, votes) in protocols.items()}
    controls = {
        "protocol": menu("Scored on", own),
        "s_weight": steps("Weight of S", 1, WEIGHTS),
        "v_weight": steps("Weight of V", 1, WEIGHTS),
    }
    return Explorer(
        controls,
        lambda protocol, **weights: weighted_result(*own[protocol], **weights),
        _draw,
        describe,
    )
