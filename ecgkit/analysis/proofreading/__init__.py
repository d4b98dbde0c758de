"""Active learning: a person labels a few beats, and each answer carries to the beats like it."""

from __future__ import annotations

from pathlib import Path

from numpy.typing import ArrayLike

from ecgkit.analysis.classification import open_with_model
from ecgkit.analysis.opening import Source
from ecgkit.analysis.proofreading.answers import read_answers
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.systems import System


def proofread(
    recording: Source,
    *,
    fs: float | None = None,
    lead: str | None = None,
    peaks: str | ArrayLike | None = None,
    model: str | Path | System | None = None,
    answers: str | Path | None = None,
) -> Proofreading:
    """Label a recording as `classify` does, ready for a person to correct the labels.

    This is active learning. The result chooses a beat to ask about, you answer with its class,
    and the labels of similar beats change too.

    Parameters
    ----------
    recording
        The path of a file, or the samples of one lead with NaN for those that are missing.
    fs
        The sampling rate in Hz. An array needs it. For a file, it overrides the file's own rate.
    lead
        The name of a file's lead or column. Without it, the file's other ECG leads help too.
    peaks
        Beat positions to use in place of detected ones: integer sample numbers, or the extension
        of a WFDB annotation file beside the recording.
    model
        A trained system or a saved model, as for `classify`. The default is the shipped model.
    answers
        The path of a file that `save` wrote for this recording, to continue from its answers.

    Returns
    -------
    Proofreading
        Call its `next_beat` for a question, `answer` to reply, `undo` to take a reply back, and
        `save` to keep the answers. Its `beats` is the present table of labels, and its `result` has
        the form that `classify` returns.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> reading = proofread(record.signal[:21600], fs=record.fs)
    >>> sample = reading.next_beat()  # Look at the ECG around this sample, and then answer.
    >>> reading.answer(sample, "N")
    >>> reading.beats.query("answered")["label"].tolist()
    ['N']
    """
    reading = Proofreading(*open_with_model(recording, fs, lead, peaks, model))
    if answers is not None:
        reading.restore(read_answers(answers, reading.identity))
    return reading
