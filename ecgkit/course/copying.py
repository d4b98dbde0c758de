"""Giving a student their own copy of the lessons, without ever losing their work."""

import hashlib
import json
import os
import posixpath
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ecgkit._runtime.files import is_read_only, require_folder, write_bytes, write_text
from ecgkit.errors import EcgkitError

FIRST_LESSON = "notebooks/00_start_here.ipynb"
DEFAULT_FOLDER = "ecgkit-course"
# The checksum of each file as it was copied, which tells an outdated file from an edited one.
MANIFEST = ".ecgkit-course.json"
PACKAGE = Path(__file__).resolve().parents[1]
_LINK = re.compile(r"(?<=\]\()[\w./-]+(?=[)# ])")
_CURE = "Give `ecgkit lab` a folder that you can write to."


@dataclass
class Placement:
    """Where the course is, and what copying it there did."""

    root: Path
    first_lesson: str
    written: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [f"The lessons are in {(self.root / self.first_lesson).parent}"]
        if self.written:
            lines.append(f"Files copied: {len(self.written)}.")
        if self.kept:
            lines.append(f"Kept your version of {', '.join(self.kept)}.")
            lines.append("For a fresh copy of a file, rename yours and run this again.")
        return "\n".join(lines)


def place(folder: str | None) -> Placement:
    """Copy the course to `folder`. A checkout with no other folder given is used as it is."""
    installed = (PACKAGE / "_course").is_dir()
    original = PACKAGE / "_course" if installed else PACKAGE.parent
    if not (original / FIRST_LESSON).is_file():
        raise EcgkitError(f"{original / FIRST_LESSON} is missing. Restore it, or reinstall ecgkit.")
    target = Path(os.path.realpath(os.path.expanduser(folder or DEFAULT_FOLDER)))
    if not installed and (not folder or target in (original, original / "notebooks")):
        return Placement(original, FIRST_LESSON)
    return _copy(original, target)


def _copy(original: Path, target: Path) -> Placement:
    placement = Placement(target, _new_name(FIRST_LESSON))
    copied = _read_manifest(target)
    for name in _course_files(original):
        content, new_name = _content(original, name), _new_name(name)
        path = target / new_name
        present = _checksum(path)
        fresh = hashlib.sha256(content).hexdigest()
        if present != fresh:
            is_ours = present is not None and present == copied.get(new_name)
            if os.path.lexists(path) and (not is_ours or is_read_only(path)):
                placement.kept.append(new_name)
                continue
            require_folder(path.parent, _CURE)
            write_bytes(path, content)
            placement.written.append(new_name)
        copied[new_name] = fresh
    if copied != _read_manifest(target):
        write_text(target / MANIFEST, json.dumps({"format": 1, "files": copied}, indent=1))
    return placement


def _course_files(original: Path) -> list[str]:
    paths = [original / "README.md", original / "LICENSE"]
    paths += [*original.glob("notebooks/**/*"), *original.glob("docs/**/*")]
    names = [path.relative_to(original).as_posix() for path in paths if path.is_file()]
    return sorted(name for name in names if "/." not in name and "__pycache__" not in name)


def _new_name(name: str) -> str:
    """The copy has the notebooks at its top, with docs/ beside them."""
    return "." if name == "notebooks" else name.removeprefix("notebooks/")


def _content(original: Path, name: str) -> bytes:
    """A file's bytes, with its Markdown links pointing to where their targets are in the copy."""
    content = (original / name).read_bytes()
    if not name.endswith((".ipynb", ".md")):
        return content

    def relink(link: re.Match[str]) -> str:
        linked = posixpath.normpath(posixpath.join(posixpath.dirname(name), link[0]))
        if linked.startswith(("/", "..")) or not os.path.exists(original / linked):
            return link[0]
        return posixpath.relpath(f"/{_new_name(linked)}", f"/{posixpath.dirname(_new_name(name))}")

    return _LINK.sub(relink, content.decode()).encode()


def _checksum(path: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return None


def _read_manifest(target: Path) -> dict[str, str]:
    # Without a usable manifest every differing file counts as edited, which is the safe side.
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads((target / MANIFEST).read_text(encoding="utf-8"))
        if stored["format"] == 1:
            return dict(stored["files"])
    return {}
