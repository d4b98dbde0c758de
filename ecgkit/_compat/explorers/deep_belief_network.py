"""Lesson 08's widget."""

from dataclasses import dataclass

import numpy as np
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, random_split, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.deep_belief_network.figures import weights_panel
from ecgkit.models import DBN
from ecgkit.views.charts import (
    Axis,
    Panel,
    Scene,
    Texts,
)
from ecgkit.views.controls import steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import (
    describe,
    score_panel,
)

EVERY = 5


@dataclass(frozen=True, eq=False)
class Trial:
    """A fitted network, the time of each of its inputs, and its score on validation beats."""

    network: DBN
    time: np.ndarray
    beats: int
    result: Confusion


def _draw(trial: Trial) -> Scene:
    network, unused = trial.network, Axis(ticks=())
    tuned = network.layers_[0].weights
    if network.rbms_:
        before = weights_panel(trial.time, network.rbms_[0].weights_, "After pretraining", tuned)
    else:
        before = Panel([Texts([0], [0], ["A random start"])], "No pretraining", unused, unused)
    after = weights_panel(trial.time, tuned, "After fine-tuning", tuned)
    scores = score_panel(trial.result.sensitivity, "Se on validation beats")
    return Scene([before, after, scores], height=290)


def pretraining_explorer(train: Beats) -> Explorer:
    """Explore what pretraining does for a small deep belief network (DBN).

    One DBN learns all classes from every fifth sample of each beat. The widget shows its
    first-layer weights after pretraining and after fine-tuning, and each class's sensitivity. The
    widget trains once when it is made, and again when you press Train with new settings.

    Parameters
    ----------
    train
        Labelled beats. A random quarter of them is held out for validation.

    Returns
    -------
    Explorer
        The widget. Its controls are `pretrain_epochs` (0 means no pretraining), `gibbs_steps` (the
        steps of Gibbs sampling in contrastive divergence) and `per_class` (the largest number of
        training beats of each class).
    """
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
