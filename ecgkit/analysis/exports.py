"""A reading as files for other tools: CSV, WFDB annotations and EDF+ annotations."""

import io
import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path, require_other_file, require_writable

if TYPE_CHECKING:
    from ecgkit.analysis.classification import Classification

ANNOTATOR = "ecgkit"


def wfdb_bytes(result: "Classification") -> bytes:
    """A WFDB annotation file, whose symbols are the five classes."""
    import wfdb

    if result.beats.empty:
        raise EcgkitError("No beat is left to write. Undo an answer, or add a beat.")
    samples, labels = result.beats["sample"].to_numpy(), result.beats["label"].tolist()
    with tempfile.TemporaryDirectory(prefix="ecgkit-") as folder:
        wfdb.wrann("labels", ANNOTATOR, samples, labels, fs=float(result.fs), write_dir=folder)
        return Path(folder, f"labels.{ANNOTATOR}").read_bytes()


def edf_bytes(result: "Classification") -> bytes:
    """An EDF+ file without signals: an annotation for each beat, and for each odd stretch."""
    from edfio import Edf, EdfAnnotation

    beats = zip(result.beats["time_s"].round(5), result.beats["label"], strict=True)
    marks = [EdfAnnotation(time, None, label) for time, label in beats]
    marks += [
        EdfAnnotation(round(start, 5), round(stop - start, 5), kind)
        for kind, start, stop in result.stretches.itertuples(index=False)
    ]
    if not marks:
        raise EcgkitError("No beat is left to write. Undo an answer, or add a beat.")
    Edf([], annotations=marks).write(file := io.BytesIO())
    return file.getvalue()


def require_new(path: str | Path, overwrite: bool) -> None:
    """Refuse to replace an annotation file unasked: it may be a person's work."""
    require_writable(path)
    if os.path.exists(path) and not overwrite:
        raise EcgkitError(
            f"{path} already exists. Write to another file, or replace it with --force "
            "(in Python, overwrite=True)."
        )


def require_outputs(
    annotations: Sequence[str | None], texts: Sequence[str | None], overwrite: bool
) -> None:
    """Check a command's outputs before the work. A text may replace a text, but no annotations."""
    named = [path for path in (*annotations, *texts) if path is not None]
    for path in named:
        require_writable(path)
        if path in annotations or (os.path.exists(path) and _holds_labels(path)):
            require_new(path, overwrite)
    if len({os.path.realpath(path) for path in named}) < len(named):
        raise EcgkitError("Two outputs have the same file. Give each a name of its own.")


def _holds_labels(path: str) -> bool:
    """A reader's answers, or annotations: those of WFDB and of EDF+ both end in zeros."""
    with suppress(OSError), open(path, "rb") as file:
        if b'"sketch"' in file.read(200):
            return True
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\0"
    return False


def write_annotations(
    result: "Classification", path: str | Path, content: bytes, overwrite: bool
) -> None:
    require_other_file(path, result.sources)
    require_new(path, overwrite)
    with atomic_path(path) as partial:
        partial.write_bytes(content)


def plain_stem(name: str) -> str:
    """A recording's file name without its ending, fit to name other files."""
    stem = re.sub(r"[^-\w]+", "_", Path(name).stem, flags=re.ASCII)
    return stem[:60].lstrip("-") or "recording"


def label_files(result: "Classification", name: str) -> dict[str, bytes]:
    """The labels in each format, named to lie beside the recording."""
    stem = plain_stem(name)
    return {
        f"{stem}_labels.csv": result.to_csv().encode(),
        f"{stem}.{ANNOTATOR}": wfdb_bytes(result),
        f"{stem}_labels.edf": edf_bytes(result),
    }
