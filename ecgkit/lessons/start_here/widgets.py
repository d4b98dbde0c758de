"""Lesson 00's widget."""

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, load_beats, patient_split, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.explorer import Explorer, steps
from ecgkit.views.scores import describe, plot_scores

WEIGHTS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)


def _features(beats: Beats) -> np.ndarray:
    """How early a beat is, how long the pause after it, and a coarse outline of its spike."""
    return np.column_stack([np.log(beats.rr[:, :2] / beats.rr[:, 2:3]), beats.x[:, ::8]])


def first_slider() -> Explorer:
    """Train a small classifier on some patients, and show what it finds in others."""
    train, test = patient_split(load_beats(window="qrs", scaling="zscore"))
    drawn = subsample(train, 4000)
    # Weights give the drawn beats their true shares again.
    shares = {label: train.counts()[label] / count for label, count in drawn.counts().items()}
    model = make_pipeline(StandardScaler(), LogisticRegression(class_weight=shares, max_iter=500))
    probabilities = model.fit(_features(drawn), drawn.labels).predict_proba(_features(test))
    labels, classes = test.labels, model.classes_

    def compute(weight: float) -> Confusion:
        weighted = probabilities * np.where(classes == "N", 1, weight)
        return confusion(labels, classes[weighted.argmax(axis=1)])

    control = steps("Weight of rare beats", 1, [(f"× {weight:g}", weight) for weight in WEIGHTS])
    return Explorer({"weight": control}, compute, plot_scores, describe)
