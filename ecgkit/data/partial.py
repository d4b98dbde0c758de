"""An unfinished download on disk, which any process can carry on.

Each piece is a file named after its offset, so what has arrived is known from the folder alone,
however the last process ended.
"""

import hashlib
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ecgkit._runtime.files import atomic_path

Span = tuple[int, int]  # From, and up to but not including.


class Partial:
    """The pieces of one file. Hold the lock to change them."""

    def __init__(self, folder: Path, size: int) -> None:
        from filelock import FileLock  # Slow to import, and needed only until the data is here.

        self._folder, self._size = folder, size
        self._lock = FileLock(f"{folder}.lock", thread_local=False)

    def lock(self) -> bool:
        """Take the file, unless another process has it. A process that dies lets go."""
        with suppress(TimeoutError):
            if not self._lock.is_locked:
                self._lock.acquire(blocking=False)
        return self._lock.is_locked

    def unlock(self) -> None:
        self._lock.release()

    def gaps(self, taken: Iterable[Span] = ()) -> list[Span]:
        """What is neither on disk nor `taken`."""
        spans = [*taken, (self._size, self._size)]
        for start, path in self._pieces():
            with suppress(FileNotFoundError):  # The process with the lock has just finished.
                spans.append((start, start + path.stat().st_size))
        gaps, covered = [], 0
        for start, end in sorted(spans):
            if covered < start <= self._size:
                gaps.append((covered, start))
            covered = max(covered, end)
        return gaps

    def append(self, start: int, content: bytes) -> None:
        """Add to the piece that begins at `start`, with no buffer that a kill could lose."""
        self._folder.mkdir(parents=True, exist_ok=True)
        with (self._folder / str(start)).open("ab") as piece:
            piece.write(content)

    def finish(self, target: Path, checksum: str) -> bool:
        """Join the pieces into `target` if they pass the checksum. Either way they are spent."""
        content = bytearray(self._size)
        for start, path in self._pieces():
            piece = path.read_bytes()[: max(0, self._size - start)]
            content[start : start + len(piece)] = piece
        is_right = hashlib.sha256(content).hexdigest() == checksum
        if is_right:
            with atomic_path(target) as joined:
                joined.write_bytes(content)
        shutil.rmtree(self._folder)
        return is_right

    def _pieces(self) -> list[tuple[int, Path]]:
        try:
            paths = list(self._folder.iterdir())
        except FileNotFoundError:
            return []
        return sorted((int(path.name), path) for path in paths if path.name.isdecimal())
