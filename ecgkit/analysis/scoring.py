"""Scoring our labels, or any annotation file, against a recording's reference annotations."""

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
    """Compare beat by beat, by the rules of EC57.

    Parameters
    ----------
    reference : the extension of a WFDB annotation file beside the recording, or its path.
    test : another such file, or a result. Default: what `classify` says of the recording.
    start : the second from which beats count. Default: the standard's five minutes, or 0 if the
        recording is shorter than ten.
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
