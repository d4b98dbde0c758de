"""An instructor's own exercises, which are in one Python file beside the notebooks."""

import ast
import inspect
import math
import runpy
import tempfile
import traceback
from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.lessons.checking import Answer, Lesson, Wrong, known_checks, lesson_key

OWN_FILE = "own_exercises.py"
WRONG_RESULTS = (-12345.678, 98765.4321)
NEEDS_FILES = "needs another file, which students would not get. Put what it needs into the code."


@dataclass(frozen=True)
class Exercise:
    """What `exercise` makes of a function. It is called as the lessons' own checks are."""

    lesson: Lesson
    name: str
    arguments: str
    task: str
    hint: str
    points: float
    test: Callable[[Answer], Any]

    def __call__(self, answer: Answer) -> None:
        try:
            result = self.test(answer)
            if result is not None and not np.all(result):  # A check that returns its verdict.
                raise AssertionError
        except AssertionError as error:
            advice = str(error).strip() or "That is not the right result."
            raise Wrong(f"✗ {advice}" + f"\nHint: {self.hint}" * bool(self.hint)) from None

    @property
    def starter(self) -> str:
        """The function that the student completes."""
        return f"def {self.name}({self.arguments}):\n    return None  # your code here\n"


def exercise(
    lesson: Lesson, arguments: str, *, hint: str = "", points: float = 1
) -> Callable[[Callable[[Answer], Any]], Exercise]:
    """Define an exercise of your own, in the file `own_exercises.py` beside the notebooks.

    Decorate a function that has the name which the student's function must have. Its docstring is
    the task, in Markdown. It gets the student's function, and tests that with `assert`. The message
    of a failed `assert` is shown to the student. `check`, `ecgkit handout` and `ecgkit grade` all
    read the file.

    Parameters
    ----------
    lesson
        The number of the lesson that it belongs to, such as 1 or "4b".
    arguments
        The arguments of the student's function, such as "true, predicted".
    hint
        A sentence that is folded below the task, and is shown after a wrong result.
    points
        What it counts in a student's total. Each exercise of the course counts 1.

    Returns
    -------
    callable
        The decorator.

    Examples
    --------
    >>> from ecgkit.lessons import exercise
    >>> @exercise(1, "rr", hint="A minute has 60 seconds.", points=2)
    ... def slowest_rate(answer):
    ...     "Return the lowest heart rate in beats a minute. `rr` holds RR intervals in seconds."
    ...     assert answer([0.5, 1.5, 1.0]) == 40, "For 0.5, 1.5 and 1 s, the result should be 40."
    >>> slowest_rate.points
    2
    """
    key = lesson_key(lesson)
    if (
        isinstance(points, bool)
        or not isinstance(points, int | float)
        or not 0 <= points < math.inf
    ):
        raise EcgkitError(f"points is {points!r}. Give a number, 0 or more.")

    def define(test: Callable[[Answer], Any]) -> Exercise:
        name, task = test.__name__, inspect.getdoc(test) or ""
        if name in known_checks(key):
            raise EcgkitError(f"Lesson {lesson} already has an exercise {name}. Rename yours.")
        defined = Exercise(key, name, arguments, task, str(hint), points, test)
        try:
            compile(defined.starter, name, "exec")
        except SyntaxError:
            raise EcgkitError(f'arguments is {arguments!r}. Give names, as in "x, y".') from None
        return defined

    return define


def read_exercises(path: Path) -> dict[tuple[Lesson, str], Exercise]:
    """Run the file, and return its exercises by lesson and name."""
    if not path.is_file():
        raise EcgkitError(f"{path} is no file. Give the Python file that holds your exercises.")
    try:
        names = runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", in line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        cause = error if isinstance(error, EcgkitError) else f"{type(error).__name__}: {error}."
        raise EcgkitError(f"Mend {path}{''.join(lines[-1:])}. {cause}") from error
    defined = [
        one.name for one in ast.parse(path.read_bytes()).body if isinstance(one, ast.FunctionDef)
    ]
    if twice := [name for name in defined if defined.count(name) > 1]:
        raise EcgkitError(f"{path} defines {twice[0]} twice. Give each exercise its own name.")
    found = {(one.lesson, one.name): one for one in names.values() if isinstance(one, Exercise)}
    if not found:
        raise EcgkitError(f"{path} has no exercise. Put `@exercise(...)` above each check.")
    return found


def tried_exercises(path: Path) -> list[Exercise]:
    """The file's exercises, once each check has failed wrong answers where students will run it."""
    own, content = list(read_exercises(path).values()), path.read_bytes()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path(OWN_FILE).write_bytes(content)
        try:
            alone = read_exercises(Path(OWN_FILE).resolve()).values()
        except EcgkitError as error:
            raise EcgkitError(f"{path} {NEEDS_FILES} ({error.__cause__})") from error
        for one in alone:
            if slip := _slip_in(one):
                raise EcgkitError(f"{one.name} in {path} {slip}")
    return own


def _slip_in(one: Exercise) -> str:
    """What is wrong with an exercise, as far as two wrong answers can show it."""
    if not one.task:
        return "has no task. Write it as the docstring."
    starter: dict[str, Any] = {}
    exec(one.starter, starter)
    calls, passed = [], 0
    for result in WRONG_RESULTS:

        def answer(*given: Any, result: float = result, **named: Any) -> float:
            calls.append(given)
            try:
                starter[one.name](*given, **named)
            except TypeError as error:
                raise EcgkitError(
                    f"does not fit its arguments, {one.arguments!r}: {error}."
                ) from None
            return result

        try:
            one(answer)
            passed += 1
        except EcgkitError as error:
            return str(error)
        except OSError as error:
            return f"{NEEDS_FILES} ({error})"
        except (NameError, ImportError) as error:
            return f"raised {type(error).__name__}: {error}. Mend it."
        except Exception as error:  # A mere number is not what most checks expect.
            if "truth value of an array" in str(error):
                return "compares arrays with ==. Use np.array_equal or np.allclose."
    if not calls:
        return "never calls the student's function. Write the check there, and not the solution."
    if passed == len(WRONG_RESULTS):
        return 'passes wrong answers. Test the result as in: assert result == 40, "The message."'
    return ""
