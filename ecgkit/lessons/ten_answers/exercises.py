"""Checks for lesson 17."""

import numpy as np

from ecgkit.beats import Beats
from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect, guarded, require

QUESTIONS = 10


def similarity_to(answer: Answer) -> None:
    points = np.array([[0.0, 0], [1, 0], [3, 4], [1, 1]])
    squares = np.array([1, 0, 20, 1])
    mistakes = {
        "Square the distance.": np.exp(-np.sqrt(squares) / 2),
        "Divide by 2 inside the exponential.": np.exp(-squares),
    }
    expect(answer(points, 1, 1.0), np.exp(-squares / 2), "beat 1 and a width of 1", mistakes)
    mistakes = {"The width is squared too.": np.exp(-squares / 4)}
    expect(answer(points, 1, 2.0), np.exp(-squares / 8), "a width of 2", mistakes)


def most_doubtful(answer: Answer) -> None:
    scores = np.array([[0.9, 0.05, 0.05], [0.4, 0.3, 0.3], [0.02, 0.5, 0.48], [0.46, 0.54, 0]])
    mistakes = {"That beat's best score is lowest, but it is well ahead of its second.": 1}
    expect(answer(scores, []), 2, "four beats, none asked", mistakes)
    mistakes = {"That beat was asked already.": 2, "Return the row in `scores` as given.": 1}
    expect(answer(scores, [0, 2]), 3, "the same with rows 0 and 2 asked", mistakes)


def label_by_asking(predict: Answer, new: Beats, true: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`predict(new, ask)` may ask for a few labels. Those beats are not scored."""
    is_scored = np.ones(len(true), dtype=bool)

    def ask(row: int) -> str:
        is_row = isinstance(row, int | np.integer) and 0 <= row < len(true)
        require(is_row, f"`ask` takes the number of one beat, from 0 to {len(true) - 1}.")
        is_scored[row] = False
        require(np.sum(~is_scored) <= QUESTIONS, f"You may ask about {QUESTIONS} beats a patient.")
        return str(true[row])

    return np.asarray(guarded(predict)(new, ask)), is_scored


CHALLENGE = Challenge(
    {"V F1": 90, "S F1": 60},
    (
        "An answer must reach other beats, and the questions must cover the kinds of beat. Group "
        "the recording's beats, and ask about the most typical of each group.",
        "Let timing count as much as shape when you group, or S beats hide among the N beats.",
    ),
    label=label_by_asking,
    remark=f", with up to {QUESTIONS} of their own labels each",
)
CHECKS = {"similarity_to": similarity_to, "most_doubtful": most_doubtful, "challenge": CHALLENGE}
