"""Nurmaini et al. (2020): a denoising autoencoder, an autoencoder, then a deep classifier.

`docs/results/dae.md` says which settings are the paper's, and how the others were chosen.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import BeatIndex, Beats, add_noise, draw_noise, random_split, scale, snr
from ecgkit.beats.pairs import PAIR_CLASSES, Pairs, load_pairs
from ecgkit.beats.sources import Cut, DatabaseRecord
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, confusion, labelled
from ecgkit.evaluation.metrics import percent
from ecgkit.features.own_recording import timing
from ecgkit.models import MLP, DenoisingAutoencoder
from ecgkit.systems.improvable import Improvable
from ecgkit.systems.knobs import ALL, knob
from ecgkit.systems.studies import Ablation, Step, Tuning

__all__ = ["Networks", "compare_denoisers", "load_split"]


class Schedule(NamedTuple):
    epochs: int
    batch_size: int
    learning_rate: float


CLASSES = tuple(PAIR_CLASSES.values())
# The denoiser's hidden units and the size of the code: the paper's Tables 2 and 7.
MODELS = {
    "model-1": (252, 126),
    "model-2": (252, 63),
    "model-3": (252, 32),
    "model-4": (126, 126),
    "model-5": (126, 63),
    "model-6": (126, 32),
    "no-ae": (252, 0),
}
LAYERS_BEFORE_CODE = (126, 63)
CLASSIFIER_HIDDEN = (100,) * 5
# How the denoiser, the autoencoder and the classifier train.
SCHEDULES = {
    "brief": (Schedule(12, 128, 4e-3), Schedule(5, 128, 3e-3), Schedule(8, 128, 2e-3)),
    "quick": (Schedule(80, 128, 3e-3), Schedule(20, 128, 2e-3), Schedule(30, 128, 1e-3)),
    "full": (Schedule(400, 64, 1e-3), Schedule(200, 32, 1e-3), Schedule(200, 48, 1e-4)),
}
AUGMENTED_SCHEDULES = {
    "brief": (Schedule(2, 128, 2e-3), Schedule(1, 128, 2e-3), Schedule(2, 128, 2e-3)),
    "quick": (Schedule(10, 128, 2e-3), Schedule(1, 128, 2e-3), Schedule(8, 128, 2e-3)),
    "full": (Schedule(10, 128, 1.5e-3), Schedule(2, 128, 2e-3), Schedule(10, 128, 2e-3)),
}
PAPER_DECIBELS, NO_NOISE = -6.0, 60.0
# The SNR of each copy of a training beat, by turns. None leaves the copy clean.
COPY_DECIBELS = (None, -16, -12, -18, None, -16, -14, -16)
DECIBELS = (-24.0, -12, -6, 0, 6, 12, 24, NO_NOISE)


@dataclass(frozen=True, eq=False, repr=False)
class Networks:
    """The trained networks of the system "dae". They take arrays of beats that are scaled to 0..1.

    Attributes
    ----------
    denoiser
        The fitted denoising autoencoder.
    classifier
        The fitted pipeline that labels the denoiser's output.

    Examples
    --------
    >>> from ecgkit.systems import get_system
    >>> from ecgkit.systems.dae import Networks, load_split
    >>> train, test = load_split()
    >>> networks = get_system("dae", size="quick", per_class=20).fit(train).networks()
    >>> isinstance(networks, Networks), networks.predict(test.inputs[:5]).shape
    (True, (5,))
    """

    denoiser: DenoisingAutoencoder
    classifier: Pipeline

    @property
    def classes(self) -> list[str]:
        """The label of each column of `predict_proba`."""
        return list(self.classifier.classes_.tolist())

    def predict_proba(self, inputs: np.ndarray) -> np.ndarray:
        """The class probabilities of noisy beats that are scaled to 0..1."""
        return np.asarray(self.classifier.predict_proba(self.denoiser.transform(inputs)))

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        """The most probable class of each beat."""
        return np.asarray(self.classifier.predict(self.denoiser.transform(inputs)))

    def score(self, pairs: Pairs) -> Confusion:
        """Label the noisy side of the pairs."""
        return confusion(pairs.labels, self.predict(pairs.inputs), CLASSES)


def load_split(seed: int = 0, filter: str = "none") -> tuple[Pairs, Pairs]:
    """Load the beats of Nurmaini et al. (2020), each noisy and clean, split 90/10 in each class.

    Parameters
    ----------
    seed
        The seed of the split.
    filter
        A filter of `load_beats`, which is applied to the noisy signal.

    Returns
    -------
    train, test : Pairs
        Records 118 and 119 of nstdb, at -6 dB and at 24 dB.

    Examples
    --------
    >>> from ecgkit.systems.dae import load_split
    >>> train, test = load_split()
    >>> train.inputs.shape[1], train.targets.shape[1]
    (252, 252)
    """
    pairs = load_pairs(filter)
    noisy, clean = (random_split(side, 0.1, seed) for side in (pairs.noisy, pairs.clean))
    return Pairs(noisy[0], clean[0]), Pairs(noisy[1], clean[1])


def compare_denoisers(estimates: Mapping[str, np.ndarray], pairs: Pairs) -> pd.DataFrame:
    """Measure the signal-to-noise ratio (SNR) of several estimates of the clean beats.

    Parameters
    ----------
    estimates
        By name, an estimate of `pairs.targets`.
    pairs
        The beats, from `load_split`.

    Returns
    -------
    pandas.DataFrame
        A row for each estimate, in dB: pooled, as the mean of the beats' SNRs, and pooled over the
        beats with and without added noise. Without any error the SNR is infinite.

    Examples
    --------
    >>> from ecgkit.systems.dae import compare_denoisers, load_split
    >>> _, test = load_split()
    >>> compare_denoisers({"nothing": test.inputs}, test).columns.tolist()
    ['pooled', 'mean of beats', 'noisy beats', 'clean beats']
    """
    rows = {name: _snrs(one, pairs.targets, pairs.is_noisy) for name, one in estimates.items()}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))


def _snrs(estimate: np.ndarray, targets: np.ndarray, noisy: np.ndarray) -> dict[str, float]:
    return {
        "pooled": snr(targets, estimate),
        "mean of beats": snr(targets, estimate, pooled=False),
        "noisy beats": snr(targets[noisy], estimate[noisy]),
        "clean beats": snr(targets[~noisy], estimate[~noisy]),
    }


# Where a result's `extras` hold the columns of `compare_denoisers`.
SNR_KEYS = {
    "pooled": "snr_db",
    "mean of beats": "snr_db_mean_of_beats",
    "noisy beats": "snr_db_noisy",
    "clean beats": "snr_db_clean",
}

ABLATION = Ablation(
    title="Denoising autoencoder chain",
    variant="model-1",
    as_published={"denoiser_rate": 0.001, "standardise": False},
    passed_over={"standardise": (True,), "denoiser_rate": (0.0003, 0.003)},
    improvements=(
        Step(
            "augmented",
            "Added noise, and a deeper denoiser",
            {"augment": True, "copies": 48, "denoiser_rate": 0, "standardise": True},
        ),
        Step(
            "second-lead",
            "Both leads, from 700 ms before the beat",
            {"second_lead": True, "before_ms": 700},
            headline="without RR intervals",
        ),
        Step(
            "improved",
            "RR ratios from the annotations",
            {"timing": True},
            headline="with annotated RR intervals",
        ),
    ),
    reasons=(
        Step(
            "denoiser-leak", "The denoiser sees the test beats", protocol={"leak_pretraining": True}
        ),
        Step(
            "choice-leak",
            "The best of models 1 to 3 on the test set",
            best_of=({}, {"code_size": 63}, {"code_size": 32}),
        ),
    ),
    quick={"schedule": "quick", "copies": 16},
    averaged=5,
    other_reading=("one-against-rest", 99.34),
)


class DenoisingChain(Improvable):
    """A denoising autoencoder, an autoencoder, and then a deep neural network."""

    name = experiment = "dae"
    citation = "Nurmaini et al. (2020)."
    classes = CLASSES
    paper = {"intra": {"per_class": ALL}}
    quick = {"schedule": "quick", "copies": 16}
    variants = {
        **{
            name: {"denoiser_units": units, "code_size": code}
            for name, (units, code) in MODELS.items()
        },
        "augmented": {"augment": True},
    }
    # Model 1 is counted from Table 6. Tables 4 and 7 print one-vs-rest averages over five classes,
    # turned here into plain accuracy: 100 - 5 * (100 - average) / 2.
    published = {
        ("model-1", "intra"): 98.36,
        ("model-2", "intra"): 97.65,
        ("model-3", "intra"): 97.65,
        ("model-4", "intra"): 97.43,
        ("model-5", "intra"): 95.55,
        ("model-6", "intra"): 96.03,
        ("no-ae", "intra"): 92.38,
    }
    ablations = {"dae": ABLATION}

    before_ms: float = 250.0
    after_ms: float = 450.0
    scaling: str = "minmax"
    per_class: int = 1500  # About as many beats as the paper trains on.
    train_snr_db: float = knob(
        PAPER_DECIBELS,
        "The SNR of the noise that training adds. 60 adds none.",
        DECIBELS,
        "dB",
        stage="beats",
    )
    test_snr_db: float = knob(
        NO_NOISE,
        "The SNR of noise added to the beats to label. 60 adds none.",
        DECIBELS,
        "dB",
        stage="beats",
    )
    denoise: bool = knob(
        True, "Pass each beat through the denoising autoencoder first.", stage="features"
    )
    denoiser_units: int = knob(
        252, "The denoiser's hidden units.", (16, 63, 126, 252, 504), "units", stage="features"
    )
    denoiser_rate: float = knob(
        0.0,
        "The denoiser's learning rate. 0 keeps the schedule's.",
        (0, 3e-4, 1e-3, 3e-3, 1e-2),
        stage="features",
    )
    code_size: int = knob(
        126,
        "The units of the autoencoder's code. 0 leaves it out.",
        (0, 8, 32, 63, 126),
        "units",
        stage="features",
    )
    standardise: bool = knob(True, "Standardise the classifier's input.")
    augment: bool = knob(
        False, "Train a deeper denoiser on many noisy copies of each beat.", stage="beats"
    )
    copies: int = knob(
        96, "With augment: the copies of each beat.", (1, 8, 16, 48, 96, 200), stage="beats"
    )
    schedule: str = knob("full", "How long the networks train.", tuple(SCHEDULES))

    @property
    def cutting(self) -> Cut:
        return super().cutting._replace(scaling="none")  # Noise is added in mV.

    def cut(self, beats: Any) -> Pairs:
        """The beats in mV, each beside its clean version if the database has one."""
        if isinstance(beats, Pairs):
            super().cut(beats.noisy)
            return beats
        noisy = super().cut(beats)
        if not (isinstance(beats, BeatIndex) and all(one.clean for one in beats.sources)):
            return Pairs(noisy, noisy)
        twins = replace(beats, sources=tuple(one.clean or one for one in beats.sources))
        return Pairs(noisy, super().cut(twins))

    def _leads(self, x: np.ndarray) -> list[np.ndarray]:
        return np.hsplit(x, x.shape[1] // sum(self.window))

    def _scaled(self, x: np.ndarray) -> np.ndarray:
        return np.hstack([scale(lead, self.scaling) for lead in self._leads(x)])

    def _noise(self, count: int, like: np.ndarray, minutes: str = "quiet") -> np.ndarray:
        draw = partial(draw_noise, "em", count, sum(self.window), seed=self.random_state)
        leads = [draw(minutes=minutes, lead=lead) for lead in range(len(self._leads(like)))]
        return np.hstack(leads) if leads[1:] else leads[0]  # A copy could fill a small machine.

    def _mixed(self, x: np.ndarray, noise: np.ndarray, decibels: float) -> np.ndarray:
        by_lead = zip(self._leads(x), self._leads(noise), strict=True)
        return np.hstack([add_noise(*lead, decibels) for lead in by_lead])

    def _with_noise(self, x: np.ndarray, decibels: float, minutes: str = "quiet") -> np.ndarray:
        if decibels >= NO_NOISE:
            return x
        return self._mixed(x, self._noise(len(x), x, minutes), decibels)

    def prepare(self, beats: Any) -> Pairs:
        pairs: Pairs = super().prepare(beats)
        if pairs.noisy is not pairs.clean:
            return pairs
        x = pairs.clean.x.copy()  # There is no noisy twin, so every other beat gets noise.
        x[::2] = self._with_noise(x[::2], self.train_snr_db)
        return Pairs(replace(pairs.clean, x=x), pairs.clean)

    def batches(self, beats: Any) -> Iterator[Pairs]:
        for pairs in super().batches(beats):
            x = self._with_noise(pairs.noisy.x, self.test_snr_db, "noisy")
            yield Pairs(replace(pairs.noisy, x=x), pairs.clean)

    def training_inputs(self, train: Pairs) -> np.ndarray:
        """The scaled noisy beats. With `augment`: copies of the clean ones, with noise added.

        The noisy side is then left out. Both records hold the same noise at the same time, so a
        training beat of one can share its noise with a test beat of the other.
        """
        if not self.augment:
            return self._scaled(train.noisy.x)
        clean, louder = train.clean.x, self.train_snr_db - PAPER_DECIBELS
        inputs = self._noise(self.copies * len(clean), clean)
        for number, rows in enumerate(np.split(inputs, self.copies)):
            decibels = COPY_DECIBELS[number % len(COPY_DECIBELS)]
            if decibels is None or self.train_snr_db >= NO_NOISE:
                rows[:] = self._scaled(clean)
            else:
                rows[:] = self._scaled(self._mixed(clean, rows, decibels + louder))
        return inputs

    def _schedule(self, network: int) -> dict[str, Any]:
        own = (AUGMENTED_SCHEDULES if self.augment else SCHEDULES)[self.schedule][network]
        return own._asdict() | {"random_state": self.random_state}

    def _autoencoder(self, hidden: Any, **options: Any) -> DenoisingAutoencoder:
        activation = "sigmoid" if self.scaling == "minmax" else "linear"
        return DenoisingAutoencoder(hidden, activation=activation, **options)

    def pretrain(self, *parts: Pairs) -> None:
        self.pretrained_ = None
        if not self.denoise:
            return
        train, *others = parts
        inputs, targets = self.training_inputs(train), self._scaled(train.clean.x)
        targets = np.tile(targets, (len(inputs) // len(targets), 1))
        for other in others:
            inputs = np.vstack([inputs, self._scaled(other.noisy.x)])
            targets = np.vstack([targets, self._scaled(other.clean.x)])
        # With that much data, the paper's one hidden layer is what limits the denoiser.
        hidden = (self.denoiser_units,) * (2 if self.augment else 1)
        rate = {"learning_rate": self.denoiser_rate} if self.denoiser_rate else {}
        denoiser = self._autoencoder(hidden, **self._schedule(0) | rate)
        self.pretrained_ = self.fit_or_reuse(denoiser, inputs, clean=targets)

    def fit_after(self, denoiser: DenoisingAutoencoder, beats: Any) -> Self:
        """Like `fit`, but with a denoiser that is trained already."""
        train, self.pretrained_ = self.prepare(beats), denoiser
        return self.fit_classifier(self.classifier(), *self.fit_features(train), train)

    def _denoised(self, inputs: np.ndarray) -> np.ndarray:
        return inputs if self.pretrained_ is None else self.pretrained_.transform(inputs)

    def rows(self, beats: Any) -> np.ndarray:
        return self._denoised(self._scaled(beats.noisy.x))

    def features(self) -> DenoisingAutoencoder | None:
        if not self.code_size:
            return None
        layers = (*(n for n in LAYERS_BEFORE_CODE if n > self.code_size), self.code_size)
        return self._autoencoder(layers, noise=0, output="code", **self._schedule(1))

    def add_timing(self, table: np.ndarray, beats: Any) -> np.ndarray:
        return np.hstack([table, np.tile(timing(beats.clean), (len(table) // len(beats), 1))])

    def fit_features(self, train: Pairs) -> tuple[np.ndarray, np.ndarray]:
        self.features_, table = self.features(), self._denoised(self.training_inputs(train))
        table = table if self.features_ is None else self.features_.fit_transform(table)
        labels = np.resize(train.labels, len(table))
        return self.add_timing(table, train) if self.timing else table, labels

    def classifier(self) -> Pipeline:
        # A code is a new array, and with `augment` a large share of a small machine's memory.
        scaler = StandardScaler(copy=not self.code_size) if self.standardise else "passthrough"
        return make_pipeline(scaler, MLP(CLASSIFIER_HIDDEN, **self._schedule(2)))

    def networks(self) -> Networks:
        """The trained networks alone. They need `denoise`, and read no RR features."""
        if self.pretrained_ is None or self.timing:
            raise EcgkitError("Only a system with denoise on and timing off has such networks.")
        steps = [self.features_] * (self.features_ is not None) + list(self.classifier_)
        return Networks(self.pretrained_, make_pipeline(*steps))

    def measure(self, test: BeatIndex, predicted: np.ndarray) -> dict[str, Any]:
        if not (all(one.clean for one in test.sources) and self.scaling == "minmax"):
            return {}
        pairs, is_right = self.cut(test), predicted == test.labels
        sides = {"accuracy_noisy": pairs.is_noisy, "accuracy_clean": ~pairs.is_noisy}
        ratios = _snrs(self.rows(pairs), self._scaled(pairs.clean.x), pairs.is_noisy)
        return {SNR_KEYS[name]: value for name, value in ratios.items()} | {
            name: float(percent(is_right[rows].sum(), rows.sum())) for name, rows in sides.items()
        }

    @classmethod
    def task(cls, seed: int = 0, **options: Any) -> tuple[BeatIndex, BeatIndex]:
        beats: Beats = load_pairs().clean
        noisy, clean = (
            lambda name, level=level: DatabaseRecord(name + level, "nstdb")
            for level in ("e_6", "e24")
        )
        index = BeatIndex.at(
            beats.records, beats.samples, beats.labels, beats.symbols, noisy, clean
        )
        return random_split(index, seed=seed, **{"test_share": 0.1} | options)

    @classmethod
    def scoreboard_rows(cls) -> dict[str, str | None]:
        return {"dae-chain": "model-1"}

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("variant", ("model-1", "model-4", "model-6"))
