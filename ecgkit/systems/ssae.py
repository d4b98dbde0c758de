"""Siouda, Nemissi and Seridi (2021): sparse autoencoder codes, decomposition and SMOTE.

The paper gives the window's length and the networks' sizes. The rest is our choice, made on
validation data from the training side; `docs/results/ssae.md` says how.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from imblearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import MLP, OneAgainstAll, OneAgainstOne, SafeSMOTE, StackedSparseAutoencoder
from ecgkit.models.decomposition import VOTINGS
from ecgkit.systems.improvable import BOTH_LEADS, RETIMED, RhythmAware
from ecgkit.systems.knobs import knob, window_knobs
from ecgkit.systems.studies import LONGER, Ablation, Step, Tuning

__all__ = ["Codes"]

STRATEGIES = ("mlp", "oaa", "oao")
# Hidden units in each subproblem: the paper's Tables 3 and 5 (intra), 10 and 13 (inter).
HIDDEN_UNITS = {
    "intra": {
        **{"N": 40, "S": 24, "V": 23, "F": 26, "Q": 25},
        **{"NS": 26, "NV": 25, "NF": 26, "NQ": 24, "SV": 40},
        **{"SF": 34, "SQ": 22, "VF": 38, "VQ": 23, "FQ": 26},
    },
    "inter": {"N": 45, "S": 24, "V": 30, "NS": 24, "NV": 16, "SV": 41},
    "equal": {},
}
USUAL_UNITS = 40
LAYERS_BEFORE_CODE = {1: (), 2: (100,), 3: (180, 100)}
LENGTH = 280


@dataclass(frozen=True, eq=False, repr=False)
class Codes:
    """The standardised autoencoder codes of a training set and a test set, with their labels.

    Attributes
    ----------
    train, test
        The codes, of shape (n_beats, code_size).
    train_labels, test_labels
        The class of each beat.

    Examples
    --------
    >>> from sklearn.neighbors import KNeighborsClassifier
    >>> from ecgkit.systems.ssae import Codes
    >>> codes = Codes([[0.0], [1.0]], ["N", "V"], [[0.1], [0.9]], ["N", "V"])
    >>> codes.score(KNeighborsClassifier(1)).accuracy
    100.0
    """

    train: np.ndarray
    train_labels: np.ndarray
    test: np.ndarray
    test_labels: np.ndarray

    def score(self, model: Any) -> Confusion:
        """Fit the model on the training codes, and score it on the test codes."""
        predicted = model.fit(self.train, self.train_labels).predict(self.test)
        return confusion(self.test_labels, predicted)


def _starting(before: int) -> dict[str, float]:
    return window_knobs(before, LENGTH - before)


def _sweep(depths: tuple[int, ...]) -> dict[tuple[str, int], dict[str, Any]]:
    return {
        (f"{strategy}-smote, depth {depth}", code): {
            "strategy": strategy,
            "depth": depth,
            "code_size": code,
        }
        for depth, code, strategy in product(depths, (10, 30, 50, 80), ("oaa", "oao"))
    }


PLAIN = {"filter": "none", "widening": 1, "smote_ratio": 0.1}
QUICK_STEPS = {"per_class": 4000, "encoder_epochs": 5, "epochs": 5}
ENCODER_LEAK = Step(
    "encoder-leak", "The autoencoders see the test beats", protocol={"leak_pretraining": True}
)
SMOTE_LEAK = Step("smote-leak", "SMOTE before the split", protocol={"leak_smote": True})

SAME_PATIENTS = Ablation(
    title="Sparse autoencoders, same patients",
    variant="oaa-smote",
    as_published=PLAIN | _starting(180) | {"scaling": "zscore", "epochs": 30},
    passed_over={
        "activation": ("tanh",),
        "epochs": (100,),
        "weight_decay": (1e-4,),
        "smote_ratio": (1.0,),
        "before_ms": (_starting(140), _starting(210)),
        "scaling": ("none", "minmax"),
    },
    improvements=(
        Step("timing", "RR timing beside the code", {"timing": True, "steadiness": True}),
        Step(
            "filtered",
            "A baseline filter, and four times the units",
            {"filter": "baseline", "widening": 4},
        ),
        Step(
            "second-lead",
            "Both leads, and a code size of 50",
            {"second_lead": True, "code_size": 50},
        ),
        Step("improved", "Lesson 11's rhythm features", {"rhythm": True}),
    ),
    reasons=(
        ENCODER_LEAK,
        SMOTE_LEAK,
        Step("label-leak", "The test beats are trained on", protocol={"leak_share": 1.0}),
    ),
    quick=QUICK_STEPS,
    sweep=_sweep((1, 2, 3)),
    # Of the paper's Figures 5 and 6 and Table 9 we have only the best point.
    published_sweep={"oaa-smote, depth 2": {30: 99.32}, "oao-smote, depth 2": {50: 99.14}},
)

NEW_PATIENTS = Ablation(
    title="Sparse autoencoders, new patients",
    variant="oaa-smote",
    protocol="inter",
    as_published=PLAIN
    | _starting(140)
    | {"scaling": "minmax", "encoder_epochs": 5, "epochs": 10, "weight_decay": 0.001},
    passed_over={
        "epochs": (30,),
        "weight_decay": (0.01, 0.03),
        "smote_ratio": (0.3, 1.0),
        "before_ms": (_starting(100), _starting(180)),
        "scaling": ("none", "zscore"),
    },
    improvements=(
        Step(
            "relative",
            "Encode how a beat differs from its record's",
            {"filter": "baseline", "scaling": "none", "relative": True, **_starting(60)},
        ),
        Step(
            "timing",
            "RR timing, and more weight decay",
            {"timing": True, "steadiness": True, "timing_weight": 10, "weight_decay": 0.01},
        ),
        RETIMED,
        BOTH_LEADS,
        Step("improved", "A lower threshold for V", {"v_factor": 2}),
    ),
    reasons=(
        ENCODER_LEAK,
        SMOTE_LEAK,
        Step(
            "choice-leak",
            "The best of six settings on the test set",
            best_of=tuple(
                {"weight_decay": decay, "smote_ratio": ratio}
                for decay, ratio in product((0.003, 0.01, 0.03), (0.06, 0.1))
            ),
        ),
        Step("label-leak", "One test beat in 50 is trained on", protocol={"leak_share": 0.02}),
    ),
    quick=QUICK_STEPS,
    sweep=_sweep((2,)),
    published_sweep={
        "oaa-smote, depth 2": {50: 94.69},
        "oao-smote, depth 2": {10: 94.12, 30: 94.48, 50: 94.65, 80: 94.45},
    },
)


class SparseAutoencoders(RhythmAware):
    """Stacked sparse autoencoders, then MLPs that are trained one-vs-rest or one-vs-one."""

    name = experiment = "ssae"
    citation = "Siouda, Nemissi and Seridi (2021)."
    # Known patients reward detail. New ones need a far smoother boundary, which is soon reached.
    paper = {
        "intra": _starting(140)
        | {"hidden_units": "intra", "widening": 4, "epochs": 100, "weight_decay": 1e-5}
    }
    quick = {"per_class": 12_000, "widening": 1, "epochs": 15, "learning_rate": 0.01}
    variants = {
        strategy + suffix: {"strategy": strategy, "smote_ratio": ratio}
        for strategy in STRATEGIES
        for suffix, ratio in (("", 0.0), ("-smote", 1.0))
    }
    published = {  # Tables 7, 11 and 14.
        ("mlp", "intra"): 96.07,
        ("mlp-smote", "intra"): 97.83,
        ("oaa", "intra"): 97.92,
        ("oaa-smote", "intra"): 99.32,
        ("oao", "intra"): 97.85,
        ("oao-smote", "intra"): 99.14,
        ("mlp-smote", "inter"): 90.12,
        ("oaa-smote", "inter"): 94.69,
        ("oao-smote", "inter"): 94.65,
    }
    ablations = {"ssae-intra": SAME_PATIENTS, "ssae-inter": NEW_PATIENTS}

    filter: str = "baseline"
    sparsity: float = knob(
        0.2,
        "The mean activation that each unit aims at.",
        (0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9),
        stage="features",
    )
    sparsity_weight: float = knob(
        0.001,
        "The weight of the sparsity penalty in the loss.",
        (0, 0.001, 0.01, 0.1, 1, 10),
        stage="features",
    )
    code_size: int = knob(
        50,
        "The units of the last autoencoder.",
        (1, 3, 10, 30, 50, 80, 200),
        "units",
        stage="features",
    )
    depth: int = knob(2, "How many autoencoders are stacked.", (1, 2, 3), stage="features")
    encoder_epochs: int = knob(
        15, "The epochs of each autoencoder.", (1, 5, 15, 50, 200), "epochs", stage="features"
    )
    encoder_decay: float = knob(
        1e-6, "The autoencoders' L2 penalty.", (0, 1e-6, 1e-5, 2e-4, 1e-3), stage="features"
    )
    timing_weight: float = knob(
        1.0, "With timing: the factor on the RR features.", (0.1, 1, 3, 10, 30), stage="features"
    )
    strategy: str = knob("oaa", "One MLP, one-vs-rest (oaa), or one-vs-one (oao).", STRATEGIES)
    vote: str = knob("majority", "With oao: count the wins, or add the probabilities.", VOTINGS)
    smote_ratio: float = knob(
        1.0,
        "The size to which SMOTE raises a rare class, over the largest.",
        (0, 0.1, 0.25, 0.5, 1),
    )
    class_weight: str = knob(
        "none", "Whether rare classes count more in the loss.", ("none", "balanced")
    )
    hidden_units: str = knob(
        "inter", "Which of the paper's tables sizes each MLP, or 40 for all.", tuple(HIDDEN_UNITS)
    )
    widening: int = knob(1, "A factor on the hidden units of each MLP.", (1, 2, 4, 8))
    activation: str = knob("relu", "The activation of the MLPs.", ("relu", "tanh", "sigmoid"))
    epochs: int = knob(20, "The epochs of each MLP.", (1, 5, 15, 30, 100, 300), "epochs")
    learning_rate: float = knob(0.005, "The MLPs' learning rate.", (1e-4, 1e-3, 0.005, 0.01, 0.1))
    weight_decay: float = knob(1e-2, "The MLPs' L2 penalty.", (0, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1))

    @classmethod
    def settings(cls, variant: str | None, protocol: str | None, size: str) -> dict[str, Any]:
        knobs = super().settings(variant, protocol, size)
        is_short = protocol == "intra" and knobs.get("strategy") != "oao"
        return knobs | ({"code_size": 30} if is_short else {})

    def autoencoder(self) -> StackedSparseAutoencoder:
        """The unfitted stack."""
        return StackedSparseAutoencoder(
            (*LAYERS_BEFORE_CODE[self.depth], self.code_size),
            sparsity=self.sparsity,
            sparsity_weight=self.sparsity_weight,
            weight_decay=self.encoder_decay,
            epochs=self.encoder_epochs,
            random_state=self.random_state,
        )

    def pretrain(self, *parts: Beats) -> None:
        x = np.vstack([part.x for part in parts]) if parts[1:] else parts[0].x
        self.pretrained_ = self.fit_or_reuse(self.autoencoder(), x)

    def _unscaled(self, beats: Beats) -> np.ndarray:
        codes = self.pretrained_.transform(beats.x)
        return self.add_timing(codes, beats) if self.timing else np.asarray(codes)

    def fit_features(self, train: Beats) -> tuple[np.ndarray, np.ndarray]:
        self.features_ = StandardScaler().fit(self._unscaled(train))
        return self.describe(train), train.labels

    def describe(self, beats: Beats) -> np.ndarray:
        table = self.features_.transform(self._unscaled(beats))
        table[:, self.code_size :] *= self.timing_weight
        return np.asarray(table)

    def codes(self, train: Any, test: Any) -> Codes:
        """Train only the autoencoders, on the first beats, and encode both sets."""
        drawn = self.prepare(train)
        self.pretrain(drawn)
        x, labels = self.fit_features(drawn)
        return Codes(x, labels, np.vstack([*map(self.describe, self.batches(test))]), test.labels)

    def classifier(self) -> Any:
        network = MLP(
            USUAL_UNITS * self.widening,
            activation=self.activation,
            epochs=self.epochs,
            batch_size=256,
            learning_rate=self.learning_rate,
            weight_decay=self.weight_decay,
            class_weight=None if self.class_weight == "none" else self.class_weight,
            random_state=self.random_state,
        )
        sampler = SafeSMOTE(self.smote_ratio, random_state=self.random_state)
        if self.strategy == "mlp":
            return make_pipeline(sampler, network)
        sizes = {
            name if len(name) == 1 else tuple(name): {"hidden": units * self.widening}
            for name, units in HIDDEN_UNITS[self.hidden_units].items()
        }
        if self.strategy == "oaa":
            return OneAgainstAll(network, sampler=sampler, overrides=sizes)
        return OneAgainstOne(network, voting=self.vote, sampler=sampler, overrides=sizes)

    @classmethod
    def scoreboard_rows(cls) -> dict[str, str | None]:
        return {f"ssae-{variant}": variant for variant in cls.variants}

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        longer = {"encoder_epochs": LONGER * cls.encoder_epochs, "epochs": LONGER * cls.epochs}
        return Tuning("weight_decay", (1e-4, 1e-3, 1e-2), longer if size == "full" else {})
