"""Trained weights as a file: a NumPy archive of plain arrays and a JSON header, with no pickle."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from ecgkit import __version__
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path


def write_archive(path: str | Path, header: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """The header gains ecgkit's version and the kind of data in use."""
    text = json.dumps({"version": __version__, "data": source_name(), **header})
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, header=np.array(text), **arrays)


def is_archive(path: str | Path) -> bool:
    """Whether `write_archive` could have written this file."""
    with suppress(OSError, BadZipFile), ZipFile(path) as archive:
        return "header.npy" in archive.namelist()
    return False


@contextmanager
def open_archive(
    source: Traversable, newest: Mapping[str, int], kind: str, experiment: str
) -> Iterator[tuple[dict[str, Any], Any]]:
    """The header and the arrays. A failure inside the block counts as damage to the file.

    `newest` gives the highest value that this ecgkit knows of each of the header's version numbers.
    """
    try:
        with source.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].item())
            if any(header[key] > known for key, known in newest.items()):
                raise EcgkitError(f"{source} was saved by a newer ecgkit. Upgrade to open it.")
            yield header, arrays
    except EcgkitError:
        raise
    except Exception as error:  # Damage can surface as almost any exception.
        raise EcgkitError(
            f"{source} is missing, damaged or not an ecgkit {kind}. Save it again, or make one "
            f"with `ecgkit reproduce {experiment} --size full --save-model FILE`."
        ) from error
