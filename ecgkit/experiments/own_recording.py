"""Around `classify`, for lesson 13: an example file, uploads, intervals and annotation files."""

import atexit
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ecgkit.beats.survey import HARMLESS_GAP_SECONDS
from ecgkit.data import is_simulated, load_record
from ecgkit.data.readers.names import shown
from ecgkit.data.source import locate
from ecgkit.errors import EcgkitError
from ecgkit.experiments.classification import Classification, classify
from ecgkit.files import write_text

EXAMPLE_RECORD = "233"  # In DS2, so the model has never met this patient.
EXAMPLE_SECONDS = 180
ANNOTATOR = "ecgkit"


@cache
def _example_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="ecgkit-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def example_file() -> Path:
    """The start of a test record, saved as a lab kit in Germany might save it."""
    record = load_record(EXAMPLE_RECORD)
    samples = record.signal[: round(EXAMPLE_SECONDS * record.fs)]
    rows = [f"{1000 * n / record.fs:.0f};{value:.3f}" for n, value in enumerate(samples)]
    title = "SIMULATED DATA" if is_simulated() else "EKG-Messung"
    path = _example_folder() / ("simulated_example.csv" if is_simulated() else "example.csv")
    write_text(path, "\n".join([title, "Zeit (ms);EKG (mV)", *rows, ""]).replace(".", ","))
    return path


def is_simulated_recording(result: Classification) -> bool:
    """Whether the simulator made this recording. A user's own is real, whatever the course uses."""
    if not is_simulated() or not result.sources:
        return False
    folders = _example_folder(), locate("mitdb", [EXAMPLE_RECORD]).parent
    return any(result.sources[0].resolve().is_relative_to(one.resolve()) for one in folders)


def main_file(files: Mapping[str, bytes]) -> str:
    """The one of several uploaded files to open: the only one, or the record's top header."""
    headers = [name for name in files if name.lower().endswith(".hea")]
    tops = [name for name in headers if re.search(rb"(?m)^[-\w]+/\d+\s", files[name])]
    candidates = tops or headers or list(files)
    if len(candidates) != 1:
        raise EcgkitError(
            "Upload one recording at a time: a file, or a header with its signal file."
        )
    return candidates[0]


def classify_upload(
    files: Mapping[str, bytes], fs: float | None = None, lead: str | None = None
) -> Classification:
    """Label an upload, given as contents by file name. It is on disk only while it is read."""
    with tempfile.TemporaryDirectory(prefix="ecgkit-") as folder:
        paths = {name: Path(folder, os.path.basename(name)) for name in files}
        for name, path in paths.items():
            try:
                path.write_bytes(files[name])
            except (OSError, ValueError):
                raise EcgkitError(
                    f"Cannot take in '{shown(name)}'. Give it a plainer name, or free some space."
                ) from None
        return replace(classify(paths[main_file(files)], fs=fs, lead=lead), sources=())


def beat_intervals(result: Classification) -> np.ndarray:
    """Seconds from the beat before to each beat. NaN for the first, and across a gap."""
    times, stretches = result.beats["time_s"].to_numpy(), result.stretches
    hides_beats = stretches["stop_s"] - stretches["start_s"] > HARMLESS_GAP_SECONDS
    gaps = stretches["start_s"][hides_beats & (stretches["kind"] != "noisy")].to_numpy(dtype=float)
    intervals = np.diff(times, prepend=np.nan)
    intervals[(np.diff(np.searchsorted(gaps, times), prepend=0) > 0) | (intervals == 0)] = np.nan
    return intervals


def label_files(result: Classification, name: str) -> dict[str, bytes]:
    """The labels as CSV and as a WFDB annotation file, named to lie beside the recording."""
    import wfdb

    stem = re.sub(r"[^-\w]+", "_", Path(name).stem, flags=re.ASCII)[:60].lstrip("-") or "recording"
    samples, labels = result.beats["sample"].to_numpy(), result.beats["label"].tolist()
    with tempfile.TemporaryDirectory(prefix="ecgkit-") as folder:
        wfdb.wrann("labels", ANNOTATOR, samples, labels, fs=float(result.fs), write_dir=folder)
        annotations = Path(folder, f"labels.{ANNOTATOR}").read_bytes()
    return {f"{stem}_labels.csv": result.to_csv().encode(), f"{stem}.{ANNOTATOR}": annotations}
