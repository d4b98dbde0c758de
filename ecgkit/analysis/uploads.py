"""Classifying files that arrive as bytes, as they do from a browser."""

import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ecgkit.analysis.classification import Classification, classify
from ecgkit.errors import EcgkitError
from ecgkit.readers.names import shown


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
