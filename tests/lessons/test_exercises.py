"""Every exercise: the worked answer passes, the lesson's blank does not, nor does a wrong answer.

The wrong answers are in `<topic>/wrong_answers.py`, under the names of the exercises.
"""

import json
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest

from ecgkit import EcgkitError
from ecgkit.lessons.checking import CORRECT, UNSOLVED, verdict

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def lesson(request):
    return request.param


def exercises(lesson):
    return list(import_module(f"ecgkit.lessons.{lesson.stem[3:]}.exercises").CHECKS)


def test_the_lesson_sets_each_exercise_unsolved(lesson):
    cells = [cell for cell in json.loads(lesson.read_text("utf-8"))["cells"] if "outputs" in cell]
    asked = {}
    for cell in cells:
        if call := re.search(r"^check\((\d+), (\w+)\)", "".join(cell["source"]), re.MULTILINE):
            assert int(call[1]) == int(lesson.name[:2])
            asked[call[2]] = "".join(cell["outputs"][0]["text"]).strip()
    assert len(asked) >= 2
    assert asked == dict.fromkeys(exercises(lesson), UNSOLVED)


def test_worked_answers_pass(lesson):
    answers = runpy.run_path(str(NOTEBOOKS / "solutions" / f"{lesson.stem}.py"))
    for name in exercises(lesson):
        assert verdict(int(lesson.name[:2]), answers[name]) == CORRECT


def test_plausible_wrong_answers_fail_on_their_result(lesson):
    answers = runpy.run_path(str(Path(__file__).parent / lesson.stem[3:] / "wrong_answers.py"))
    for name in exercises(lesson):
        said = verdict(int(lesson.name[:2]), answers[name])
        assert said.startswith("✗")
        assert "Your function" not in said


@pytest.mark.parametrize("result", ["words", object(), [[1], [2, 3]], {}, ...])
def test_no_answer_breaks_the_notebook(lesson, result):
    def answer(*arguments, **options):
        return result

    for name in exercises(lesson):
        answer.__name__ = name
        assert verdict(int(lesson.name[:2]), answer).startswith("✗")


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(EcgkitError, match="Choose one of"):
        verdict(0, len)
    with pytest.raises(EcgkitError, match="no lesson 99"):
        verdict(99, len)
