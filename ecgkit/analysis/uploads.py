"""Reading files that arrive as bytes, as they do from a browser."""

import gc
import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from ecgkit.errors import EcgkitError
from ecgkit.readers.bids import sidecar_path
from ecgkit.readers.names import shown
from ecgkit.readers.peaks import looks_like_annotations

Result = TypeVar("Result")


def annotation_files(files: Mapping[str, bytes]) -> list[str]:
    """The names of the WFDB annotation files that came with a recording."""
    names = [name for name in files if looks_like_annotations(name, files[name])]
    return [os.path.basename(name) for name in names] if len(names) < len(files) else []


def main_file(files: Mapping[str, bytes]) -> str:
    """The one of several uploaded files to open: the only one, or the record's top header."""
    headers = [name for name in files if name.lower().endswith(".hea")]
    tops = [name for name in headers if re.search(rb"(?m)^[-\w]+/\d+\s", files[name])]
    beside = {*annotation_files(files), *(str(sidecar_path(Path(name))) for name in files)}
    candidates = tops or headers or [name for name in files if name not in beside]
    if len(candidates) != 1:
        raise EcgkitError(
            "Upload one recording at a time: a file, or a header with its signal file."
        )
    return os.path.basename(candidates[0])


@contextmanager
def _scratch_folder() -> Iterator[str]:
    """A folder that goes only after its files are let go: Windows cannot remove an open one."""
    # A virus scanner may still hold a file, which must not cost the user their result.
    with tempfile.TemporaryDirectory(prefix="ecgkit-", ignore_cleanup_errors=True) as folder:
        try:
            yield folder
        finally:
            gc.collect()  # For a memory map or a file that only a reference cycle keeps.


def on_disk(files: Mapping[str, bytes], read: Callable[[Path], Result]) -> Result:
    """Call `read` with a folder that holds the upload, and only for that long."""
    with _scratch_folder() as folder:
        for name, content in files.items():
            try:
                Path(folder, os.path.basename(name)).write_bytes(content)
            except (OSError, ValueError):
                raise EcgkitError(
                    f"Cannot take in '{shown(name)}'. Give it a plainer name, or free some space."
                ) from None
        try:
            return read(Path(folder))
        except (EcgkitError, KeyboardInterrupt) as error:
            # Tracebacks keep the readers' variables alive, memory maps among them.
            error.__traceback__ = error.__context__ = error.__cause__ = None
            raise
