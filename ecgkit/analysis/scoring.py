"""Scoring our labels, or any annotation file, against a recording's reference annotations."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from ecgkit.analysis.classification import Classification, classify, result_of
from ecgkit.errors import EcgkitError
from ecgkit.evaluation.ec57 import LEARNING_SECONDS, BeatScores, compare_beats
from ecgkit.readers import read_recording
from ecgkit.readers.peaks import peaks_path, read_marks


def score(
    recording: str | PathLike[str],
    reference: str | PathLike[str] = "atr",
    test: str | PathLike[str] | Classification | None = None,
    *,
    start: float | None = None,
    fs: float | None = None,
) -> BeatScores:
    """Score labels against reference annotations, beat by beat, by the ANSI/AAMI EC57 standard.

    Beats are paired if they lie within 150 ms. Stretches that the reference marks as ventricular
    flutter are left out.

    Parameters
    ----------
    recording
        The path of a file that `ecgkit.readers.read_recording` can read.
    reference
        The WFDB annotation file with the true beats. Give its path, or only its extension if it
        lies beside the recording.
    test
        The labels to score: another such file, or what `classify` or `proofread` returned. The
        default is what `classify` says of the recording.
    start
        The time in seconds from which beats count. The default is the standard's five minutes, or
        0 if the recording is shorter than ten minutes.
    fs
        The sampling rate in Hz. It overrides the file's rate, and is needed if the file states
        none.

    Returns
    -------
    BeatScores
        Its `table` method gives sensitivity (Se) and positive predictivity (+P) in percent, for
        the detection of any beat and for each class. Its `confusion` is the confusion matrix, with
        the extra class "none" for missed and false beats. Print it to see both.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numpy as np
    >>> import wfdb
    >>> from ecgkit.analysis import score
    >>> folder = tempfile.mkdtemp()
    >>> path, peaks = Path(folder, "ecg.csv"), np.array([100, 400, 700])
    >>> np.savetxt(path, np.sin(np.arange(1000) / 20))
    >>> wfdb.wrann("ecg", "atr", peaks, ["N", "V", "V"], write_dir=folder)
    >>> wfdb.wrann("ecg", "mine", peaks, ["N", "V", "N"], write_dir=folder)
    >>> table = score(path, reference="atr", test="mine", fs=360).table()
    >>> table.loc[["any beat", "V"], "Se"].tolist()
    [100.0, 50.0]
    """
    path = Path(recording)
    read = read_recording(path, fs=fs)
    if start is None:
        start = LEARNING_SECONDS if read.duration >= 2 * LEARNING_SECONDS else 0
    if not 0 <= start < read.duration:
        raise EcgkitError(f"There is no signal at {start:g} s. Start from 0 to {read.duration:g}.")
    true = read_marks(_annotation_file(path, reference), read, ".")
    if isinstance(test, str | PathLike):
        return compare_beats(
            true, read_marks(_annotation_file(path, test), read, "."), read.fs, start
        )
    beats = result_of(classify(path, fs=fs) if test is None else test).beats
    samples = (beats["time_s"].to_numpy() * read.fs).round().astype(int)
    return compare_beats(true, (samples, beats["label"].to_numpy(str)), read.fs, start)


def _annotation_file(recording: Path, given: str | PathLike[str]) -> Path:
    is_path = Path(given).suffix or Path(given).parent != Path()
    return Path(given) if is_path else peaks_path(recording, str(given))
