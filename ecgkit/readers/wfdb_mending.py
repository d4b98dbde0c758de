"""WFDB headers that wfdb refuses, though nothing that we need is wrong with them."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.names import file_name

MAX_HEADER_BYTES = 2**22
USED_FIELDS = 4  # Name, signals, rate and length. A time and a date may follow.
_PLAIN_NAME = r"[-\w]+(\.\w+)?"


def header_lines(path: Path) -> list[list[str]]:
    """The fields of each line that is no comment."""
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    return [line.split() for line in lines if line.strip() and not line.lstrip().startswith("#")]


@contextmanager
def mended(path: Path) -> Iterator[Path]:
    """The header, or if need be a mended copy in a scratch folder, with its files beside it."""
    headers = _headers(path)
    if all(_is_sound(lines[0]) and lines == header_lines(one) for one, lines in headers.items()):
        yield path
        return
    with ExitStack() as stack:
        try:
            scratch = tempfile.TemporaryDirectory(prefix="ecgkit-", ignore_cleanup_errors=True)
            _copy(headers, path.parent, folder := Path(stack.enter_context(scratch)))
        except OSError as error:  # Or it would be reported as damage to the record.
            raise EcgkitError(
                f"Cannot write a mended copy of {file_name(path)} to the temporary folder: "
                f"{error.strerror}. Free some space, or set TMPDIR to a folder that has some."
            ) from error
        yield folder / path.name


def files_of(path: Path) -> list[Path]:
    """This header, those of its segments, and the signal files that they name."""
    headers = _headers(path)
    return [path, *headers, *(path.parent / name for name in _named_in(headers))]


def _named_in(headers: dict[Path, list[list[str]]]) -> set[str]:
    return {fields[0] for lines in headers.values() for fields in lines[1:]}


def _copy(headers: dict[Path, list[list[str]]], home: Path, folder: Path) -> None:
    for header, (first, *rest) in headers.items():
        kept = first if _is_sound(first) else first[: USED_FIELDS - _has_no_length(first)]
        text = "".join(" ".join(fields) + "\n" for fields in (kept, *rest))
        (folder / header.name).write_text(text, encoding="utf-8")
    for name in _named_in(headers):
        source, link = home / name, folder / name
        if re.fullmatch(_PLAIN_NAME, name) and source.is_file() and not link.exists():
            try:
                os.symlink(source.absolute(), link)
            except OSError:  # Windows allows links only to some users.
                shutil.copyfile(source, link)


def _headers(path: Path) -> dict[Path, list[list[str]]]:
    """The lines of this header and of its segments'. The reader reports any that are unfit."""

    def read(paths: list[Path]) -> dict[Path, list[list[str]]]:
        fit = [one for one in paths if one.is_file() and one.stat().st_size <= MAX_HEADER_BYTES]
        return {one: _without_folders(lines) for one in fit if (lines := header_lines(one))}

    headers = read([path])
    if headers and "/" in headers[path][0][0]:
        names = {fields[0] for fields in headers[path][1:] if re.fullmatch(r"[-\w]+", fields[0])}
        headers |= read([path.with_name(f"{name}.hea") for name in names])
    return headers


def _without_folders(lines: list[list[str]]) -> list[list[str]]:
    """Some writers put a folder before each name. The files are sought beside the header."""
    first, *rest = [[re.split(r"[/\\]", fields[0])[-1], *fields[1:]] for fields in lines]
    # In "all/3", the 3 counts segments, whose lines have two fields. In "export/100" it does not.
    are_segments = all(len(fields) == 2 and "." not in fields[0] for fields in rest)
    if are_segments and (segmented := re.search(r"[^/\\]+/\d+$", lines[0][0])):
        first[0] = segmented[0]
    return [first, *rest]


def _has_no_length(first: list[str]) -> bool:
    """WFDB takes a length of 0 for "unknown", but wfdb then reads nothing. Or a date is there."""
    return len(first) > 3 and bool(re.fullmatch(r"0+|.*[:/].*", first[3]))


def _is_sound(first: list[str]) -> bool:
    """Whether it has a length, and a time and date, if any, in the one form that wfdb takes."""
    when = first[USED_FIELDS:]
    forms = "%H:%M:%S.%f" if when and "." in when[0] else "%H:%M:%S", "%d/%m/%Y"
    try:
        for text, form in zip(when, forms[: len(when)], strict=True):
            datetime.strptime(text, form)
    except ValueError:
        return False
    return not _has_no_length(first)
