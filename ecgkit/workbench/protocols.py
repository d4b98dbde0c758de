"""Which beats train and which are scored, as rows of a `BeatIndex`."""

from typing import NamedTuple

import numpy as np

from ecgkit.beats import CLASSES, Beats, random_split, subsample
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.errors import EcgkitError
from ecgkit.workbench.beat_index import BeatIndex
from ecgkit.workbench.settings import Settings


class Fold(NamedTuple):
    """`train` is what was drawn from the training side, and `shares` that side's class counts."""

    train: np.ndarray
    test: np.ndarray
    shares: np.ndarray


def classes_of(protocol: str) -> tuple[str, ...]:
    return tuple(CLASSES) if protocol == "intra" else INTER_CLASSES


def make_folds(beat_index: BeatIndex, settings: Settings, for_use: bool = False) -> list[Fold]:
    """Split by the protocol, and thin each training side. `for_use` trains on every fold."""
    classes = classes_of(settings.protocol)
    rows = np.flatnonzero(np.isin(beat_index.labels, classes))
    owners = beat_index.owners(rows)
    if settings.protocol == "intra":
        sides = [[side.x for side in random_split(_listed(beat_index, rows), seed=settings.seed)]]
    elif settings.protocol == "validation" and not for_use:
        # Patients take turns. The seed has no say, so all runs share the folds.
        turns = {
            name: n for n, name in enumerate(dict.fromkeys(beat_index.persons[np.unique(owners)]))
        }
        if len(turns) < settings.folds:
            raise EcgkitError(
                f"The protocol validation has too few of these records: {settings.folds} folds "
                f"need as many patients, and there are {len(turns)}. Add records, or lower folds."
            )
        turn = (
            np.array([turns.get(name, 0) for name in beat_index.persons])[owners] % settings.folds
        )
        sides = [[rows[turn != fold], rows[turn == fold]] for fold in range(settings.folds)]
    else:
        sides = [[rows[~beat_index.is_held_out[owners]], rows[beat_index.is_held_out[owners]]]]
    folds = []
    for train, test in sides:
        shares = np.array([np.sum(beat_index.labels[train] == label) for label in classes])
        if np.count_nonzero(shares) < 2:
            raise EcgkitError("The training records hold fewer than two classes. Add records.")
        if not (len(test) or for_use):
            raise EcgkitError("No beat is left to score. Add records; for inter, some of DS2.")
        drawn = subsample(_listed(beat_index, train), settings.per_class, settings.seed)
        folds.append(Fold(_some(drawn, settings.train_share, settings.seed), test, shares))
    return folds


def _listed(beat_index: BeatIndex, rows: np.ndarray) -> Beats:
    """Beats with a row number in place of each waveform, and nothing else but their labels."""
    blank = np.empty((len(rows), 0))
    return Beats(rows, beat_index.labels[rows], blank, blank, blank, blank, 0, 0, "none", False)


def _some(beats: Beats, share: float, seed: int) -> np.ndarray:
    """This share of each class, so that less data does not also mean another balance."""
    rng = np.random.default_rng(seed)
    parts = [rng.permutation(beats.x[beats.labels == label]) for label in np.unique(beats.labels)]
    return np.sort(np.concatenate([rows[: max(2, round(share * len(rows)))] for rows in parts]))
