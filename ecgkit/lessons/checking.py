"""Running a student's function on known cases, and saying what is wrong with it."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError, require_choice

Answer = Callable[..., Any]
CORRECT = "✓ Correct."
UNSOLVED = "Not solved yet: the function returns nothing."
# The folder of each lesson, by the number of its notebook.
TOPICS = {
    0: "start_here",
    1: "reading_ecg",
    2: "segmentation",
    3: "normalization",
    4: "evaluation",
    5: "sparse_autoencoder",
    6: "denoising_autoencoder",
    7: "sodp_features",
    8: "deep_belief_network",
    9: "decomposition",
    10: "genetic_ensembles",
    11: "unseen_patients",
    12: "workbench",
    13: "your_own_ecg",
    14: "engineered_features",
    15: "convolutional_networks",
    16: "recurrent_networks",
}


class Wrong(Exception):
    """Raised by a check, with the sentence that the student reads."""


def check(lesson: int, answer: Answer) -> None:
    """Print whether `answer` solves the lesson's exercise of the same name, and if not, why."""
    print(verdict(lesson, answer))


def verdict(lesson: int, answer: Answer) -> str:
    """The sentence that `check` prints. Nothing that the answer does makes it raise."""
    if lesson not in TOPICS:
        raise EcgkitError(f"There is no lesson {lesson}. Give the number in the notebook's name.")
    checks = import_module(f"ecgkit.lessons.{TOPICS[lesson]}.exercises").CHECKS
    name = getattr(answer, "__name__", None)
    require_choice("exercise", name, checks)

    def guarded(*arguments: Any, **options: Any) -> Any:
        # Copies, so that an answer that works in place cannot change the expected result.
        copies = [np.copy(item) if isinstance(item, np.ndarray) else item for item in arguments]
        try:
            result = answer(*copies, **options)
        except Exception as error:
            raise Wrong(f"✗ Your function raised {type(error).__name__}: {error}") from error
        if result is None:
            raise Wrong(UNSOLVED)
        return result

    try:
        checks[name](guarded)
    except Wrong as wrong:
        return str(wrong)
    except (TypeError, ValueError, AttributeError, IndexError, KeyError) as error:
        return f"✗ Your function returned another kind of value than the exercise asks for: {error}"
    return CORRECT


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
