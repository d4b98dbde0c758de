"""`ecgkit grade`: run handed-in notebooks, and put their functions to the lessons' checks."""

import csv
import io
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError

from ecgkit._runtime.files import Kind, as_text, text_of
from ecgkit.course.assignment import Assignment, Notebook, Tasks
from ecgkit.errors import EcgkitError
from ecgkit.lessons.checking import CORRECT, Lesson, verdict
from ecgkit.lessons.own import OWN_FILE
from ecgkit.settings import portable_environment

LONGEST_MESSAGE = 1000
# The student's own calls would train each challenge a second time.
SILENCE_CHECKS = "__import__('ecgkit.lessons').lessons.check = lambda *given, **named: None"
MARK = "__import__('importlib').import_module('ecgkit.course.grading').mark(globals(), *{!r})"
NO_CHECK = f"✗ No check has this name. Give --handout, or put your {OWN_FILE} into the folder."
EVERY_LESSON = Assignment()
HEADINGS = ["notebook", "exercise", "passed", "message"]
TOTALS = ["student", "points", "out_of", "percent", "not_handed_in"]
VERDICT = "application/vnd.ecgkit.verdict"


class Mark(NamedTuple):
    notebook: str
    exercise: str
    passed: bool
    message: str
    lesson: Lesson | None = None


def grade(
    path: Path, name: str, timeout: float, assignment: Assignment = EVERY_LESSON
) -> list[Mark]:
    """A mark for each exercise that was set, or one mark that says why not."""
    try:
        notebook = Notebook.read(path)
        tasks = assignment.tasks(notebook)
    except EcgkitError as error:
        return [Mark(name, "", False, str(error))]
    known = {key: lesson for key, lesson in tasks.items() if assignment.has_check(lesson, key)}
    said = _run(notebook.code, known, assignment.own_file, timeout) if known else {}
    texts = {key: said.get(key, NO_CHECK) for key in tasks}
    return [
        Mark(name, key, text.startswith(CORRECT), text, tasks[key]) for key, text in texts.items()
    ]


def _steps(
    code: list[str], tasks: Tasks, own_file: Path | None
) -> Iterator[tuple[str, str | None]]:
    """Code to run, and the exercise that it marks.

    Each is marked after the last cell that names it, so that a later endless cell cannot cost it.
    """
    last = {
        name: max(
            (at for at, cell in enumerate(code) if re.search(rf"\b{name}\b", cell)), default=-1
        )
        for name in tasks
    }
    for at, cell in enumerate([SILENCE_CHECKS, *code][: max(last.values()) + 2], -1):
        yield cell, None
        for name in last:
            if last[name] == at:
                yield MARK.format((tasks[name], name, own_file and str(own_file))), name


def mark(namespace: dict[str, Any], lesson: Lesson, name: str, own_file: str | None) -> None:
    """In the student's kernel: send the verdict on one function to the grader."""
    from IPython.display import display

    if callable(answer := namespace.get(name)):
        said = verdict(lesson, answer, name, Path(own_file) if own_file else None)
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


def _run(code: list[str], tasks: Tasks, own_file: Path | None, timeout: float) -> dict[str, str]:
    steps = list(_steps(code, tasks, own_file))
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
    return {name: said.get(name, stopped) for name in tasks}


def _explained(said: str, error: str | None) -> str:
    if error is None or said.startswith(CORRECT):
        return said
    return f"{said} The notebook's first error: {error}"


def to_csv(marks: Iterable[Mark]) -> str:
    """The marks, with students' words kept from being read as a spreadsheet's formulas."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(HEADINGS)
    for notebook, exercise, passed, message, _ in marks:
        brief = " ".join(message.split())[:LONGEST_MESSAGE]
        writer.writerow([_as_text(notebook), exercise, str(passed).lower(), _as_text(brief)])
    return text.getvalue()


def _is_marks(file: BinaryIO) -> bool:
    """Not if an instructor has added a column, or changed a mark."""
    headings, *rows = csv.reader(io.StringIO(text_of(file)))
    return headings == HEADINGS and all(
        passed == str(message.startswith(CORRECT)).lower() for _, _, passed, message in rows
    )


MARKS_FILE = Kind("a table of marks", _is_marks)


def by_student(marks: Sequence[Mark], assignment: Assignment) -> dict[str, list[Mark]]:
    """A folder that holds everything, and a lesson several times, is a class and not a student."""
    names, is_class = [one.notebook for one in marks], has_repeats(marks)
    while is_class and "/" in names[0] and len({name.partition("/")[0] for name in names}) == 1:
        names = [name.partition("/")[2] for name in names]
    found = defaultdict[str, list[Mark]](list)
    for name, one in zip(names, marks, strict=True):
        found[assignment.student(name)].append(one)
    return found


def has_repeats(marks: Iterable[Mark]) -> bool:
    keys = [(one.lesson, one.exercise) for one in marks if one.exercise]
    return len(set(keys)) < len(keys)


def totals_csv(marks: Sequence[Mark], assignment: Assignment) -> str:
    """Each student's points. An exercise that is in several of their notebooks counts once."""
    points = assignment.all_tasks()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(TOTALS)
    for student, own in by_student(marks, assignment).items():
        passed = {(one.lesson, one.exercise) for one in own if one.passed}
        earned, most = sum(points[key] for key in points.keys() & passed), sum(points.values())
        absent = len(points.keys() - {(one.lesson, one.exercise) for one in own})
        row = f"{earned:g}", f"{most:g}"
        writer.writerow([_as_text(student), *row, _percent(*row), absent])
    return text.getvalue()


def _percent(earned: str, most: str) -> str:
    return f"{100 * float(earned) / (float(most) or 1):.1f}"


def _is_totals(file: BinaryIO) -> bool:
    """Not if an instructor has added a column, or changed someone's points."""
    headings, *rows = csv.reader(io.StringIO(text_of(file)))
    return headings == TOTALS and all(_percent(*row[1:3]) == row[3] for row in rows)


TOTALS_FILE = Kind("a table of totals", _is_totals)


def _as_text(words: str) -> str:
    return str(as_text(words.encode(errors="replace").decode()))  # A name may hold stray bytes.
