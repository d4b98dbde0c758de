"""Trying proofreading out where the true labels are known: they answer, and they mark."""

from collections.abc import Callable, Iterator

import numpy as np

from ecgkit.analysis.proofreading.answers import CHOICES, NO_BEAT
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.beats import CLASSES, match_peaks
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion

NONE = CHOICES.index(NO_BEAT)


class Marking:
    """A reading against the samples and classes of the true beats."""

    def __init__(self, reading: Proofreading, peaks: np.ndarray, labels: np.ndarray) -> None:
        self._reading = reading
        match = match_peaks(peaks, reading.first.beats["sample"].to_numpy(), reading.first.fs)
        columns = (np.asarray(labels)[:, None] == np.array(CLASSES)).argmax(axis=1)
        self.true = np.full(len(reading.choices), NONE)
        self.true[match.detected], self._missed = columns[match.reference], columns[match.missed]

    def confusion(self) -> Confusion:
        """Of the beats that were not asked about. The class "-" holds missed and false beats."""
        is_open, size = self._reading.is_open, len(CHOICES)
        cells = np.r_[
            (size * self.true + self._reading.choices)[is_open], size * self._missed + NONE
        ]
        return Confusion(np.bincount(cells, minlength=size**2).reshape(size, size), CHOICES)


def _by_doubt(reading: Proofreading, rng: np.random.Generator) -> int:
    return int(np.where(reading.is_open, reading.learner.margins(), np.inf).argmin())


# Each gives the row of the next beat to ask about.
WAYS: dict[str, Callable[[Proofreading, np.random.Generator], int]] = {
    "at random": lambda reading, rng: int(rng.choice(np.flatnonzero(reading.is_open))),
    "by doubt": _by_doubt,
    "by what it would teach": lambda reading, _: reading.learner.most_telling(reading.is_open),
}
USUAL_WAY = "by what it would teach"


def answered_by_reference(
    reading: Proofreading,
    reference: tuple[np.ndarray, np.ndarray],
    count: int,
    way: str = USUAL_WAY,
    wrong: float = 0,
    seed: int = 0,
) -> Iterator[Confusion]:
    """Start `reading` again, and give its scores after 0 to `count` answers from the true labels.

    With the probability `wrong`, an answer is another of N, S and V.
    """
    require_choice("way", way, WAYS)
    marking, peaks = Marking(reading, *reference), reading.first.beats["sample"].to_numpy()
    choosing, erring = np.random.default_rng([seed, len(peaks)]).spawn(2)
    reading.restore()
    yield marking.confusion()
    for _ in range(count):
        if reading.is_open.any():
            row = WAYS[way](reading, choosing)
            label = CHOICES[marking.true[row]]
            slip = str(erring.choice([other for other in "NSV" if other != label]))
            reading.answer(int(peaks[row]), slip if erring.random() < wrong else label)
        yield marking.confusion()
