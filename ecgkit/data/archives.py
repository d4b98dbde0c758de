"""Trained weights as a file: a NumPy archive of plain arrays and a JSON header, with no pickle."""

import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.resources.abc import Traversable
from typing import Any, BinaryIO

import numpy as np
from numpy.lib.npyio import NpzFile

from ecgkit import __version__
from ecgkit._runtime.files import Kind
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError, require_known_format


def archive_bytes(header: Mapping[str, Any], arrays: Mapping[str, Any]) -> bytes:
    """The file's content. The header gains ecgkit's version and the kind of data in use."""
    text = json.dumps({"version": __version__, "data": source_name(), **header})
    np.savez_compressed(file := io.BytesIO(), header=np.array(text), **arrays)
    return file.getvalue()


def archive_kind(name: str, *marks: str) -> Kind:
    """Archives with our header, and an array that has one of these names."""

    def test(file: BinaryIO) -> bool:
        with NpzFile(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].item())
            return {"format", "data"} <= header.keys() and any(mark in arrays for mark in marks)

    return Kind(name, test)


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
            for key, known in newest.items():
                require_known_format(source, header[key], known)
            yield header, arrays
    except EcgkitError:
        raise
    except Exception as error:  # Damage can surface as almost any exception.
        raise EcgkitError(
            f"{source} is missing, damaged or not an ecgkit {kind}. Save it again, or make one "
            f"with `ecgkit reproduce {experiment} --size full --save-model FILE`."
        ) from error
