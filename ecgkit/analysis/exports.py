"""A reading as files to take away."""

import re
import tempfile
from pathlib import Path

from ecgkit.analysis.classification import Classification

ANNOTATOR = "ecgkit"


def label_files(result: Classification, name: str) -> dict[str, bytes]:
    """The labels as CSV and as a WFDB annotation file, named to lie beside the recording."""
    import wfdb

    stem = re.sub(r"[^-\w]+", "_", Path(name).stem, flags=re.ASCII)[:60].lstrip("-") or "recording"
    samples, labels = result.beats["sample"].to_numpy(), result.beats["label"].tolist()
    with tempfile.TemporaryDirectory(prefix="ecgkit-") as folder:
        wfdb.wrann("labels", ANNOTATOR, samples, labels, fs=float(result.fs), write_dir=folder)
        annotations = Path(folder, f"labels.{ANNOTATOR}").read_bytes()
    return {f"{stem}_labels.csv": result.to_csv().encode(), f"{stem}.{ANNOTATOR}": annotations}
