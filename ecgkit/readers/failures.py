"""Turning a library's failure on a damaged file into one message."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.names import file_name


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Report any failure as damage. A library's own words may quote the file, so they go."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except EcgkitError:
        raise
    except PermissionError:
        raise EcgkitError(
            f"No permission to read {file_name(path)}. Change its permissions, or copy it."
        ) from None
    except MemoryError:
        raise EcgkitError(
            f"Not enough memory to read {file_name(path)}. Export a shorter part."
        ) from None
    except Exception:  # Parsers raise every kind of error on bytes that they do not expect.
        raise EcgkitError(
            f"{file_name(path)} is damaged, truncated or not {kind}. Copy or export it again."
        ) from None
