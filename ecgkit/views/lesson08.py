"""Lesson 08: what an RBM learns, and what pretraining is worth."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, random_split, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import DBN
from ecgkit.views.explorer import Explorer, steps
from ecgkit.views.scores import describe, draw_bars
from ecgkit.views.style import FADED, INK, new_figure

__all__ = ["plot_weights", "pretraining_explorer"]

EVERY = 5
UNITS_SHOWN = 6


def _draw_weights(ax: Axes, time: np.ndarray, weights: np.ndarray, title: str) -> None:
    strongest = np.argsort(-np.linalg.norm(weights, axis=0))[:UNITS_SHOWN]
    shown = weights[:, strongest] / (1.6 * np.abs(weights[:, strongest]).max())
    places = np.arange(len(strongest))
    ax.hlines(places, time[0], time[-1], color=FADED, linewidth=0.5)
    ax.plot(time, shown + places, color=INK, linewidth=1)
    ax.set_yticks(places, strongest)
    ax.set(xlabel="time from R (s)", ylabel="hidden unit")
    ax.set_title(title, fontsize=11)


def plot_weights(time: np.ndarray, weights: dict[str, np.ndarray]) -> Figure:
    """For each named matrix, the weights of its strongest hidden units, drawn as waveforms."""
    figure, axes = new_figure(1, len(weights), size=(9, 3.2), squeeze=False)
    for ax, (title, matrix) in zip(axes[0], weights.items(), strict=True):
        _draw_weights(ax, time, matrix, title)
    return figure


@dataclass(frozen=True, eq=False)
class Trial:
    """A fitted network, the time of each of its inputs, and its score on validation beats."""

    network: DBN
    time: np.ndarray
    beats: int
    result: Confusion


def _draw(trial: Trial) -> Figure:
    figure, (left, middle, right) = new_figure(1, 3, size=(9, 3.3))
    if trial.network.rbms_:
        _draw_weights(left, trial.time, trial.network.rbms_[0].weights_, "After pretraining")
    else:
        left.text(0.5, 0.5, "No pretraining:\na random start", ha="center", va="center")
        left.set_axis_off()
    _draw_weights(middle, trial.time, trial.network.layers_[0].weights, "After fine-tuning")
    draw_bars(right, trial.result.sensitivity, "Se on validation beats")
    return figure


def pretraining_explorer(train: Beats) -> Explorer:
    """Train one small DBN for all classes, and score it on a held-out quarter of `train`."""
    pool, validation = random_split(train, test_share=0.25)

    def compute(pretrain_epochs: int, gibbs_steps: int, per_class: int) -> Trial:
        beats = subsample(pool, per_class)
        scaler = StandardScaler().fit(beats.x[:, ::EVERY])
        network = DBN((80, 60), pretrain_epochs=pretrain_epochs, gibbs_steps=gibbs_steps)
        network.fit(scaler.transform(beats.x[:, ::EVERY]), beats.labels)
        predicted = network.predict(scaler.transform(validation.x[:, ::EVERY]))
        result = confusion(validation.labels, predicted)
        return Trial(network, beats.time[::EVERY], len(beats), result)

    controls = {
        "pretrain_epochs": steps("Pretraining epochs", 5, (0, 1, 5, 10, 20)),
        "gibbs_steps": steps("Gibbs steps", 1, (1, 2, 5)),
        "per_class": steps("Beats per class", 1000, (10, 30, 100, 300, 1000)),
    }
    return Explorer(
        controls,
        compute,
        _draw,
        lambda trial: f"Trained on {trial.beats:,} beats. {describe(trial.result)}",
        button="Train",
    )
