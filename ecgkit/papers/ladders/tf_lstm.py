"""The review's `tf-lstm`: instantaneous frequency and spectral entropy, read by an LSTM."""

from typing import Any

import numpy as np

from ecgkit.beats import random_split
from ecgkit.beats.strips import STRIP_CLASSES, Strips, load_strips
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features.moments import TimeFrequencyMoments, moments
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial
from ecgkit.papers.review import tf_lstm as system

# Hz. A ventricular beat has its power lower down than a normal one.
BAND_EDGES = (0, 3, 7, 14, 25)


def _one_person_each(strips: Strips) -> Strips:
    """For each rhythm, the strips of the record that has most of it."""
    kept = np.zeros(len(strips), dtype=bool)
    for label in np.unique(strips.labels):
        names, counts = np.unique(strips.records[strips.labels == label], return_counts=True)
        kept |= (strips.labels == label) & (strips.records == names[counts.argmax()])
    return strips[kept]


def score(
    trial: Trial,
    *,
    width: int = 96,
    per_class: int = 4000,
    hidden: tuple[int, ...] = (64, 64),
    bands: bool = False,
    bidirectional: bool = False,
    one_person: bool = False,
) -> Confusion:
    strips: Any = _one_person_each(load_strips()) if one_person else load_strips()
    train, held = trial.sides(*random_split(strips, system.TEST_SHARE, trial.draw))
    if not trial.is_full:
        per_class, hidden = system.PER_CLASS["quick"], system.HIDDEN["quick"]
    frames = TimeFrequencyMoments(width, fs=train.fs)

    def describe(x: np.ndarray) -> np.ndarray:
        frequencies, _, power = frames.spectrogram(x)
        columns = list(moments(frequencies, power))
        if bands:
            by_band = np.add.reduceat(power, np.searchsorted(frequencies, BAND_EDGES), axis=-1)
            columns += list(np.moveaxis(by_band**0.25, -1, 0))
        return np.stack(columns, axis=-1).astype(np.float32).reshape(len(x), -1)

    rows, moves = system.balanced_copies(train, per_class, np.random.default_rng(trial.seed))
    parts = np.array_split(np.arange(len(rows)), len(rows) // 200)
    x = np.vstack([describe(system.moved(train.x[rows[part]], moves[part])) for part in parts])
    network = LSTMClassifier(
        hidden,
        channels=system.FRAMES_A_STEP * (2 + bands * len(BAND_EDGES)),
        bidirectional=bidirectional,
        epochs=system.EPOCHS[trial.size],
        random_state=trial.seed,
    )
    predicted = network.fit(x, train.labels[rows]).predict(describe(held.x))
    return confusion(held.labels, predicted, STRIP_CLASSES)


STUDY = Study(
    title="`tf-lstm`, on real rhythms",
    experiment="review",
    run="tf-lstm",
    score=score,
    as_published={"width": 96, "per_class": 4000},
    passed_over={"width": (48,), "per_class": (2000,)},
    improvements=(
        Step("bands", "Power in five bands; half the copies", {"bands": True, "per_class": 2000}),
        Step(
            "improved",
            "32 units each way, not 64 one way",
            {"bidirectional": True, "hidden": (32, 32)},
        ),
    ),
    reasons=(Step("one-person", "Each rhythm from one person", {"one_person": True}),),
)
