"""Dividing beats into a training and a test set."""

import numpy as np

from ecgkit.beats.dataset import Beats
from ecgkit.errors import EcgkitError, require_choice

# De Chazal et al. (2004). The four paced records are in neither; 201 and 202 are one person.
DS1 = (
    *("101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122"),
    *("124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230"),
)
DS2 = (
    *("100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210"),
    *("212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234"),
)
PROTOCOLS = ("intra", "inter")
INTER_CLASSES = ("N", "S", "V")


def random_split(beats: Beats, test_share: float = 0.2, seed: int = 0) -> tuple[Beats, Beats]:
    """Hold out this share of each class at random. The same patients end up on both sides."""
    if not 0 < test_share < 1:
        raise EcgkitError(f"test_share is {test_share}. Give a share between 0 and 1, such as 0.2.")
    held_out = np.zeros(len(beats), dtype=bool)
    # Not train_test_split: it refuses a class of one beat, which a single record often has.
    for rows in _shuffled_classes(beats.labels, seed):
        held_out[rows[: round(test_share * len(rows))]] = True
    return beats[~held_out], beats[held_out]


def patient_split(beats: Beats, classes: tuple[str, ...] = INTER_CLASSES) -> tuple[Beats, Beats]:
    """The beats of these classes in DS1, and those in DS2."""
    wanted = np.isin(beats.labels, classes)
    train, test = (beats[wanted & np.isin(beats.records, names)] for names in (DS1, DS2))
    if not len(train) or not len(test):
        raise EcgkitError("A split by patient needs records from DS1 and DS2. Load all of mitdb.")
    return train, test


def split(beats: Beats, protocol: str, seed: int = 0) -> tuple[Beats, Beats]:
    """Train and test: "intra" is a random 80/20, "inter" is DS1 and DS2 on N, S and V."""
    require_choice("protocol", protocol, PROTOCOLS)
    return random_split(beats, seed=seed) if protocol == "intra" else patient_split(beats)


def subsample(beats: Beats, per_class: int, seed: int = 0) -> Beats:
    """At most this many beats of each class, drawn at random: a quicker set to train on."""
    if per_class < 1:
        raise EcgkitError(f"per_class is {per_class}. Keep at least one beat of each class.")
    kept = [rows[:per_class] for rows in _shuffled_classes(beats.labels, seed)]
    return beats[np.sort(np.concatenate(kept))]


def _shuffled_classes(labels: np.ndarray, seed: int) -> list[np.ndarray]:
    rng = np.random.default_rng(seed)
    return [rng.permutation(np.flatnonzero(labels == label)) for label in np.unique(labels)]
