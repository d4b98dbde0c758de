"""`ecgkit.papers.dbn`."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline

from ecgkit.beats import DS1, DS2, Beats, index_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.systems import get_system
from ecgkit.systems.dbn import draw_beats

__all__ = ["draw_beats", "fit", "load_split", "score"]


class _UnseenPatients:
    """DS2's N, S and V beats, a record at a time: together they take 100 MB."""

    def __iter__(self) -> Iterator[Beats]:
        return (get_system("dbn").cut(index_beats(name).of_classes(INTER_CLASSES)) for name in DS2)


def load_split(protocol: str, seed: int = 0) -> tuple[Beats, Iterable[Beats]]:
    """Training beats, and the test beats in parts."""
    system = get_system("dbn", protocol=protocol, random_state=seed)
    if protocol == "intra":
        train, test = draw_beats(seed)
        return train, [test]
    return system.prepare(index_beats(DS1).of_classes(INTER_CLASSES)), _UnseenPatients()


def fit(
    name: str,
    train: Beats,
    protocol: str = "intra",
    size: str | None = None,
    seed: int = 0,
    **network: Any,
) -> Pipeline:
    """The steps "sodp", "scale", "select" and "chain". `network` holds parameters of each DBN."""
    system = get_system("dbn", name, protocol=protocol, size=size, random_state=seed)
    chain = system.classifier()
    for _, stage in chain.stages:
        stage.set_params(**network)
    chain.fit(*system.fit_features(train))
    return Pipeline([*system.features_.steps, ("chain", chain)])


def score(model: Pipeline, parts: Iterable[Beats]) -> Confusion:
    """One confusion matrix over all the parts of a test set."""
    pairs = [(beats.labels, model.predict(beats.x)) for beats in parts if len(beats)]
    return confusion(*np.concatenate(pairs, axis=1))
