"""Giving a student their own copy of the lessons, without ever losing their work."""

import hashlib
import json
import os
import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ecgkit._runtime.files import is_read_only, require_folder, write_bytes, write_text
from ecgkit.errors import EcgkitError

FIRST_LESSON = "notebooks/00_start_here.ipynb"
DEFAULT_FOLDER = "ecgkit-course"
# The checksum of each file as it was copied, which tells an outdated file from an edited one.
MANIFEST = ".ecgkit-course.json"
HANDOUT_MANIFEST = "handout.json"  # Not hidden, or an upload could leave it behind.
PACKAGE = Path(__file__).resolve().parents[1]
_LINK = re.compile(r"(?<=\]\()[\w./-]+(?=[)# ])")
_CURE = "Give a folder that you can write to."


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


def course_root() -> Path:
    """The folder with notebooks/ and docs/: the checkout, or the installed package's copy."""
    original = PACKAGE / "_course" if (PACKAGE / "_course").is_dir() else PACKAGE.parent
    if not (original / FIRST_LESSON).is_file():
        raise EcgkitError(f"{original / FIRST_LESSON} is missing. Restore it, or reinstall ecgkit.")
    return original


def target_folder(folder: str) -> Path:
    return Path(os.path.realpath(os.path.expanduser(folder)))


def place(folder: str | None) -> Placement:
    """Copy the course to `folder`. A hand-out is used as it is, and so is a checkout by default."""
    original, target = course_root(), target_folder(folder or DEFAULT_FOLDER)
    is_checkout = original == PACKAGE.parent
    if is_checkout and (not folder or target in (original, original / "notebooks")):
        return Placement(original, FIRST_LESSON)
    if read_manifest(target / HANDOUT_MANIFEST):
        return Placement(target, min((one.name for one in target.glob("*.ipynb")), default="."))
    files = {name_in_copy(name): _content(original, name) for name in _course_files(original)}
    return copy_files(files, target / MANIFEST, name_in_copy(FIRST_LESSON))


def copy_files(files: Mapping[str, bytes], manifest: Path, first_lesson: str) -> Placement:
    """Write these files beside the manifest, but never over one that a person has changed."""
    placement = Placement(manifest.parent, first_lesson)
    copied = read_manifest(manifest)
    try:
        for name, content in files.items():
            path = manifest.parent / name
            present = checksum(path)
            fresh = hashlib.sha256(content).hexdigest()
            if present != fresh:
                is_ours = present is not None and present == copied.get(name)
                if os.path.lexists(path) and (not is_ours or is_read_only(path)):
                    placement.kept.append(name)
                    continue
                require_folder(path.parent, _CURE)
                write_bytes(path, content)
                placement.written.append(name)
            copied[name] = fresh
    finally:  # So that an interrupted copy can be taken up again.
        if copied != read_manifest(manifest):
            write_text(manifest, json.dumps({"format": 1, "files": copied}, indent=1))
    return placement


def _course_files(original: Path) -> list[str]:
    paths = [original / "README.md", original / "LICENSE", original / "CITATION.cff"]
    paths += [*original.glob("notebooks/**/*"), *original.glob("docs/**/*")]
    names = [path.relative_to(original).as_posix() for path in paths if path.is_file()]
    return sorted(name for name in names if "/." not in name and "__pycache__" not in name)


def name_in_copy(name: str) -> str:
    """The copy has the notebooks at its top, with docs/ beside them."""
    return "." if name == "notebooks" else name.removeprefix("notebooks/")


def _content(original: Path, name: str) -> bytes:
    """A file's bytes, with its Markdown links pointing to where their targets are in the copy."""
    content = (original / name).read_bytes()
    if not name.endswith((".ipynb", ".md")):
        return content

    def relink(link: re.Match[str]) -> str:
        linked = linked_file(original, name, link[0])
        return link_in_copy(name, linked) if linked else link[0]

    return _LINK.sub(relink, content.decode()).encode()


def linked_file(original: Path, page: str, link: str) -> str | None:
    """The file of the course that a page's link leads to, if there is one."""
    linked = posixpath.normpath(posixpath.join(posixpath.dirname(page), link))
    is_outside = linked.startswith(("/", "..")) or not os.path.exists(original / linked)
    return None if is_outside else linked


def link_in_copy(page: str, linked: str) -> str:
    start = posixpath.dirname(name_in_copy(page))
    return posixpath.relpath(f"/{name_in_copy(linked)}", f"/{start}")


def checksum(path: Path) -> str | None:
    with suppress(OSError):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return None


def read_manifest(path: Path) -> dict[str, str]:
    # Without a usable manifest every differing file counts as edited, which is the safe side.
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(path.read_text(encoding="utf-8"))
        if stored["format"] == 1:
            return dict(stored["files"])
    return {}
