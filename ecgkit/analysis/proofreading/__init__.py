"""Proofreading: a person answers for a few beats, and each answer carries to the beats like it."""

from pathlib import Path

from numpy.typing import ArrayLike

from ecgkit.analysis.classification import open_with_model
from ecgkit.analysis.opening import Source
from ecgkit.analysis.proofreading.answers import read_answers
from ecgkit.analysis.proofreading.reading import Proofreading


def proofread(
    recording: Source,
    *,
    fs: float | None = None,
    lead: str | None = None,
    peaks: str | ArrayLike | None = None,
    model: str | Path | None = None,
    answers: str | Path | None = None,
) -> Proofreading:
    """Label a recording as `classify` does, with the same arguments, ready to be corrected.

    Parameters
    ----------
    answers : a file that `save` wrote for this recording, to go on from.
    """
    reading = Proofreading(*open_with_model(recording, fs, lead, peaks, model))
    if answers is not None:
        reading.restore(read_answers(answers, reading.identity))
    return reading
