"""Lesson 17's patients, for whom the cardiologists' labels can do the answering."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.analysis.proofreading.trial import USUAL_WAY, answered_by_reference
from ecgkit.beats import DS2, reference_beats
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.evaluation import labelled, pooled
from ecgkit.papers.unseen_patients.model import MANY_S, on_nsv
from ecgkit.progress import track

# The test records that were picked for their rare beats. 202 is a training patient again.
PATIENTS = tuple(name for name in DS2 if name >= "200" and name not in ("202", MANY_S))


def record_file(name: str) -> Path:
    """The header file of a record of MIT-BIH."""
    return locate("mitdb", [name]) / f"{name}.hea"


@cache
def _reference(name: str) -> tuple[np.ndarray, np.ndarray]:
    return reference_beats(load_record(name))


def try_way(
    readings: Mapping[str, Proofreading],
    way: str = USUAL_WAY,
    wrong: float = 0,
    answers: int = 20,
    seed: int = 0,
) -> pd.DataFrame:
    """F1 of S, V and F on the unasked beats, after each number of answers from the reference.

    `readings` are by record, and lose any answers that they hold.
    """
    curves = {
        name: list(answered_by_reference(reading, _reference(name), answers, way, wrong, seed))
        for name, reading in track(readings.items(), "Answering")
    }
    rows = []
    for count in range(answers + 1):
        result = pooled({name: curve[count] for name, curve in curves.items()})
        rows.append({**on_nsv(result).f1[["S", "V"]], "F": result.f1["F"]})
    return labelled(pd.DataFrame(rows).rename_axis("answers").round(1))
