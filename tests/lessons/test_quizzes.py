import pytest

from ecgkit.lessons import quiz
from ecgkit.lessons.checking import TOPICS


@pytest.mark.parametrize("lesson", TOPICS)
def test_every_choice_is_marked_with_its_reason_and_the_first_try_counts(lesson):
    whole = quiz(lesson)
    for place, asked in enumerate(whole.asked):
        right = asked.question.right
        asked.button.click()
        assert "Choose an answer first" in asked.feedback.value
        # Only the first question is answered rightly at once.
        for choice in sorted(asked.choices.options, key=lambda one: (one == right) == (place > 0)):
            asked.choices.value = choice
            asked.button.click()
            assert ("✓ Right." if choice == right else "✗ No.") in asked.feedback.value
            assert asked.question.reasons[choice].strip()
    assert f"1 of {len(whole.asked)}." in whole.score.value


@pytest.mark.parametrize("lesson", TOPICS)
def test_ticking_the_same_place_never_passes_a_quiz(lesson):
    questions = [asked.question for asked in quiz(lesson).asked]
    places = [list(one.reasons).index(one.right) for one in questions]
    assert max(map(places.count, places)) <= 2 * len(places) / 3
