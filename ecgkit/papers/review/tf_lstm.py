"""Kłosowski et al. (2020): instantaneous frequency and spectral entropy, read by an LSTM.

Their signals came from a hardware simulator. Ours are strips of mitdb in the same six rhythms.
`docs/results/review-recurrent.md` says which settings are ours.
"""

import time
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline

from ecgkit.beats import random_split
from ecgkit.beats.strips import STRIP_CLASSES, Strips, load_strips
from ecgkit.errors import require_choice
from ecgkit.features.moments import TimeFrequencyMoments
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.sizes import stored_numbers
from ecgkit.settings import chosen_size

__all__ = ["fit", "load_split"]

PROTOCOLS = ("intra",)
VERSION = 1
TEST_SHARE = 1 / 3  # A fifth would leave ventricular tachycardia a handful of test strips.
FRAMES_A_STEP = 3
PER_CLASS = {"quick": 1500, "full": 4000}
HIDDEN = {"quick": (48,), "full": (64, 64)}
EPOCHS = {"quick": 10, "full": 10}
STRETCH = 0.04  # Less than the gaps between the classes' heart rates.


def warm_cache() -> None:
    load_strips()


def load_split(seed: int = 0) -> tuple[Strips, Strips]:
    """Training and test strips, split at random within each class."""
    strips: Any = load_strips()
    split: Any = random_split(strips, TEST_SHARE, seed)
    return split[0], split[1]


def balanced_copies(
    train: Strips, per_class: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of `train`, each class equally often, and for each a shift and a stretch in time."""
    own = [np.flatnonzero(train.labels == label) for label in np.unique(train.labels)]
    rows = np.concatenate([np.resize(rng.permutation(each), per_class) for each in own])
    return rows, rng.uniform(-1, 1, (len(rows), 2))


def moved(strips: np.ndarray, moves: np.ndarray) -> np.ndarray:
    samples = np.arange(strips.shape[1])
    middle = samples.mean()
    places = middle + (samples - middle) * (1 + STRETCH * moves[:, :1]) + 90 * moves[:, 1:]
    return np.array([np.interp(at, samples, x, 0, 0) for at, x in zip(places, strips, strict=True)])


def fit(train: Strips, size: str | None = None, seed: int = 0) -> Pipeline:
    """The fitted pipeline, with the steps "moments" and "lstm"."""
    size = chosen_size(size)
    features = TimeFrequencyMoments(fs=train.fs).fit(train.x)
    rows, moves = balanced_copies(train, PER_CLASS[size], np.random.default_rng(seed))
    parts = np.array_split(np.arange(len(rows)), len(rows) // 200)
    x = [features.transform(moved(train.x[rows[part]], moves[part])) for part in parts]
    network = LSTMClassifier(
        HIDDEN[size], channels=2 * FRAMES_A_STEP, epochs=EPOCHS[size], random_state=seed
    )
    network.fit(np.concatenate(x), train.labels[rows])
    return Pipeline([("moments", features), ("lstm", network)])


def run(protocol: str, size: str, seed: int) -> Outcome:
    require_choice("protocol", protocol, PROTOCOLS)
    train, test = load_split(seed)
    started = time.perf_counter()
    model = fit(train, size, seed)
    seconds = time.perf_counter() - started
    predicted, numbers = model.predict(test.x), stored_numbers(model)
    return Outcome(test.labels, predicted, test.records, STRIP_CLASSES, seconds, numbers)
