"""Writing files, so that a reader sees the old one or the new one, and no work is lost.

A path that a user names is written through a `Kind`, which holds the one rule: a file is replaced
unasked only if it is empty or an earlier output of the same kind, and an input never is.
`atomic_path`, `write_bytes` and `write_text` ask nothing. They are for files that ecgkit names.
"""

import json
import os
import stat
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from ecgkit.errors import EcgkitError

MOST_TEXT_BYTES = 2**26  # No text that ecgkit writes is larger, so no recording is read whole.
Paths = Iterable[str | Path]


@dataclass(frozen=True)
class Kind:
    """A kind of output.

    Attributes
    ----------
    name : what an earlier output is called in a message.
    test : whether an open file is such an output, with no work of a person in it. An error counts
        as no. Without a test, as where content cannot tell, no file is taken for one.
    """

    name: str
    test: Callable[[BinaryIO], object] | None = None

    def recognises(self, path: str | Path) -> bool:
        """Whether the file is an earlier output of this kind."""
        return os.path.isfile(path) and not self.objection(path)

    def objection(self, path: str | Path) -> str:
        """Why a file is no earlier output of this kind, in words that follow its name."""
        if self.test is None:
            return "already exists, and may be a person's work."
        words = f"already exists, and is not {self.name} as ecgkit wrote it."
        try:
            with open(path, "rb") as file:
                return "" if self.test(file) else words
        except EcgkitError as error:
            return f"{words} {error}"
        except Exception:  # Parsers raise every kind of error on bytes that they do not expect.
            return words

    def check(self, path: str | Path | None, overwrite: bool, inputs: Paths = ()) -> None:
        """Refuse the path now if `write` would, so that a long run is not lost at its end."""
        check_outputs([(path, self)], overwrite, inputs)

    def write(
        self, path: str | Path, content: str | bytes, overwrite: bool, inputs: Paths = ()
    ) -> None:
        """Write the file, if the rule allows it."""
        write_outputs([(path, self, content)], overwrite, inputs)


def check_outputs(
    outputs: Iterable[tuple[str | Path | None, Kind]], overwrite: bool, inputs: Paths = ()
) -> None:
    """Apply the rule to all of a command's outputs. A path of None was not asked for."""
    named = [(path, kind) for path, kind in outputs if path is not None]
    for path, _ in named:
        require_writable(path)
    if len({os.path.normcase(os.path.realpath(path)) for path, _ in named}) < len(named):
        raise EcgkitError("Two outputs have the same file. Give each a name of its own.")
    present = [(path, kind) for path, kind in named if os.path.exists(path)]
    # An upload is gone once it has been read.
    for source in filter(os.path.exists, inputs if present else ()):
        for path, _ in present:
            if os.path.samefile(path, source):
                raise EcgkitError(
                    f"{path} is part of the recording itself, or another input. "
                    "Write to another file."
                )
    for path, kind in present if not overwrite else ():
        cause = kind.objection(path) if os.path.getsize(path) else ""
        if cause := cause or ("is read-only." if is_read_only(path) else ""):
            raise EcgkitError(
                f"{path} {cause} Write to another file, or replace this one with --force "
                "(in Python, overwrite=True)."
            )


def write_outputs(
    outputs: Collection[tuple[str | Path, Kind, str | bytes]], overwrite: bool, inputs: Paths = ()
) -> None:
    """Write several files by the rule. None is replaced until all are on the disk."""
    check_outputs([(path, kind) for path, kind, _ in outputs], overwrite, inputs)
    with ExitStack() as stack:
        for path, _, content in outputs:
            _store(stack.enter_context(atomic_path(path)), content)


def text_of(file: BinaryIO) -> str:
    """For a `Kind`'s test: the whole text, with the line ends of Windows made plain."""
    if os.fstat(file.fileno()).st_size > MOST_TEXT_BYTES:
        raise ValueError("too large")
    return file.read().decode().replace("\r\n", "\n")


def as_text(cell: Any) -> Any:
    """For a CSV file: with an apostrophe before what a spreadsheet would take for a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def json_kind(
    name: str, keys: Iterable[str], optional: Iterable[str] = (), marks: Mapping[str, Any] = {}
) -> Kind:
    """JSON objects that have these keys and no others, and the values of `marks`."""
    needed = {*keys, *marks}
    known = {*needed, *optional}

    def test(file: BinaryIO) -> bool:
        stored = json.loads(text_of(file))
        return bool(needed <= stored.keys() <= known and marks.items() <= stored.items())

    return Kind(name, test)


@contextmanager
def atomic_path(target: str | Path, like: str | Path | None = None) -> Iterator[Path]:
    """Yield a temporary path that replaces `target` if the block ends without an error.

    It gets the mode and the owner of the file that it replaces, or those of the file `like`.
    """
    _require_ordinary(target)
    final = Path(os.path.realpath(target))
    partial = final.parent / f".{uuid.uuid4().hex}.partial"
    try:
        old = os.stat(like or final) if os.path.exists(like or final) else None
        # Private from the start: whoever opens a file can still read it after its mode changes.
        partial.touch(0o600 if old else 0o666, exist_ok=False)
        yield partial
        if old:
            _take_rights(partial, old)
        if os.name == "nt" and os.path.exists(final):  # Windows replaces no read-only file.
            final.chmod(stat.S_IWRITE)
        os.replace(partial, final)
    except OSError as error:
        raise EcgkitError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Choose a folder that exists, is writable and has free space."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _take_rights(path: Path, old: os.stat_result) -> None:
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):  # Only root may give a file away.
                os.chown(path, owner, group)
        if path.stat().st_gid != old.st_gid:  # Another group must not gain the old one's rights.
            mode &= ~0o070 | (mode & 0o007) << 3
    with suppress(OSError):  # Some drives, such as a USB stick, keep no modes.
        path.chmod(mode)


def _store(partial: Path, content: str | bytes) -> None:
    content = content.encode() if isinstance(content, str) else content
    with partial.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # A network drive may say only now that it is full.
    if partial.read_bytes() != content:
        raise OSError("the disk did not keep all of it")


def write_bytes(target: str | Path, content: bytes, like: str | Path | None = None) -> None:
    """Write atomically, once the content is known to be on the disk."""
    with atomic_path(target, like) as partial:
        _store(partial, content)


def write_text(target: str | Path, text: str) -> None:
    """`write_bytes` for UTF-8 text."""
    write_bytes(target, text.encode())


def is_read_only(path: str | Path) -> bool:
    """By its mode too, since root may write to any file."""
    return not (os.stat(path).st_mode & stat.S_IWUSR and os.access(path, os.W_OK))


def require_writable(target: str | Path) -> None:
    """Refuse a path at which no file can be written."""
    path = Path(os.path.realpath(target))
    if os.path.isdir(path) or str(target).endswith(("/", os.sep)):
        raise EcgkitError(f"{target} is a folder. Give the name of a file to write.")
    if not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):
        raise EcgkitError(f"Cannot write {target}. Choose a folder that exists and is writable.")
    _require_ordinary(target)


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
