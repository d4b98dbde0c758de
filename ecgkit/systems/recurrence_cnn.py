"""Mathunjwa et al. (2021): recurrence plots of two seconds into two convolutional networks.

The first finds noise and ventricular flutter or fibrillation, and the second sorts what is left.
"""

from __future__ import annotations

from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex, Beats
from ecgkit.beats.sources import DatabaseRecord
from ecgkit.data import Record, load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.records import NOISE_RECORDS
from ecgkit.data.source import locate
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.models.convnet import ConvNet
from ecgkit.models.mlp import MLP
from ecgkit.models.pretrained import PretrainedFeatures, transfer_installed
from ecgkit.models.thinning import Thinned, thin
from ecgkit.models.two_stage import ONWARD, TwoStage
from ecgkit.systems.convolutional import Convolutional
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Tuning, epoch_tuning

__all__ = ["CLASSES", "load_windows"]

CLASSES = ("noise", "VF", "N", "AF", "APC", "PVC")
EARLY = CLASSES[:2]
FS = 360
WINDOW = (FS, FS)
BLOCK = 10 * FS
FOLDS = 5
TESTED_PER_CLASS = 1000


def load_windows(per_class: int, seed: int = 0) -> tuple[Beats, Beats]:
    """Load two-second windows of the six classes of Mathunjwa et al. (2021), from mitdb and nstdb.

    Neighbouring windows overlap, so a random split would test on samples that it trained on.
    Instead every fifth ten seconds of a record are held out, and no window crosses a border.

    Parameters
    ----------
    per_class
        The largest number of training windows of each class. The test set does not depend on it.
    seed
        The seed of the split and of the sample.

    Returns
    -------
    train, test : Beats
        Windows of 720 samples in mV. Their labels are among `CLASSES`.

    Examples
    --------
    >>> from ecgkit.systems.recurrence_cnn import load_windows
    >>> train, test = load_windows(per_class=10)
    >>> train.x.shape[1], train.counts()["N"]
    (720, 10)
    """
    system = RecurrenceCNN(per_class=per_class, random_state=seed)
    train, test = system.task(seed)
    return system.cut(system.draw(train)), system.cut(test)


def _centres(record: Record) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the class of every window of a record."""
    if record.name in NOISE_RECORDS:
        # On the largest swing, as a beat's window is. Else the position alone would betray noise.
        length = sum(WINDOW)
        pieces = record.signal[: len(record.signal) // length * length].reshape(-1, length)
        swings = np.abs(pieces - np.median(pieces, axis=1, keepdims=True))
        return length * np.arange(len(pieces)) + swings.argmax(axis=1), np.full(
            len(pieces), "noise"
        )
    samples, symbols = record.samples, record.symbols
    start, end = record.rhythm_at(samples - FS), record.rhythm_at(samples + FS)
    rhythm = np.where(start == end, start, "")
    cases = {
        "VF": (symbols == "!") & (rhythm == "(VFL"),
        "N": (symbols == "N") & (rhythm == "(N"),
        "AF": (symbols == "N") & (rhythm == "(AFIB"),
        "APC": symbols == "A",
        "PVC": symbols == "V",
    }
    labels = np.select(list(cases.values()), list(cases), "")
    return samples[labels != ""], labels[labels != ""]


def _held_out(samples: np.ndarray, fold: int) -> np.ndarray:
    return np.asarray(samples // BLOCK % FOLDS == fold)


def _source(name: str) -> DatabaseRecord:
    return DatabaseRecord(name, "nstdb" if name in NOISE_RECORDS else "mitdb")


def _find_windows(seed: int) -> Arrays:
    rng, parts = np.random.default_rng(seed), []
    for name in track([*record_names(), *NOISE_RECORDS], "Finding two-second windows"):
        record = load_record(name, _source(name).database)
        centres, labels = _centres(record)
        first, last, fold = centres - WINDOW[0], centres + WINDOW[1] - 1, int(rng.integers(FOLDS))
        tested = _held_out(first, fold)
        whole = (tested == _held_out(last, fold)) & (first >= 0) & (last < len(record.signal))
        parts.append((np.full(whole.sum(), name), centres[whole], labels[whole], tested[whole]))
    columns = map(np.concatenate, zip(*parts, strict=True))
    return dict(zip(("records", "samples", "labels", "tested"), columns, strict=True))


class RecurrenceCNN(Convolutional):
    """Recurrence plots of two seconds, read by one convolutional network or by two in a row."""

    name = "recurrence-cnn"
    citation = "Mathunjwa et al. (2021), as Atiea and Refaat (2022) report it."
    classes = CLASSES
    paper = {"intra": {"correct_priors": False}}
    quick = {"per_class": 1000, "epochs": 6}
    published = {(name, "intra"): 98.41}
    caveats = {"intra": "the second stage alone (the first: 95.3), on other databases"}

    before_ms: float = 1000.0
    after_ms: float = 1000.0
    per_class: int = 6000
    network: str = knob(
        "scratch",
        "Train a small network, or a head on a pretrained ResNet-18 (the extra `transfer`).",
        ("scratch", "resnet18"),
    )

    @classmethod
    def settings(cls, variant: str | None, protocol: str | None, size: str) -> dict[str, Any]:
        pretrained = {"network": "resnet18"} if protocol and transfer_installed() else {}
        return super().settings(variant, protocol, size) | pretrained

    def features(self) -> Pipeline | None:
        if self.network == "scratch":
            return None
        return make_pipeline(PretrainedFeatures(RecurrencePlot()), StandardScaler(copy=False))

    def classifier(self) -> ConvNet | MLP:
        if self.network == "scratch":
            return ConvNet(RecurrencePlot(), **self.network_options)
        return MLP(
            128,
            epochs=2 * self.epochs,
            learning_rate=1e-3,
            weight_decay=1e-4,
            random_state=self.random_state,
        )

    def both_stages(self, classifier: Any) -> TwoStage:
        """Two copies of the classifier. The first takes out noise and fibrillation."""
        return TwoStage(Thinned(classifier, self.per_class, self.random_state), classifier, EARLY)

    @property
    def _has_two_stages(self) -> bool:
        """Beats of the AAMI classes hold nothing for the first stage to find."""
        return bool(np.isin(EARLY, self.classes_).any())

    def fit_classifier(self, classifier: Any, x: Any, labels: Any, train: Any) -> Self:
        whole = self.both_stages(classifier) if self._has_two_stages else classifier
        return super().fit_classifier(whole, x, labels, train)

    def class_scores(self, x: np.ndarray) -> np.ndarray:
        if not self._has_two_stages:
            return super().class_scores(x)
        first, second = self.classifier_.first_, self.classifier_.second_
        shares, scores = first.predict_proba(x), np.zeros((len(x), len(self.classes_)))
        is_early = first.classes_ != ONWARD
        scores[:, first.classes_[is_early]] = shares[:, is_early]
        scores[:, ~np.isin(self.classes_, EARLY)] = shares[:, ~is_early] * second.predict_proba(x)
        return scores

    def decide(self, scores: np.ndarray) -> np.ndarray:
        is_early = np.isin(self.classes_, EARLY)
        stops = (scores * is_early).max(axis=1) > (scores * ~is_early).sum(axis=1)
        return super().decide(scores * (is_early == stops[:, None]))

    def measure(self, test: BeatIndex, predicted: np.ndarray) -> dict[str, Any]:
        if not self._has_two_stages:
            return {"network": self.network}
        first, second = self.classifier_.stage_scores(self.describe(self.cut(test)), test.labels)
        scores = {"stage_1_accuracy": 100 * first, "stage_2_accuracy": 100 * second}
        return {"network": self.network, **scores}

    @classmethod
    def task(cls, seed: int = 0, **_: Any) -> tuple[BeatIndex, BeatIndex]:
        locate("mitdb", record_names())
        locate("nstdb", NOISE_RECORDS)
        found = cached_arrays("recurrence-windows", {"seed": seed}, partial(_find_windows, seed))
        windows = BeatIndex.at(found["records"], found["samples"], found["labels"], source=_source)
        test = windows[found["tested"]]
        return windows[~found["tested"]], test[thin(test.labels, TESTED_PER_CLASS, seed)]

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return epoch_tuning(size, network="scratch")
