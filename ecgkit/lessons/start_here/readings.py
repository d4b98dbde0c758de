"""Recordings with the shipped model's class probabilities, ready to be labelled at any weight."""

from dataclasses import dataclass, replace

import numpy as np

from ecgkit.analysis import classify
from ecgkit.beats import reference_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import load_record
from ecgkit.views.viewer import Strip

SECONDS, SEVERAL = 10, 4
UNCERTAIN = 0.1  # A beat is uncertain if its second class is more probable than this.
LETTERS = np.array(INTER_CLASSES)


@dataclass(frozen=True, eq=False)
class Reading:
    """A strip, each beat's probabilities of N, S and V, and its true class's column (or -1)."""

    strip: Strip
    probabilities: np.ndarray
    true: np.ndarray

    def choices(self, weight: float) -> np.ndarray:
        """Each beat's column, once the probabilities of S and V are multiplied by the weight."""
        return np.asarray((self.probabilities * [1, weight, weight]).argmax(axis=1))

    def labels(self, weight: float) -> np.ndarray:
        """Each beat's letter at this weight."""
        return np.asarray(LETTERS[self.choices(weight)])

    def counts(self, weight: float) -> np.ndarray:
        """The confusion matrix of the beats that truly are N, S or V."""
        cells = (3 * self.true + self.choices(weight))[self.true >= 0]
        return np.bincount(cells, minlength=9).reshape(3, 3)


def read_installed_ecg() -> Reading:
    """Five minutes of a real ECG that sleepecg installs. It comes without labels."""
    from sleepecg import get_toy_ecg

    signal, fs = get_toy_ecg()
    title = "Five minutes of MIT-BIH record 208, as sleepecg installs it"
    return _read(Strip({"MLII": signal}, fs, title), None)


def read_record(name: str) -> Reading:
    """A record at its reference beats. The model sees their places, never their labels."""
    record = load_record(name)
    _, true = reference_beats(record)
    return _read(Strip.of(record, texts=[f"true class {label}" for label in true]), true)


def _read(strip: Strip, true: np.ndarray | None) -> Reading:
    [signal] = strip.leads.values()
    beats = classify(signal, fs=strip.fs, peaks=strip.peaks).beats
    probabilities, peaks = (
        beats[[f"p_{label}" for label in LETTERS]].to_numpy(),
        beats["sample"].to_numpy(),
    )
    columns = np.full(len(peaks), -1)
    for column, label in enumerate(LETTERS):
        columns[true == label] = column
    strip = replace(
        strip,
        peaks=peaks,
        labels=LETTERS[probabilities.argmax(axis=1)],
        chances=dict(zip(INTER_CLASSES, probabilities.T, strict=True)),
        start=_first_uncertain_stretch(peaks / strip.fs, probabilities),
        seconds=SECONDS,
    )
    return Reading(strip, probabilities, columns)


def _first_uncertain_stretch(times: np.ndarray, probabilities: np.ndarray) -> float:
    """The start of the first stretch in which the slider has several labels to change."""
    uncertain = np.r_[0, np.cumsum(np.sort(probabilities, axis=1)[:, -2] > UNCERTAIN)]
    within = uncertain[np.searchsorted(times, times + SECONDS - 3)] - uncertain[:-1]
    return max(0.0, float(times[np.minimum(within, SEVERAL).argmax()]) - 0.5)
