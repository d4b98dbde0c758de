"""Beat positions from a WFDB annotation file."""

import re
from pathlib import Path

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.failures import reading
from ecgkit.readers.names import file_name, shown
from ecgkit.readers.recording import Recording

BEAT_SYMBOLS = "NLRBAaJSVrFejnE/fQ?"
MAX_ANNOTATION_BYTES = 2**25


def peaks_path(path: str | Path, extension: str) -> Path:
    """The annotation file with this extension beside a recording."""
    if not re.fullmatch(r"\.?[\w-]{1,40}", extension):
        raise EcgkitError(
            f"'{shown(extension)}' is not an extension. Give that of the annotation file beside "
            "the record, such as --peaks atr."
        )
    path = Path(path)
    bare = not path.is_file() and path.suffix.lower() != ".hea"
    whole = path.with_name(f"{path.name}.{extension.lstrip('.')}")
    return whole if bare or whole.is_file() else path.with_suffix(f".{extension.lstrip('.')}")


def read_peaks(path: str | Path, extension: str, recording: Recording) -> np.ndarray:
    """Sorted sample numbers, at the signal's rate, of the beats in an annotation file.

    Parameters
    ----------
    path : the recording, as given to `read_recording`.
    extension : that of the annotation file beside it, such as "atr".
    recording : what `read_recording` returned.
    """
    file = peaks_path(path, extension)
    with reading(file, "a WFDB annotation file"):
        if not file.is_file():
            raise EcgkitError(
                f"The annotation file {file_name(file)} is missing. Put it beside the record, "
                "or leave out --peaks to have the beats detected."
            )
        samples, clock = _beats(file)
    scale = (recording.stated_fs or recording.fs) / clock if clock else recording.samples_per_frame
    peaks = np.unique(np.rint(samples * scale).astype(np.int64))
    if not len(peaks):
        raise EcgkitError(
            f"{file_name(file)} marks no beats. Give another annotation file, "
            "or leave out --peaks to have the beats detected."
        )
    if peaks[0] < 0 or peaks[-1] > len(recording.signal):
        raise EcgkitError(
            f"{file_name(file)} marks beats outside the recording: from sample {peaks[0]:,} to "
            f"{peaks[-1]:,}, in a signal of {len(recording.signal):,}. Give the annotation file "
            "of this record, or leave out --peaks."
        )
    return np.minimum(peaks, len(recording.signal) - 1)  # Rounding can pass the end by one.


def _beats(file: Path) -> tuple[np.ndarray, float | None]:
    """Positions of the beats, and the rate of the file's own clock if it has one."""
    # Not `rdann`: it never returns from a leading "## " note that it does not know.
    from wfdb.io.annotation import ann_labels, proc_ann_bytes

    if file.stat().st_size > MAX_ANNOTATION_BYTES:
        raise ValueError("too large")
    pairs = np.fromfile(file, dtype=np.uint8).reshape(-1, 2)
    if pairs[-1].any():
        raise ValueError("no end mark")
    samples, codes, *_, notes = proc_ann_bytes(pairs, None)
    beat_codes = [label.label_store for label in ann_labels if label.symbol in set(BEAT_SYMBOLS)]
    clock = re.search(r"## time resolution: (\d+\.?\d*)", "\n".join(notes[:100]))
    beats = np.array(samples, dtype=np.int64)[np.isin(codes, beat_codes)]
    return beats, float(clock[1]) if clock else None
