"""Which records a researcher's folder holds, where their labels are, and whose they are."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ecgkit.data.source import database_files
from ecgkit.errors import EcgkitError
from ecgkit.experiments.protocols import DATABASES, Protocol
from ecgkit.readers.beat_labels import read_columns
from ecgkit.readers.dispatch import recording_files
from ecgkit.readers.names import file_name, only_one, shown
from ecgkit.readers.wfdb_mending import MAX_HEADER_BYTES

# Of two files with one name, the recording is that whose ending comes first.
RECORDINGS = (".hea", ".edf", ".bdf", ".mat", ".npy", ".xlsx", ".csv", ".tsv", ".txt")
# These have other uses too, or lie beside an export of theirs. They count only if they have labels.
IF_LABELLED = (".csv.gz", ".tsv.gz", ".h5", ".hdf5", ".acq", ".dcm", ".scp", ".ecg", ".xml")
# What follows a recording's name in the name of its labels. The last is for other kinds of file.
LABEL_ENDINGS = (
    *(f"{mark}{word}.csv" for word in ("labels", "beats", "annotations") for mark in "._-"),
    *(f"{mark}annotations.txt" for mark in (".", "_", "-", "")),  # As `rdann` prints them.
    ".csv",
)
PATIENTS = "patients.csv"
# Names under which someone may have meant to give that sheet, in small letters.
LIKE_PATIENTS = r"(patients([\W_].*)?|patient([ _-]?(list|ids?))?)\.(csv|tsv|txt|xlsx?|ods|json)"
DEPTH = 3
# What pasting leaves around a name. It must not turn one patient into two.
_DECORATION = r"\x1b\[[\d;]*m|</?[a-z]+>|\*\*|[`\x00-\x1f]"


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
    by_name: dict[tuple[Path, str], list[Path]] = {}
    for path in files:
        by_name.setdefault((path.parent, path.name.lower()), []).append(path)
    stamps: dict[Path, list[tuple[int, int]]] = {}
    for path in sorted(files):
        stamps.setdefault(_bare(path), []).append((files[path].st_size, files[path].st_mtime_ns))
    found: dict[Path, Found] = {}
    # In the order of `RECORDINGS`, so that 100.csv beside 100.edf is its labels and no recording.
    for path in sorted(filter(_is_recording, files), key=_rank):
        only_one(by_name[path.parent, path.name.lower()])
        if (bare := _bare(path)) in found:
            continue
        wfdb = (f".{annotator}",) * (path.suffix.lower() == ".hea")
        endings = (*LABEL_ENDINGS[:-1], *wfdb, LABEL_ENDINGS[-1])
        keys = ((path.parent, f"{bare.name}{end}".lower()) for end in endings)
        beside = (only_one(by_name.get(key, ())) for key in keys)
        labels = next((one for one in beside if one not in (None, path)), None)
        if not labels and path.name.lower().endswith(IF_LABELLED):
            continue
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
    is_packed = path.name.lower().endswith((".csv.gz", ".tsv.gz"))
    return path.with_name(Path(path.stem).stem if is_packed else path.stem)


def _named_in(path: Path, size: int) -> list[Path]:
    """The signal files and segments of a WFDB header, without their endings."""
    if path.suffix == ".hea" and size <= MAX_HEADER_BYTES:
        with suppress(OSError):
            words = re.findall(
                r"^(?:\S*[/\\](?!\d+\s))?([\w.-]*\w)",
                path.read_text(errors="replace"),
                re.MULTILINE,
            )
            return [_bare(path.with_name(word)) for word in words]
    return []


def _rank(path: Path) -> tuple[int, Path]:
    endings = (*RECORDINGS, *IF_LABELLED)
    return next(n for n, one in enumerate(endings) if path.name.lower().endswith(one)), path


def _is_recording(path: Path) -> bool:
    name = path.name.lower()
    is_other = name.startswith((PATIENTS, "readme", "license", "sha256sums"))
    is_other |= name in ("patients.xlsx", "patients.tsv", "patients.txt")  # The sheet's source.
    is_other |= name.endswith(LABEL_ENDINGS[:-1])
    return name.endswith((*RECORDINGS, *IF_LABELLED)) and not is_other


def listed_patients(folder: str, records: dict[str, Found]) -> dict[str, str]:
    """The person of each record that a patients.csv lists, in the record's folder or above it."""
    persons: dict[str, str] = {}
    for home, file in _patient_sheets(Path(folder), records).items():
        known = {name: name for name in records if home == Path(folder)}
        for name, one in records.items():
            if one.path.is_relative_to(home):
                known[_bare(one.path).relative_to(home).as_posix()] = name
        for number, (record, person) in read_columns(file, ("record",), ("patient", "person"))[1]:
            where = f"{file_name(file)}, line {number}:"
            if not (name := known.get(record, known.get(os.path.splitext(record)[0], ""))):
                raise EcgkitError(
                    f"{where} there is no record '{shown(record)}' in its folder. Use the names "
                    f"of the files, such as '{min(known)}'."
                )
            person = re.sub(_DECORATION, "", person).casefold()
            if person and persons.setdefault(name, person) != person:
                raise EcgkitError(
                    f"{where} the record '{shown(record)}' already has another patient. Give each "
                    "record one patient."
                )
    return persons


def _patient_sheets(folder: Path, records: dict[str, Found]) -> dict[Path, Path]:
    """By folder. A sheet that went unread could put one person in training and in test."""
    above = (home for one in records.values() for home in one.path.parents)
    labelled = {path for one in records.values() if one.labels.is_file() for path in one[:2]}
    sheets = {}
    for home in dict.fromkeys([folder, *(one for one in above if folder in one.parents)]):
        paths = sorted(_files(home, 1))
        if sheet := only_one(path for path in paths if path.name.lower() == PATIENTS):
            sheets[home] = sheet
            continue
        for path in paths:
            if path not in labelled and re.fullmatch(LIKE_PATIENTS, path.name.lower()):
                raise EcgkitError(
                    f"{path} would not be read. If it says whose each record is, save it as "
                    f"{PATIENTS}, with the columns record and patient. If not, rename it."
                )
    return sheets


def input_files(*runs: Protocol) -> Iterator[Path]:
    """The files that these runs read, which no output may replace."""
    yield from database_files()
    used = {(data, one.annotator) for one in runs for data in (one.train_data, one.test_data)}
    for folder, annotator in used:
        if folder not in ("", *DATABASES):
            with suppress(EcgkitError):  # The run reports what is wrong with a folder.
                records = list_records(folder, annotator)
                for one in records.values():
                    # Without labels it is no record. It may be the last sweep's table.
                    if one.labels.is_file():
                        yield from (*recording_files(one.path), one.labels)
                yield from _patient_sheets(Path(folder), records).values()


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
