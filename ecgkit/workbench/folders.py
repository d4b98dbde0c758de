"""Which records a researcher's folder holds, where their labels are, and whose they are."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ecgkit.errors import EcgkitError
from ecgkit.readers.beat_labels import read_columns
from ecgkit.readers.names import shown
from ecgkit.readers.wfdb_mending import MAX_HEADER_BYTES
from ecgkit.workbench.settings import DATABASES

RECORDINGS = (".hea", ".edf", ".bdf", ".mat", ".npy", ".xlsx", ".csv", ".tsv", ".txt")
# What follows a recording's name in the name of its labels. The last is for other kinds of file.
LABEL_ENDINGS = (
    *(f"{mark}{word}.csv" for word in ("labels", "beats", "annotations") for mark in "._-"),
    ".csv",
)
PATIENTS = "patients.csv"
DEPTH = 3


class Found(NamedTuple):
    """`labels` may not exist. `stamp` changes when one of the record's files does."""

    path: Path
    labels: Path
    stamp: tuple[tuple[int, int], ...]


def _files(folder: Path, depth: int) -> dict[Path, os.stat_result]:
    """Of the folder; or if it holds no record, of the folders inside it."""
    try:
        entries = [one for one in os.scandir(folder) if not one.name.startswith(".")]
        files = {Path(one.path): one.stat() for one in entries if one.is_file()}
    except OSError:
        return {}
    names = [path.name.lower() for path in files if path.name.lower() != PATIENTS]
    if depth > 1 and not any(name.endswith((".hea", *LABEL_ENDINGS)) for name in names):
        for inner in (Path(one.path) for one in entries if one.is_dir()):
            files |= _files(inner, depth - 1)
    return files


def list_records(folder: str, annotator: str) -> dict[str, Found]:
    """By name: the file's, without its ending. Nothing is opened yet."""
    if not os.path.isdir(folder):
        raise EcgkitError(f"There is no folder {folder}. Give one, or {' or '.join(DATABASES)}.")
    files, annotator = _files(Path(folder), DEPTH), annotator.lstrip(".")
    by_name = {(path.parent, path.name.lower()): path for path in files}
    stamps: dict[Path, list[tuple[int, int]]] = {}
    for path in sorted(files):
        stamps.setdefault(_bare(path), []).append((files[path].st_size, files[path].st_mtime_ns))
    found: dict[Path, Found] = {}
    # In the order of `RECORDINGS`, so that 100.csv beside 100.edf is its labels and no recording.
    for path in sorted(filter(_is_recording, files), key=_rank):
        if (bare := _bare(path)) in found:
            continue
        wfdb = (f".{annotator}",) * (path.suffix == ".hea")
        endings = (*LABEL_ENDINGS[:-1], *wfdb, LABEL_ENDINGS[-1])
        beside = (by_name.get((path.parent, f"{bare.name}{end}".lower())) for end in endings)
        labels = next((one for one in beside if one not in (None, path)), None)
        parts = dict.fromkeys([bare, _bare(labels or path), *_named_in(path, files[path].st_size)])
        stamp = [one for part in parts for one in stamps.get(part, ())]
        found[bare] = Found(
            path, labels or bare.with_name(bare.name + (*wfdb, *endings)[0]), tuple(stamp)
        )
    if not found:
        raise EcgkitError(
            f"{folder} holds no recording. Give a folder of WFDB records with their .{annotator} "
            "files, or of recordings that each have a NAME.labels.csv."
        )
    top = os.path.commonpath([bare.parent for bare in found])
    names = {shown(bare.relative_to(top).as_posix(), 200): one for bare, one in found.items()}
    return dict(sorted(names.items()))


def _bare(path: Path) -> Path:
    return path.with_name(path.stem)


def _named_in(path: Path, size: int) -> list[Path]:
    """The signal files and segments of a WFDB header, without their endings."""
    if path.suffix == ".hea" and size <= MAX_HEADER_BYTES:
        with suppress(OSError):
            words = re.findall(r"^[\w.-]*\w", path.read_text(errors="replace"), re.MULTILINE)
            return [_bare(path.with_name(word)) for word in words]
    return []


def _rank(path: Path) -> tuple[int, Path]:
    return RECORDINGS.index(path.suffix.lower()), path


def _is_recording(path: Path) -> bool:
    name = path.name.lower()
    is_other = name.startswith((PATIENTS, "readme", "license", "sha256sums"))
    return name.endswith(RECORDINGS) and not name.endswith(LABEL_ENDINGS[:-1]) and not is_other


def listed_patients(folder: str, records: dict[str, Found]) -> dict[str, str]:
    """The person of each record that a patients.csv lists, in the folder or beside the record."""
    persons = {}
    for home in dict.fromkeys([Path(folder), *(one.path.parent for one in records.values())]):
        if not (file := home / PATIENTS).is_file():
            continue
        known = {name: name for name in records if home == Path(folder)}
        known |= {one.path.stem: name for name, one in records.items() if one.path.parent == home}
        for number, (record, person) in read_columns(file, ("record",), ("patient", "person"))[1]:
            if not (name := known.get(record, known.get(os.path.splitext(record)[0]))):
                raise EcgkitError(
                    f"{PATIENTS}, line {number}: there is no record '{shown(record)}' in its "
                    f"folder. Use the names of the files, such as '{min(known)}'."
                )
            if person:
                persons[name] = person.casefold()
    return persons


def folders_with_records(top: Path, most: int = 12) -> list[str]:
    """Folders at or just below `top` that seem to hold annotated records, to offer in a menu."""
    marks = (".hea", *LABEL_ENDINGS[:-1])
    found = []
    for visited, (folder, inner, names) in enumerate(os.walk(top)):
        is_deep = len(Path(folder).relative_to(top).parts) >= 2
        inner[:] = [] if is_deep else sorted(name for name in inner if name[0] not in "._")
        found += [folder] * any(name.lower().endswith(marks) for name in names)
        if len(found) == most or visited > 500:
            break
    return found
