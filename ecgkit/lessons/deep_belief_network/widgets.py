"""Lesson 08's widget."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, random_split, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.deep_belief_network.figures import draw_weights
from ecgkit.models import DBN
from ecgkit.views.explorer import Explorer, steps
from ecgkit.views.scores import describe, draw_bars
from ecgkit.views.style import new_figure

EVERY = 5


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
        draw_weights(left, trial.time, trial.network.rbms_[0].weights_, "After pretraining")
    else:
        left.text(0.5, 0.5, "No pretraining:\na random start", ha="center", va="center")
        left.set_axis_off()
    draw_weights(middle, trial.time, trial.network.layers_[0].weights, "After fine-tuning")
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
