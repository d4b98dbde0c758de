"""`ecgkit grade`: run handed-in notebooks, and put their functions to the lessons' checks."""

import csv
import io
import os
import re
import subprocess
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from math import ceil
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError

from ecgkit._runtime.files import Kind, text_of
from ecgkit.errors import EcgkitError
from ecgkit.lessons.checking import CORRECT, TOPICS, Lesson, checks_of, lesson_named, verdict
from ecgkit.settings import portable_environment

LONGEST_MESSAGE = 1000
# The student's own calls would train each challenge a second time.
SILENCE_CHECKS = "__import__('ecgkit.lessons').lessons.check = lambda *given, **named: None"
MARK = "__import__('importlib').import_module('ecgkit.course.grading').mark(globals(), {!r}, {!r})"
VERDICT = "application/vnd.ecgkit.verdict"


class Mark(NamedTuple):
    notebook: str
    exercise: str
    passed: bool
    message: str


def find_notebooks(folder: str | Path) -> list[Path]:
    """The notebooks in a folder and below it, without hidden ones such as checkpoints."""
    root = Path(folder)
    if not os.path.isdir(root):
        raise EcgkitError(f"{folder} is no folder. Give the folder that holds the notebooks.")
    found = [
        path
        for path in root.rglob("*.[iI][pP][yY][nN][bB]")
        if not path.is_dir() and not any(part[0] == "." for part in path.relative_to(root).parts)
    ]
    if not found:
        raise EcgkitError(f"{folder} holds no .ipynb file. Unpack the handed-in notebooks there.")
    return sorted(found)


def grade(path: Path, name: str, timeout: float) -> list[Mark]:
    """A mark for each exercise of the notebook's lesson, or one mark that says why not."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Such as for cells without an id.
            cells = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4).cells
        texts = [(cell.cell_type, str(cell.source)) for cell in cells]
    except Exception as error:  # nbformat raises many kinds.
        return [Mark(name, "", False, f"The file is no readable notebook: {error}")]
    code = [text for kind, text in texts if kind == "code"]
    lesson = _lesson_of(path.name, "\n".join(text for _, text in texts))
    if lesson is None:
        return [Mark(name, "", False, "It has no `check(...)` line or title that names a lesson.")]
    said = _run(code, lesson, timeout)
    return [Mark(name, key, text.startswith(CORRECT), text) for key, text in said.items()]


def _lesson_of(file_name: str, text: str) -> Lesson | None:
    calls = re.findall(r"""\bcheck\(\s*["']?(\d+b?)["']?\s*,""", text)
    numbers = [number for number, _ in Counter(calls).most_common()]
    numbers += re.findall(r"^# (\d\db?) ·", text, re.MULTILINE)
    by_title = [key for key in map(lesson_named, numbers) if key in TOPICS]
    by_name = [key for key, topic in TOPICS.items() if topic in file_name]
    defined = set(re.findall(r"^def (\w+)", text, re.MULTILINE)) - {"challenge"}
    for key in (*by_title, *by_name):
        return key
    shared = {key: len(defined & set(_exercises(key, text))) for key in TOPICS}
    return max(shared, key=shared.__getitem__) if any(shared.values()) else None


def _exercises(lesson: Lesson, text: str) -> list[str]:
    """The exercises of today's lesson, or of an older copy if the text defines more of those."""
    defined = set(re.findall(r"^def (\w+)", text, re.MULTILINE))
    editions = checks_of(lesson), checks_of(lesson, released=True)
    return list(max(editions, key=lambda names: len(defined & set(names))))


def _steps(code: list[str], lesson: Lesson) -> Iterator[tuple[str, str | None]]:
    """Code to run, and the exercise that it marks.

    Each is marked after the last cell that names it, so that a later endless cell cannot cost it.
    """
    last = {
        name: max(
            (at for at, cell in enumerate(code) if re.search(rf"\b{name}\b", cell)), default=-1
        )
        for name in _exercises(lesson, "\n".join(code))
    }
    for at, cell in enumerate([SILENCE_CHECKS, *code][: max(last.values()) + 2], -1):
        yield cell, None
        yield from ((MARK.format(lesson, name), name) for name in last if last[name] == at)


def mark(namespace: dict[str, Any], lesson: Lesson, name: str) -> None:
    """In the student's kernel: send the verdict on one function to the grader."""
    from IPython.display import display

    if callable(answer := namespace.get(name)):
        said = verdict(lesson, answer, name)
    else:
        said = f"✗ There is no function `{name}`. It was renamed, or its cell has an error."
    display({VERDICT: said}, raw=True)


class _Client(NotebookClient):
    """Keeps no output but a verdict and the first error, so endless printing takes no memory."""

    said: str | None = None
    first_error: str | None = None

    def process_message(self, message: dict[str, Any], cell: Any, cell_index: int) -> None:
        content = message["content"]
        if message["msg_type"] == "status":
            super().process_message(message, cell, cell_index)
        elif message["msg_type"] == "error":
            self.first_error = self.first_error or f"{content['ename']}: {content['evalue']}"
        elif message["msg_type"] == "display_data":
            self.said = content["data"].get(VERDICT, self.said)


def _run(code: list[str], lesson: Lesson, timeout: float) -> dict[str, str]:
    steps = list(_steps(code, lesson))
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(one) for one, _ in steps])
    # With no folders to search, the only kernel is this Python, whatever the notebook asks for.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = _Client(notebook, kernel, allow_errors=True, shutdown_kernel="immediate")
    client.log.disabled = True
    said, stopped = {}, ""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with (
        tempfile.TemporaryDirectory(prefix="ecgkit-", ignore_cleanup_errors=True) as folder,
        client.setup_kernel(cwd=folder, env=portable_environment(), cleanup_kc=True, **quiet),
    ):
        deadline = time.monotonic() + timeout
        try:
            for at, (cell, (_, name)) in enumerate(zip(notebook.cells, steps, strict=True)):
                client.timeout, client.said = max(ceil(deadline - time.monotonic()), 1), None
                client.execute_cell(cell, at)
                if name:
                    said[name] = _explained(client.said or "✗ Its check broke.", client.first_error)
                if time.monotonic() > deadline:
                    raise CellTimeoutError
        except CellTimeoutError:
            stopped = f"✗ The notebook was stopped after {timeout:g} s, before this was checked."
        except DeadKernelError:
            stopped = "✗ The notebook's kernel died before this was checked."
    return {name: said.get(name, stopped) for name in _exercises(lesson, "\n".join(code))}


def _explained(said: str, error: str | None) -> str:
    if error is None or said.startswith(CORRECT):
        return said
    return f"{said} The notebook's first error: {error}"


def to_csv(marks: Iterable[Mark]) -> str:
    """The marks, with students' words kept from being read as a spreadsheet's formulas."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(Mark._fields)
    for notebook, exercise, passed, message in marks:
        brief = " ".join(message.split())[:LONGEST_MESSAGE]
        writer.writerow([_as_text(notebook), exercise, str(passed).lower(), _as_text(brief)])
    return text.getvalue()


def _is_marks(file: BinaryIO) -> bool:
    """Not if an instructor has added a column, or changed a mark."""
    headings, *rows = csv.reader(io.StringIO(text_of(file)))
    return headings == list(Mark._fields) and all(
        passed == str(message.startswith(CORRECT)).lower() for _, _, passed, message in rows
    )


MARKS_FILE = Kind("a table of marks", _is_marks)


def _as_text(words: str) -> str:
    words = words.encode(errors="replace").decode()  # A file's name may hold stray bytes.
    return f"'{words}" if words.lstrip().startswith(("=", "+", "-", "@")) else words
