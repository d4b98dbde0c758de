"""Checks for lesson 20."""

import numpy as np

from ecgkit.lessons.challenges import PartChallenge, arrays_of, both_sides, explained
from ecgkit.lessons.checking import Answer, expect, guarded, require


def _attend(answer: Answer) -> None:
    keys, values = np.eye(2, 4), np.array([[4.0, 0], [0, 8]])
    queries = np.array([[2 * np.log(3), 0, 0, 0], [0, 0, 0, 0]])
    mistakes = {
        "Divide the scores by the root of the length of a key.": [[3.6, 0.8], [2, 4]],
        "Each query's weights add up to 1, so take the softmax along each row.": [[3, 4], [1, 4]],
    }
    expect(answer(queries, keys, values), [[3, 2], [2, 4]], "two queries", mistakes)


def _masked_error(answer: Answer) -> None:
    patches, guess = np.zeros((1, 3, 2)), np.array([[[1.0, 3], [5, 5], [0, 0]]])
    mistakes = {
        "Only the hidden patches count.": 10,
        "Divide by the number of hidden samples, and not of all samples.": 10 / 6,
    }
    hidden = np.array([[True, False, True]])
    expect(answer(patches, guess, hidden), 2.5, "two hidden patches of three", mistakes)


def _filling_in(answer: Answer) -> dict[str, float]:
    known, new = (side.x[:, ::2].reshape(-1, 14, 10) for side in both_sides(3))
    hidden = np.random.default_rng(0).random(new.shape[:2]) < 0.4
    fill = answer(known)
    require(callable(fill), "Your function must return a function that fills in patches.")
    (guess,) = arrays_of([guarded(fill)(new * ~hidden[..., None], hidden)], result=new.shape)
    mean = np.broadcast_to(known.mean(axis=0), new.shape)
    return {"variance recovered": explained(new[hidden], guess[hidden], mean[hidden])}


PRETRAIN = PartChallenge(
    {"variance recovered": 35},
    (
        "This network has never seen a hidden patch, so it copies the zeros. Hide patches in "
        "training, and keep the whole beat as the target.",
        "Hide other patches in each epoch or copy, and tell the network which ones are hidden.",
    ),
    _filling_in,
)
CHECKS = {"attend": _attend, "masked_error": _masked_error, "pretrain": PRETRAIN}
