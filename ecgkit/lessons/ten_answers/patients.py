"""Lesson 17's patients, for whom the cardiologists' labels can do the answering."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.analysis.proofreading.trial import USUAL_WAY, answered_by_reference
from ecgkit.beats import DS2, reference_beats
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.evaluation import labelled, pooled
from ecgkit.systems.unseen_patients import MANY_S, on_nsv

# The test records that were picked for their rare beats. 202 is a training patient again.
PATIENTS = tuple(name for name in DS2 if name >= "200" and name not in ("202", MANY_S))


def record_file(name: str) -> Path:
    """Find the header file of an MIT-BIH record, and download the record if that is needed.

    Parameters
    ----------
    name
        The name of the record, such as "213".

    Returns
    -------
    pathlib.Path
        The path of the `.hea` file, which `ecgkit.proofread` and `ecgkit.classify` can open.

    Examples
    --------
    >>> from ecgkit.lessons.ten_answers import record_file
    >>> record_file("213").name
    '213.hea'
    """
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
    """Simulate active learning, with the cardiologists' labels as the answers.

    Parameters
    ----------
    readings
        A `Proofreading` from `ecgkit.proofread` for each MIT-BIH record, by the name of the record.
        Any answers that they hold are replaced by the simulated ones.
    way : {"by what it would teach", "by doubt", "at random"}
        The query strategy. "by what it would teach" asks about the beat whose answer is expected to
        teach most about the others. "by doubt" is uncertainty sampling: it asks about the beat that
        the model is least sure of. "at random" asks about any unanswered beat.
    wrong
        The probability, from 0 to 1, that an answer is replaced by a wrong one of N, S and V.
    answers
        The number of answers for each record.
    seed
        The seed for the random queries and the wrong answers.

    Returns
    -------
    pandas.DataFrame
        The F1 of S, V and F in percent, over the unasked beats of all the records together. It has
        a row for each number of answers, from 0 to `answers`.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.lessons.ten_answers import record_file, try_way
    >>> readings = {"213": proofread(record_file("213"), peaks="atr")}
    >>> table = try_way(readings, "by doubt", answers=3)
    >>> table.index.tolist(), table.columns.tolist()
    ([0, 1, 2, 3], ['S', 'V', 'F'])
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
