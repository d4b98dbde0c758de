"""Checks for lesson 09."""

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.beats import DS1, load_beats
from ecgkit.lessons.challenges import Challenge, PartChallenge, arrays_of
from ecgkit.lessons.checking import Answer, expect


def weighted_vote(answer: Answer) -> None:
    # Class 0 wins both its pairs narrowly; class 1 loses one narrowly and wins the other clearly.
    pairwise = np.array([[0, 0.51, 0.55], [0.49, 0, 0.99], [0.45, 0.01, 0]])
    mistakes = {
        "That is the majority vote. Add up the confidences, not the wins.": 0,
        "That class lost most. Sum each row, not each column.": 2,
    }
    expect(answer(pairwise), 1, "two narrow wins against one clear win", mistakes)
    expect(answer(pairwise[[1, 0, 2]][:, [1, 0, 2]]), 0, "the same pairs in another order")


def synthetic_beats(answer: Answer) -> None:
    counts = {"N": 900, "S": 30, "V": 70}
    mistakes = {
        "N outnumbers the rest, so in its subproblem the rest grows. That counts too.": 1800,
        "That is SMOTE on the whole problem. Each class faces all the others together.": 1700,
    }
    expect(answer(counts), 800 + 940 + 860, f"{counts}", mistakes)
    expect(answer({"N": 10, "V": 10}), 0, "two equal classes")


CHALLENGE = Challenge(
    {"S Se": 35, "N Se": 90},
    (
        "S has little say in the loss. Grow it with `SafeSMOTE` before you train.",
        "A higher ratio finds more S beats and loses more N beats. Look for the ratio that meets "
        "both goals.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "weighted_vote": weighted_vote,
    "synthetic_beats": synthetic_beats,
    "challenge": CHALLENGE,
}


def _smote_beat(answer: Answer) -> None:
    rare = np.array([[0.0, 0], [10, 0], [0, 2], [4, 4]])
    mistakes = {"A beat is not its own neighbour. Skip the distance of zero.": [0, 0]}
    expect(answer(rare, 0, 1, 0.5), [0, 1], "half of the way to the nearest neighbour", mistakes)
    mistakes = {"At u = 0 the new beat is the chosen one, not its neighbour.": [3, 3]}
    expect(answer(rare, 0, 2, 0.25), [1, 1], "a quarter of the way to the second", mistakes)
    expect(answer(rare, 1, 1, 0.5), [7, 2], "another beat")


def _oversampling(answer: Answer) -> dict[str, float]:
    beats, rng = load_beats(DS1, filter="baseline"), np.random.default_rng(0)
    normal, rare = (rng.permutation(beats.x[beats.labels == one, 20:240:10]) for one in "NS")
    given = min(60, len(rare) // 2)
    (made,) = arrays_of([answer(rare[:given], 5000)], result=(5000, rare.shape[1]))
    known, new = np.vstack([normal[3000:8000], rare[:given], made]), (normal[:3000], rare[given:])
    model = KNeighborsClassifier(1).fit(known, np.arange(len(known)) >= len(normal[3000:8000]))
    alarms, found = (100 * model.predict(side.astype(float)).mean() for side in new)
    return {"S Se": found, "N Se": 100 - alarms}


OVERSAMPLE = PartChallenge(
    {"S Se": 70, "N Se": 97},
    (
        "A copy lies where its original lies, so no nearest neighbour changes. Make new beats "
        "between the given ones.",
        "With few neighbours, the new beats stay close to the old ones. Try more neighbours.",
    ),
    _oversampling,
    "other beats of the same 22 patients",
)


CHECKS = {"weighted_vote": weighted_vote, "smote_beat": _smote_beat, "oversample": OVERSAMPLE}
