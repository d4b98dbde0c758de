"""A protocol's training and test beats. Every experiment and the workbench split them here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ecgkit.beats import BeatIndex, patient_folds, random_split, subsample
from ecgkit.errors import EcgkitError
from ecgkit.experiments.corpus import Corpus
from ecgkit.experiments.protocols import Protocol, classes_of
from ecgkit.experiments.records import Annotated


class Fold(NamedTuple):
    """`train` is what was drawn from the training side. `shares` are that side's class counts."""

    train: BeatIndex
    test: BeatIndex
    classes: tuple[str, ...]
    shares: np.ndarray

    def prior_factors(self) -> np.ndarray:
        """How many beats of each class the training side has for one that was drawn."""
        drawn = np.array([np.sum(self.train.labels == label) for label in self.classes])
        return np.asarray(self.shares / drawn.clip(1))


def make_folds(corpus: Corpus, protocol: Protocol, seed: int, for_use: bool = False) -> list[Fold]:
    """Split by the protocol, and thin each training side. `for_use` trains on every fold."""
    classes = protocol.classes or classes_of(protocol.name)
    beats = corpus.beats.of_classes(classes)
    if protocol.name == "intra":
        sides = [random_split(beats, seed=split_seed(protocol, seed))]
    elif protocol.name == "validation" and not for_use:
        sides = patient_folds(beats, protocol.folds)
    else:
        is_held_out = corpus.is_held_out[beats.owners]
        sides = [(beats[~is_held_out], beats[is_held_out])]
    if not (for_use or all(len(test) for _, test in sides)):
        raise EcgkitError("No beat is left to score. Add records; for inter, some of DS2.")
    return [make_fold(train, test, classes, protocol, seed) for train, test in sides]


def split_seed(protocol: Protocol, seed: int) -> int:
    return seed if protocol.split_seed is None else int(protocol.split_seed)


def make_fold(
    train: BeatIndex, test: BeatIndex, classes: tuple[str, ...], protocol: Protocol, seed: int
) -> Fold:
    if protocol.holdout:
        train, test = random_split(train, seed=seed)
    shares = np.array([np.sum(train.labels == label) for label in classes])
    if np.count_nonzero(shares) < 2:
        raise EcgkitError("The training records hold fewer than two classes. Add records.")
    drawn = subsample(train, protocol.per_class, seed)
    return Fold(_some(drawn, protocol.train_share, seed), test, classes, shares)


def _some(beats: BeatIndex, share: float, seed: int) -> BeatIndex:
    """This share of each class, so that less data does not also mean another balance."""
    if share == 1:
        return beats
    rng = np.random.default_rng(seed)
    parts = [rng.permutation(np.flatnonzero(beats.labels == c)) for c in np.unique(beats.labels)]
    kept = [rows[: max(2, round(share * len(rows)))] for rows in parts]
    return beats[np.sort(np.concatenate(kept))]


def as_scored(fold: Fold, protocol: Protocol) -> Fold:
    """The fold with the protocol's noise and shifts, in its test recordings alone."""
    sources = tuple(
        replace(one, noise=protocol.noise, shift_ms=protocol.shift_ms)
        if isinstance(one, Annotated)
        else one
        for one in fold.test.sources
    )
    return fold._replace(test=replace(fold.test, sources=sources))
