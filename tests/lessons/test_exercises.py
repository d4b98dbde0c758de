"""Every exercise: the worked answer passes, the lesson's blank does not, nor does a wrong answer.

The wrong answers are in `<topic>/wrong_answers.py`, under the names of the exercises.
"""

import json
import re
import runpy
from pathlib import Path

import pytest

from ecgkit import EcgkitError
from ecgkit.beats import load_beats
from ecgkit.lessons.challenges import VALIDATION, Challenge, PartChallenge
from ecgkit.lessons.checking import (
    CORRECT,
    UNSOLVED,
    Wrong,
    checks_of,
    lesson_named,
    topic,
    verdict,
)

pytestmark = pytest.mark.slow

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def lesson(request):
    return request.param


def number(lesson):
    return lesson_named(lesson.stem.partition("_")[0])


def exercises(lesson):
    checks = checks_of(number(lesson))
    return [name for name in checks if not isinstance(checks[name], Challenge | PartChallenge)]


def challenge(lesson):
    (name,) = checks_of(number(lesson)).keys() - exercises(lesson)
    return name


def worked_answers(lesson):
    return runpy.run_path(str(NOTEBOOKS / "solutions" / f"{lesson.stem}.py"))


def wrong_answers(lesson):
    return runpy.run_path(str(Path(__file__).parent / topic(number(lesson)) / "wrong_answers.py"))


def test_the_lesson_sets_each_exercise_unsolved(lesson):
    cells = [cell for cell in json.loads(lesson.read_text("utf-8"))["cells"] if "outputs" in cell]
    asked = {}
    for cell in cells:
        if call := re.search(r'^check\("?(\w+)"?, (\w+)\)', "".join(cell["source"]), re.MULTILINE):
            assert lesson_named(call[1]) == number(lesson)
            asked[call[2]] = "".join(cell["outputs"][0]["text"]).strip()
    first_try = asked.pop(challenge(lesson))
    assert first_try.startswith("✗ Not yet.")
    assert "Try: " not in first_try
    assert len(asked) >= 2
    assert asked == dict.fromkeys(exercises(lesson), UNSOLVED)


def test_worked_answers_pass(lesson):
    answers = worked_answers(lesson)
    for name in exercises(lesson):
        assert verdict(number(lesson), answers[name]) == CORRECT


def test_plausible_wrong_answers_fail_on_their_result(lesson):
    answers = wrong_answers(lesson)
    for name in exercises(lesson):
        said = verdict(number(lesson), answers[name])
        assert said.startswith("✗")
        assert "Your function" not in said


@pytest.mark.real_data
def test_the_worked_answer_meets_the_challenge(lesson):
    said = verdict(number(lesson), worked_answers(lesson)[challenge(lesson)])
    assert said.startswith(CORRECT), said


@pytest.mark.real_data
def test_a_plausible_wrong_answer_misses_the_challenge(lesson):
    said = verdict(number(lesson), wrong_answers(lesson)[challenge(lesson)])
    assert said.startswith("✗ Not yet."), said


def test_the_tip_waits_for_the_second_try():
    asked = PartChallenge({"score": 50}, ("far", "near"), lambda answer: {"score": answer()})
    said = []
    for score in (0, 0, 45):
        with pytest.raises(Wrong) as missed:
            asked(lambda score=score: score)
        said.append(str(missed.value).splitlines()[-1])
    assert said == ["If your next try misses too, you get a tip.", "Try: far", "Try: near"]
    assert "score 50.0 (goal 50)" in asked(lambda: 50)


def test_an_older_copy_of_a_lesson_is_still_checked():
    assert verdict(5, lambda codes: [1, 2], "dead_units") == CORRECT
    assert "dead_units" not in checks_of(5)


def test_a_leaking_answer_fails_the_challenge(lesson):
    def answer(*given):
        return load_beats(VALIDATION[:1])

    assert verdict(number(lesson), answer, challenge(lesson)).startswith("✗ Leak")


@pytest.mark.parametrize("result", ["words", object(), [[1], [2, 3]], {}, ...])
def test_no_answer_breaks_the_notebook(lesson, result):
    def answer(*arguments, **options):
        return result

    for name in exercises(lesson):
        assert verdict(number(lesson), answer, name).startswith("✗")


def test_a_challenge_refuses_words_for_an_answer(lesson):
    assert verdict(number(lesson), lambda *given: "words", challenge(lesson)).startswith("✗")


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(EcgkitError, match="Choose one of"):
        verdict(0, len)
    with pytest.raises(EcgkitError, match="no lesson 99"):
        verdict(99, len)
