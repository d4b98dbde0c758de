"""Beats and their symbols from a WFDB annotation file."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.failures import reading
from ecgkit.readers.listings import RATES_AGREE, is_listing, read_listing
from ecgkit.readers.names import file_name, in_any_case, shown
from ecgkit.readers.recording import Recording

BEAT_SYMBOLS = "NLRBAaJSVrFejnE/fQ?"
MAX_ANNOTATION_BYTES = 2**25
NO_ANNOTATIONS = {".dat", ".mat", ".edf", ".bdf", ".rec", ".npy", ".xlsx", ".zip", ".gz", ".flac"}
NO_ANNOTATIONS |= {".h5", ".hdf5", ".acq", ".dcm", ".scp", ".xml"}


def peaks_path(path: str | Path, extension: str) -> Path:
    """The annotation file with this extension beside a recording."""
    if not re.fullmatch(r"\.?[\w-]{1,40}", extension):
        raise EcgkitError(
            f"'{shown(extension)}' is not an extension. Give that of the annotation file beside "
            "the record, such as atr."
        )
    path = Path(path)
    bare = not path.is_file() and path.suffix.lower() != ".hea"
    whole = in_any_case(path.with_name(f"{path.name}.{extension.lstrip('.')}"))
    if bare or whole.is_file():
        return whole
    usual = in_any_case(path.with_suffix(f".{extension.lstrip('.')}"))
    listing = in_any_case(path.with_name(f"{path.stem}annotations{usual.suffix}"))
    return listing if listing.is_file() and (usual == path or not usual.is_file()) else usual


class Marks(NamedTuple):
    """The annotations of a file in order: each one's sample, at the signal's rate, and symbol."""

    samples: np.ndarray
    symbols: np.ndarray


def read_marks(file: Path, recording: Recording, cure: str) -> Marks:
    """All annotations of a file that marks beats of this recording. `cure` ends each message."""
    if file.suffix.lower() in (".csv", ".edf"):
        raise EcgkitError(
            f"{file_name(file)} is no WFDB annotation file. Give one that --wfdb wrote{cure}"
        )
    with reading(file, "a WFDB annotation file"):
        if not file.is_file():
            raise EcgkitError(
                f"The annotation file {file_name(file)} is missing. Put it beside the record{cure}"
            )
        samples, symbols, clock = _annotations(file, recording)
    scale = (recording.stated_fs or recording.fs) / clock if clock else recording.samples_per_frame
    if clock == recording.fs != recording.stated_fs:  # Written after the same correction by --fs.
        scale = 1
    order = np.argsort(samples, kind="stable")
    samples, symbols = np.rint(samples[order] * scale).astype(np.int64), symbols[order]
    peaks = samples[np.isin(symbols, list(BEAT_SYMBOLS))]
    if not len(peaks):
        raise EcgkitError(f"{file_name(file)} marks no beats. Give another annotation file{cure}")
    if peaks[0] < 0 or peaks[-1] > len(recording.signal):
        raise EcgkitError(
            f"{file_name(file)} marks beats outside the recording: from sample {peaks[0]:,} to "
            f"{peaks[-1]:,}, in a signal of {len(recording.signal):,}. Give the annotation file "
            f"of this record, made at its rate{cure}"
        )
    # Rounding can pass the end by one.
    return Marks(np.minimum(samples, len(recording.signal) - 1), symbols)


def read_peaks(path: str | Path, extension: str, recording: Recording) -> np.ndarray:
    """Read the positions of the beats from a WFDB annotation file, or from `rdann`'s text.

    Parameters
    ----------
    path
        The path of the recording, as given to `read_recording`.
    extension
        The extension of the annotation file beside the recording, such as "atr".
    recording
        What `read_recording` returned. It gives the signal's sampling rate and length.

    Returns
    -------
    numpy.ndarray
        Sorted sample numbers at the signal's rate, of shape (n_beats,). Annotations that are not
        beats are left out.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numpy as np
    >>> import wfdb
    >>> from ecgkit.readers import read_peaks, read_recording
    >>> folder = tempfile.mkdtemp()
    >>> path = Path(folder, "ecg.csv")
    >>> np.savetxt(path, np.sin(np.arange(1000) / 20))
    >>> wfdb.wrann("ecg", "atr", np.array([100, 250, 400]), ["N", "~", "V"], write_dir=folder)
    >>> read_peaks(path, "atr", read_recording(path, fs=360)).tolist()  # "~" is not a beat.
    [100, 400]
    """
    cure = ", or leave out --peaks to have the beats detected."
    samples, symbols = read_marks(peaks_path(path, extension), recording, cure)
    return np.unique(samples[np.isin(symbols, list(BEAT_SYMBOLS))])


def looks_like_annotations(name: str, content: bytes) -> bool:
    """WFDB annotations have no signature, only pairs of bytes that end in two zeros."""
    if is_listing(content):
        return True
    is_signal = Path(name).suffix.lower() in NO_ANNOTATIONS or content.startswith(b"ISHNE")
    return not is_signal and len(content) % 2 == 0 and content.endswith(b"\0\0")


def _annotations(file: Path, recording: Recording) -> tuple[np.ndarray, np.ndarray, float | None]:
    """Positions and symbols, and the rate of the file's own clock if it has one."""
    # Not `rdann`: it never returns from a leading "## " note that it does not know.
    from wfdb.io.annotation import ann_labels, proc_ann_bytes

    if file.stat().st_size > MAX_ANNOTATION_BYTES:
        raise ValueError("too large")
    if is_listing(content := file.read_bytes()):
        samples, symbols, rate = read_listing(content, file_name(file))
        own = np.array([recording.fs, recording.stated_fs or recording.fs])
        if rate and (abs(rate * recording.samples_per_frame / own - 1) > RATES_AGREE).all():
            raise EcgkitError(
                f"The times in {file_name(file)} give {rate:.0f} Hz, but the recording was read at "
                f"{recording.fs:g} Hz. Correct the rate with --fs, or give this record's own file."
            )
        return samples, symbols, None
    pairs = np.frombuffer(content, dtype=np.uint8).reshape(-1, 2)
    if pairs[-1].any():
        raise ValueError("no end mark")
    samples, codes, *_, notes = proc_ann_bytes(pairs, None)
    known = {label.label_store: label.symbol for label in ann_labels}
    symbols = np.array([known.get(code, "") for code in codes], dtype=str)
    clock = re.search(r"## time resolution: (\d+\.?\d*)", "\n".join(notes[:100]))
    return np.array(samples, dtype=np.int64), symbols, float(clock[1]) if clock else None
