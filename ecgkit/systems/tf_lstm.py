"""Kłosowski et al. (2020): instantaneous frequency and spectral entropy, read by an LSTM.

Their signals came from a hardware simulator. Ours are strips of mitdb in the same six rhythms.
`docs/results/review-recurrent.md` says which settings are ours.
"""

from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex, Beats, random_split
from ecgkit.beats.strips import SECONDS, STRIP_CLASSES, load_strips
from ecgkit.features.moments import MomentsAndBands, TimeFrequencyMoments
from ecgkit.systems.base import SIDES
from ecgkit.systems.knobs import knob
from ecgkit.systems.recurrent import Recurrent
from ecgkit.systems.studies import Ablation, Step

TEST_SHARE = 1 / 3  # A fifth would leave ventricular tachycardia a handful of test strips.
FRAMES_A_STEP = 3
STRETCH = 0.04  # Less than the gaps between the classes' heart rates.


def balanced_copies(
    train: Any, per_class: int, rng: np.random.Generator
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


def _one_person_each(strips: BeatIndex) -> BeatIndex:
    """For each rhythm, the strips of the record that has most of it."""
    kept = np.zeros(len(strips), dtype=bool)
    for label in np.unique(strips.labels):
        names, counts = np.unique(strips.records[strips.labels == label], return_counts=True)
        kept |= (strips.labels == label) & (strips.records == names[counts.argmax()])
    return strips[kept]


QUICK = {"per_class": 1500, "hidden": 48, "layers": 1}
ABLATION = Ablation(
    title="A recurrent network (`tf-lstm`)",
    as_published={},
    passed_over={"width": (48,), "per_class": (2000,)},
    improvements=(
        Step("bands", "Power in five bands; half the copies", {"bands": True, "per_class": 2000}),
        Step(
            "improved", "32 units each way, not 64 one way", {"bidirectional": True, "hidden": 32}
        ),
    ),
    reasons=(
        Step("one-person", "Each rhythm from one person", protocol={"task": {"one_person": True}}),
    ),
    quick=QUICK,
)


class MomentsLSTM(Recurrent):
    """Instantaneous frequency and spectral entropy over time, read by an LSTM."""

    name = "tf-lstm"
    citation = "Kłosowski et al. (2020), as Atiea and Refaat (2022) report it."
    classes, protocols = STRIP_CLASSES, ("intra",)
    paper = {"intra": {"before_ms": 0, "after_ms": 1000 * SECONDS}}  # From each strip's start.
    quick = QUICK
    published = {(name, "intra"): 100.0}
    caveats = {"intra": "on a hardware simulator's signals, not on patients"}
    ablations = {name: ABLATION}

    before_ms: float = knob(
        1000.0, "The signal that is kept before the R peak.", (0, *SIDES, 5e3), "ms", stage="beats"
    )
    after_ms: float = knob(
        1000.0, "The signal that is kept from the R peak on.", (*SIDES, 5e3), "ms", stage="beats"
    )
    filter: str = "baseline"
    per_class: int = knob(
        4000,
        "The shifted and stretched copies of each class.",
        (10, 200, 1500, 4000, 50_000),
        stage="beats",
    )
    hidden: int = 64
    epochs: int = 10
    width: int = knob(
        96,
        "The length of each frame of the spectrogram.",
        (24, 48, 96, 192),
        "samples",
        stage="features",
    )
    bands: bool = knob(False, "Add each frame's power in five frequency bands.", stage="features")

    @property
    def channels(self) -> int:
        return FRAMES_A_STEP * (2 + self.bands * len(MomentsAndBands.EDGES))

    def draw(self, beats: Any) -> Any:
        return beats  # `fit_features` draws each class equally often.

    def features(self) -> TimeFrequencyMoments:
        return (MomentsAndBands if self.bands else TimeFrequencyMoments)(self.width)

    def fit_features(self, train: Beats) -> tuple[np.ndarray, np.ndarray]:
        self.features_ = self.features().fit(train.x)
        self.factors_ = np.unique(train.labels, return_counts=True)[1] / self.per_class
        rng, tables = np.random.default_rng(self.random_state), []
        rows, moves = balanced_copies(train, self.per_class, rng)
        for part in np.array_split(np.arange(len(rows)), max(len(rows) // 200, 1)):
            some = train[rows[part]]
            table = self.features_.transform(moved(some.x, moves[part]))
            tables.append(self.add_timing(table, some) if self.timing else table)
        return np.vstack(tables), train.labels[rows]

    @classmethod
    def task(
        cls, seed: int = 0, *, one_person: bool = False, **options: Any
    ) -> tuple[BeatIndex, BeatIndex]:
        strips = load_strips()
        index = BeatIndex.at(strips.records, strips.starts, strips.labels)
        index = _one_person_each(index) if one_person else index
        return random_split(index, seed=seed, **{"test_share": TEST_SHARE} | options)
