"""Running a student's function on known cases, and saying what is wrong with it."""

from collections.abc import Callable, Mapping
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError, require_choice

Answer = Callable[..., Any]
Lesson = int | str
CORRECT = "✓ Correct."
UNSOLVED = "Not solved yet: the function returns nothing."
# The folder of each lesson, by the number of its notebook.
TOPICS: dict[Lesson, str] = {
    0: "start_here",
    1: "reading_ecg",
    2: "segmentation",
    3: "normalization",
    4: "evaluation",
    "4b": "neural_networks",
    5: "sparse_autoencoder",
    6: "denoising_autoencoder",
    7: "sodp_features",
    8: "deep_belief_network",
    9: "decomposition",
    10: "genetic_ensembles",
    "10b": "deep_genetic_ensemble",
    11: "unseen_patients",
    12: "workbench",
    13: "your_own_ecg",
    14: "engineered_features",
    15: "convolutional_networks",
    16: "recurrent_networks",
    17: "ten_answers",
    18: "capstone",
    19: "reading_a_paper",
    20: "pretraining_and_attention",
}


class Wrong(Exception):
    """Raised by a check, with the sentence that the student reads."""


def lesson_named(number: str) -> Lesson:
    """The key in `TOPICS` for a number as a notebook's name has it, such as "05" or "04b"."""
    return int(number) if number.isdecimal() else number.lstrip("0")


def lesson_key(lesson: Lesson) -> Lesson:
    """The key in `TOPICS` for a number that a user gave."""
    if (key := lesson_named(str(lesson))) not in TOPICS:
        raise EcgkitError(f"There is no lesson {lesson}. Give the number in the notebook's name.")
    return key


def topic(lesson: Lesson) -> str:
    """The name of the lesson's folder."""
    return TOPICS[lesson_key(lesson)]


def checks_of(lesson: Lesson, released: bool = False) -> dict[str, Callable[[Answer], str | None]]:
    """The check of each exercise, by name. One that passes may return a sentence of its own.

    `released` gives those that a student's older copy of the lesson sets.
    """
    exercises = import_module(f"ecgkit.lessons.{topic(lesson)}.exercises")
    return dict(getattr(exercises, "RELEASED", exercises.CHECKS) if released else exercises.CHECKS)


def known_checks(lesson: Lesson) -> dict[str, Callable[[Answer], str | None]]:
    """The checks of today's lesson and of its older copies."""
    return checks_of(lesson, released=True) | checks_of(lesson)


def check(lesson: Lesson, answer: Answer) -> None:
    """Print whether your function solves an exercise, and if it does not, why.

    An error inside your function is printed as advice, and does not stop the notebook. The check of
    a challenge trains and scores your method, so it takes longer. It gives a tip from the second
    try on. An instructor's own exercises are read from `own_exercises.py`, beside the notebook.

    Parameters
    ----------
    lesson
        The number in the notebook's name, such as 5, "05" or "4b".
    answer
        Your function itself, without brackets. Its name tells which exercise it solves, so keep the
        name that the notebook gave it.

    Raises
    ------
    EcgkitError
        If there is no such lesson, or the lesson has no exercise of that name.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons import check
    >>> def share_found(true, predicted, label):
    ...     return np.mean(predicted[true == label] == label)
    >>> check(0, share_found)
    ✗ That is a fraction. Multiply it by 100.
    """
    print(verdict(lesson, answer))


def verdict(
    lesson: Lesson, answer: Answer, name: str | None = None, own_file: Path | None = None
) -> str:
    """The sentence that `check` prints. Nothing that the answer does makes it raise."""
    from ecgkit.lessons.own import OWN_FILE, read_exercises

    checks, name = checks_of(lesson), name or getattr(answer, "__name__", "")
    if name in (known := known_checks(lesson)):
        checks = known
    elif (own_file := own_file or Path(OWN_FILE)).exists():
        own = read_exercises(own_file).values()
        checks |= {one.name: one for one in own if one.lesson == lesson_key(lesson)}
    try:
        require_choice("exercise", name, checks)
    except EcgkitError as error:
        raise EcgkitError(f"{error} An instructor's own needs {OWN_FILE} in this folder.") from None
    try:
        praise = checks[name](guarded(answer))
    except Wrong as wrong:
        return str(wrong)
    except EcgkitError:
        raise  # Such as data that cannot be fetched, which is no fault of the answer.
    except (TypeError, ValueError, AttributeError, IndexError, KeyError) as error:
        return f"✗ Your function returned another kind of value than the exercise asks for: {error}"
    return f"{CORRECT} {praise}" if praise else CORRECT


def guarded(answer: Answer) -> Answer:
    """The answer, raising `Wrong` if it fails or returns nothing."""

    @wraps(answer, updated=())
    def run(*arguments: Any, **options: Any) -> Any:
        # Copies, so that an answer that works in place cannot change the expected result.
        copies = [np.copy(item) if isinstance(item, np.ndarray) else item for item in arguments]
        try:
            result = answer(*copies, **options)
        except Wrong:
            raise
        except Exception as error:
            raise Wrong(f"✗ Your function raised {type(error).__name__}: {error}") from error
        if result is None:
            raise Wrong(UNSOLVED)
        return result

    return run


def expect(got: Any, wanted: Any, case: str, mistakes: Mapping[str, Any] | None = None) -> None:
    """Require `got` to equal `wanted`. `mistakes` maps advice to the wrong result that earns it."""
    if _same(got, wanted):
        return
    for advice, wrong_result in (mistakes or {}).items():
        if _same(got, wrong_result):
            raise Wrong(f"✗ {advice}")
    if np.shape(got) != np.shape(wanted):
        raise Wrong(f"✗ For {case}, the shape should be {np.shape(wanted)}, not {np.shape(got)}.")
    raise Wrong(f"✗ For {case}, the result should be {_brief(wanted)}, not {_brief(got)}.")


def require(holds: bool | np.bool_, advice: str) -> None:
    """Give the advice unless the condition holds."""
    if not holds:
        raise Wrong(f"✗ {advice}")


def _same(got: Any, wanted: Any) -> bool:
    got, wanted = np.asarray(got), np.asarray(wanted)
    if got.shape != wanted.shape:
        return False
    if got.dtype.kind in "biuf" and wanted.dtype.kind in "biuf":
        return bool(np.allclose(got, wanted, rtol=1e-4, atol=1e-6, equal_nan=True))
    return bool(got.tolist() == wanted.tolist())


def _brief(value: Any) -> str:
    return np.array2string(np.asarray(value), precision=3, threshold=12, separator=", ")
