"""Checks for lesson 10b."""

import numpy as np
from scipy.signal import welch
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.beats import DS1, load_fragments
from ecgkit.lessons.challenges import PartChallenge, arrays_of
from ecgkit.lessons.checking import Answer, expect


def _mean_power(answer: Answer) -> None:
    signal = np.array([1.0, -1, 1, -1, 2, 2, 2, 2])
    pieces = np.array([[1, -1, 1, -1], [1, -1, 2, 2], [2, 2, 2, 2]])
    power = np.abs(np.fft.rfft(pieces * np.hamming(4))) ** 2
    mistakes = {
        "The pieces overlap by half of their width.": power[::2].mean(axis=0),
        "Multiply each piece by the Hamming window.": np.mean(np.abs(np.fft.rfft(pieces)) ** 2, 0),
    }
    expect(answer(signal, 4), power.mean(axis=0), "eight samples and a width of 4", mistakes)


def _leave_one_out(answer: Answer) -> None:
    x, labels = np.array([[0.0, 0], [1, 9], [5, 1], [7, 10]]), np.array(list("aabb"))
    mistakes = {"A fragment is its own nearest neighbour. Leave it out.": 1}
    expect(answer(x, labels, np.ones(2)), 0, "equal weights", mistakes)
    expect(answer(x, labels, np.array([1.0, 0])), 1, "a weight of 0 on the second band")


def _band_weights(answer: Answer) -> dict[str, float]:
    fragments, rng = load_fragments("narrow"), np.random.default_rng(0)
    rows = rng.permutation(np.flatnonzero(np.isin(fragments.records, DS1)))
    x, labels = np.log10(welch(fragments.x[rows], nperseg=256)[1][:, :24]), fragments.labels[rows]
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    # Half of the bands are shuffled among the fragments, so they look as the others do.
    spoiled = rng.permutation(24)[:12]
    x[:, spoiled] = rng.permutation(x[:, spoiled])
    known = np.arange(len(x)) % 3 > 0
    (weights,) = arrays_of([answer(x[known], labels[known])], weights=(24,))
    model = KNeighborsClassifier(1).fit(x[known] * weights, labels[known])
    return {"accuracy": 100 * model.score(x[~known] * weights, labels[~known])}


WEIGH_BANDS = PartChallenge(
    {"accuracy": 65},
    (
        "The spoiled bands add a random amount to every distance. Evolve a weight of 0 or 1 for "
        "each band, with the leave-one-out accuracy as the fitness.",
        "Search for more generations, and never lose the best chromosome.",
    ),
    _band_weights,
    "other fragments of the same patients",
)
CHECKS = {"mean_power": _mean_power, "leave_one_out": _leave_one_out, "weigh_bands": WEIGH_BANDS}
