"""Writing a file so that a reader sees the old one or the new one, never a part."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ecgkit.errors import EcgkitError


@contextmanager
def atomic_path(target: str | Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `target` if the block ends without an error."""
    _require_ordinary(target)
    final = Path(os.path.realpath(target))
    partial = final.parent / f".{uuid.uuid4().hex}.partial"
    try:
        yield partial
        os.replace(partial, final)
    except OSError as error:
        raise EcgkitError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Choose a folder that exists, is writable and has free space."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(target: str | Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(target) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def require_writable(target: str | Path) -> None:
    """Refuse an output path now, so that a long run is not lost at its end."""
    path = Path(os.path.realpath(target))
    if os.path.isdir(path) or str(target).endswith(("/", os.sep)):
        raise EcgkitError(f"{target} is a folder. Give the name of a file to write.")
    if not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):
        raise EcgkitError(f"Cannot write {target}. Choose a folder that exists and is writable.")
    _require_ordinary(target)


def require_other_file(target: str | Path, inputs: Iterable[str | Path]) -> None:
    """Refuse an output that is one of the inputs, under whatever name or link."""
    present = filter(os.path.exists, inputs)  # An upload is gone once it has been read.
    if os.path.exists(target) and any(os.path.samefile(target, path) for path in present):
        raise EcgkitError(
            f"{target} is part of the recording itself, or another input. Write to another file."
        )


def require_folder(folder: Path, cure: str) -> None:
    """Create a folder if need be, and refuse one that cannot be written to."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise EcgkitError(f"Cannot create the folder {folder}: {error.strerror}. {cure}") from error
    if not os.access(folder, os.W_OK):
        raise EcgkitError(f"Cannot write to {folder}. {cure}")


def _require_ordinary(target: str | Path) -> None:
    # Renaming onto a device or a pipe would destroy it.
    if os.path.exists(target) and not os.path.isfile(target):
        raise EcgkitError(f"{target} is not an ordinary file. Give the name of a file to write.")
