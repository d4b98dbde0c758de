"""Dividing beats into a training and a test set."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from ecgkit.beats.dataset import Beats
from ecgkit.beats.index import BeatIndex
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
PACED, UNSEEN_PACED = ("102", "107"), ("104", "217")  # To train on, and to score.
PROTOCOLS = ("intra", "inter")
INTER_CLASSES = ("N", "S", "V")
Rows = TypeVar("Rows", Beats, BeatIndex)


def random_split(beats: Rows, test_share: float = 0.2, seed: int = 0) -> tuple[Rows, Rows]:
    """Split beats at random, with the same share of each class held out (a stratified split).

    The same patients end up on both sides. This is the intra-patient protocol, and its scores are
    too optimistic for a new patient. See `patient_split`.

    Parameters
    ----------
    beats
        The beats, from `load_beats` or `index_beats`.
    test_share
        The share of each class that goes into the test set, above 0 and below 1.
    seed
        The seed of the random choice.

    Returns
    -------
    train, test : Beats
        The training set and the test set, each in the original order.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, random_split
    >>> beats = load_beats("100")
    >>> train, test = random_split(beats[beats.labels == "N"][:100], test_share=0.2)
    >>> len(train), len(test)
    (80, 20)
    """
    if not 0 < test_share < 1:
        raise EcgkitError(f"test_share is {test_share}. Give a share between 0 and 1, such as 0.2.")
    held_out = np.zeros(len(beats), dtype=bool)
    # Not train_test_split: it refuses a class of one beat, which a single record often has.
    for rows in _shuffled_classes(beats.labels, seed):
        held_out[rows[: round(test_share * len(rows))]] = True
    return beats[~held_out], beats[held_out]


def patient_split(beats: Rows, classes: tuple[str, ...] = INTER_CLASSES) -> tuple[Rows, Rows]:
    """Split mitdb's beats by record, into the sets DS1 and DS2 of de Chazal et al. (2004).

    This is the inter-patient protocol. The four paced records are in neither set. Records 201
    (DS1) and 202 (DS2) are from one person, who is therefore on both sides.

    Parameters
    ----------
    beats
        Beats from `load_beats`, with at least one record of `DS1` and one of `DS2`.
    classes
        The classes to keep, among "N", "S", "V", "F" and "Q".

    Returns
    -------
    train, test : Beats
        The beats of these classes in DS1, and those in DS2.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, patient_split
    >>> train, test = patient_split(load_beats(["100", "101"]))
    >>> set(train.records.tolist()), set(test.records.tolist())
    ({'101'}, {'100'})
    """
    wanted = np.isin(beats.labels, classes)
    train, test = (beats[wanted & np.isin(beats.records, names)] for names in (DS1, DS2))
    if not len(train) or not len(test):
        raise EcgkitError("A split by patient needs records from DS1 and DS2. Load all of mitdb.")
    return train, test


def split(beats: Rows, protocol: str, seed: int = 0) -> tuple[Rows, Rows]:
    """Split beats into a training set and a test set, by the name of a protocol.

    Parameters
    ----------
    beats
        The beats, from `load_beats` or `index_beats`.
    protocol : {"intra", "inter"}
        "intra" (intra-patient) is `random_split`, with 80% of each class for training and 20% for
        testing. "inter" (inter-patient) is `patient_split`: DS1 for training and DS2 for testing,
        with only the classes N, S and V.
    seed
        The seed of the random choice. It has no effect on "inter".

    Returns
    -------
    train, test : Beats
        The training set and the test set.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, split
    >>> beats = load_beats(["100", "101"])
    >>> for protocol in ("intra", "inter"):
    ...     train, test = split(beats, protocol)
    ...     print(protocol, sorted(set(test.records.tolist())))
    intra ['100', '101']
    inter ['100']
    """
    require_choice("protocol", protocol, PROTOCOLS)
    return random_split(beats, seed=seed) if protocol == "intra" else patient_split(beats)


def patient_folds(beats: BeatIndex, folds: int) -> list[tuple[BeatIndex, BeatIndex]]:
    """Split beats into folds by patient, for cross-validation.

    The patients take turns in the order of their records. No seed has a say, so all experiments
    on the same records share their folds.

    Parameters
    ----------
    beats
        The beats, from `index_beats`.
    folds
        The number of folds, from 2 to the number of patients.

    Returns
    -------
    list of (BeatIndex, BeatIndex)
        For each fold, the beats of all other folds to train on, and its own beats to score.

    Examples
    --------
    >>> from ecgkit.beats import index_beats, patient_folds
    >>> folds = patient_folds(index_beats(["101", "106", "108"]), folds=2)
    >>> [sorted(set(held_out.records.tolist())) for _, held_out in folds]
    [['101', '108'], ['106']]
    """
    fold_of = turns([beats.persons[owner] for owner in np.unique(beats.owners)], folds)
    own = np.array([fold_of.get(person, 0) for person in beats.persons])[beats.owners]
    return [(beats[own != fold], beats[own == fold]) for fold in range(folds)]


def turns(persons: Iterable[str], folds: int) -> dict[str, int]:
    """The fold of each person."""
    names = list(dict.fromkeys(persons))
    if not 2 <= folds <= len(names):
        raise EcgkitError(
            f"The protocol validation has too few of these records: {folds} folds need as many "
            f"patients, and there are {len(names)}. Add records, or lower folds, to 2 at least."
        )
    return {name: number % folds for number, name in enumerate(names)}


def subsample(beats: Rows, per_class: int, seed: int = 0) -> Rows:
    """Keep a random sample of each class, to get a set that is quicker to train on.

    Parameters
    ----------
    beats
        The beats, from `load_beats` or `index_beats`.
    per_class
        The largest number of beats to keep of each class. A smaller class is kept whole.
    seed
        The seed of the random choice.

    Returns
    -------
    Beats
        The chosen beats, in their original order. No beat is repeated.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, subsample
    >>> subsample(load_beats("100"), per_class=50).counts()["N"]
    50
    """
    if per_class < 1:
        raise EcgkitError(f"per_class is {per_class}. Keep at least one beat of each class.")
    kept = [rows[:per_class] for rows in _shuffled_classes(beats.labels, seed)]
    return beats[np.sort(np.concatenate(kept))]


def _shuffled_classes(labels: np.ndarray, seed: int) -> list[np.ndarray]:
    rng = np.random.default_rng(seed)
    return [rng.permutation(np.flatnonzero(labels == label)) for label in np.unique(labels)]
