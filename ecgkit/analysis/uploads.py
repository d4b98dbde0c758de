"""Classifying files that arrive as bytes, as they do from a browser."""

import gc
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ecgkit.analysis.classification import Classification, classify
from ecgkit.errors import EcgkitError
from ecgkit.readers.names import shown


def take_files(upload: Any) -> dict[str, bytes]:
    """Contents by file name from a `FileUpload`, which is emptied: its state can be saved."""
    if isinstance(upload.value, dict):  # Colab's ipywidgets 7.
        files = {name: bytes(file["content"]) for name, file in upload.value.items()}
        upload.data, upload.metadata = [], []
        upload.set_trait("value", {})
    else:
        files = {file["name"]: bytes(file["content"]) for file in upload.value}
        upload.value = ()
    return files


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


@contextmanager
def _scratch_folder() -> Iterator[str]:
    """A folder that goes only after its files are let go: Windows cannot remove an open one."""
    # A virus scanner may still hold a file, which must not cost the user their result.
    with tempfile.TemporaryDirectory(prefix="ecgkit-", ignore_cleanup_errors=True) as folder:
        try:
            yield folder
        finally:
            gc.collect()  # For a memory map or a file that only a reference cycle keeps.


def classify_upload(
    files: Mapping[str, bytes], fs: float | None = None, lead: str | None = None
) -> Classification:
    """Label an upload, given as contents by file name. It is on disk only while it is read."""
    with _scratch_folder() as folder:
        paths = {name: Path(folder, os.path.basename(name)) for name in files}
        for name, path in paths.items():
            try:
                path.write_bytes(files[name])
            except (OSError, ValueError):
                raise EcgkitError(
                    f"Cannot take in '{shown(name)}'. Give it a plainer name, or free some space."
                ) from None
        try:
            return replace(classify(paths[main_file(files)], fs=fs, lead=lead), sources=())
        except (EcgkitError, KeyboardInterrupt) as error:
            # Tracebacks keep the readers' variables alive, memory maps among them.
            error.__traceback__ = error.__context__ = error.__cause__ = None
            raise
