"""Yildirim (2018): a three-level wavelet sequence, read by a deep bidirectional LSTM.

`docs/results/review-recurrent.md` says which settings are ours.
"""

import time
from dataclasses import replace

import numpy as np
from sklearn.pipeline import Pipeline

from ecgkit.beats import Beats, load_beats, patient_split, random_split, subsample
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import prepare
from ecgkit.errors import require_choice
from ecgkit.features.wavelet_sequence import WaveletSequence
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.sizes import stored_numbers
from ecgkit.settings import chosen_size

__all__ = ["load_split", "pipeline"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
WINDOW = (140, 140)
# Normal, left and right bundle branch block, ventricular premature and paced, by symbol.
CLASS_OF = {"N": "N", "L": "L", "R": "R", "V": "V", "/": "P"}
CLASSES = {"intra": tuple(CLASS_OF.values()), "inter": INTER_CLASSES}
PER_CLASS = {"quick": 1500, "full": 20_000}
HIDDEN = {"quick": (16, 16), "full": (32, 32)}
EPOCHS = {"quick": 6, "full": 6}


def _beats() -> Beats:
    prepare("mitdb")
    return load_beats(window=WINDOW, filter="baseline")


def warm_cache() -> None:
    _beats()


def load_split(protocol: str, size: str | None = None, seed: int = 0) -> tuple[Beats, Beats]:
    """Training and test beats in mV. "intra" is a random 80/20 of the paper's five beat types."""
    require_choice("protocol", protocol, PROTOCOLS)
    per_class, beats = PER_CLASS[chosen_size(size)], _beats()
    if protocol == "inter":
        train, test = patient_split(beats)
    else:
        beats = beats[np.isin(beats.symbols, list(CLASS_OF))]
        labels = np.array([CLASS_OF[symbol] for symbol in beats.symbols])
        train, test = random_split(replace(beats, labels=labels), seed=seed)
    return subsample(train, per_class, seed), test


def pipeline(size: str | None = None, seed: int = 0) -> Pipeline:
    """The unfitted system, with the steps "wavelets" and "lstm"."""
    size = chosen_size(size)
    network = LSTMClassifier(
        HIDDEN[size], channels=8, bidirectional=True, epochs=EPOCHS[size], random_state=seed
    )
    return Pipeline([("wavelets", WaveletSequence(levels=3)), ("lstm", network)])


def run(protocol: str, size: str, seed: int) -> Outcome:
    train, test = load_split(protocol, size, seed)
    started = time.perf_counter()
    model = pipeline(size, seed).fit(train.x, train.labels)
    seconds = time.perf_counter() - started
    predicted, numbers = model.predict(test.x), stored_numbers(model)
    return Outcome(test.labels, predicted, test.records, CLASSES[protocol], seconds, numbers)
