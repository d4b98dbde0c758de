"""A challenge: a student's function learns from some patients, and is scored on others."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, wraps
from typing import Any

import numpy as np

from ecgkit._runtime.memory import forget_compiled_programs, give_back_memory
from ecgkit.beats import DS1, DS2, Beats, load_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import is_simulated
from ecgkit.evaluation import Confusion, confusion, pooled
from ecgkit.evaluation.metrics import summary
from ecgkit.lessons.checking import Answer, Wrong, guarded, require
from ecgkit.lessons.leaks import refusing_leaks

# Every second record of DS1. No challenge touches DS2.
TRAINING, VALIDATION = DS1[::2], DS1[1::2]
NEAR = 10  # Points below the goal, from which the second tip is given.
Labeller = Callable[[Answer, Beats, np.ndarray], tuple[np.ndarray, np.ndarray]]
_forget_programs_once = cache(forget_compiled_programs)  # A second try need not compile again.
_misses = Counter[tuple[str, str]]()  # Of each challenge, by its tips.


def scored_beats(records: Sequence[str], filter: str = "baseline", step: int = 1) -> Beats:
    """The N, S and V beats of these records, or every `step`-th of them."""
    beats = load_beats(records, filter=filter)
    return beats[np.flatnonzero(np.isin(beats.labels, INTER_CLASSES))[::step]]


def training_patients() -> Beats:
    """Load the N, S and V beats of the 11 patients that a challenge learns from.

    These are every second record of DS1. A challenge scores your function on the other 11 records
    of DS1, and never uses DS2.

    Returns
    -------
    Beats
        The beats in mV, with the baseline wander removed. Some challenges change the beats before
        your function gets them, for example by hiding their RR intervals.

    Examples
    --------
    >>> from ecgkit.lessons import training_patients
    >>> known = training_patients()
    >>> len(set(known.records)), known.x.shape[1]
    (11, 280)
    """
    return scored_beats(TRAINING)


def without_labels(beats: Beats) -> Beats:
    blank = np.full(len(beats), "?")
    return replace(beats, labels=blank, symbols=blank)


def without_timing(beats: Beats) -> Beats:
    return replace(beats, rr=np.ones_like(beats.rr), samples=np.arange(len(beats)))


def label_all(predict: Answer, new: Beats, true: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What `predict` says of a recording, and which of its beats are scored."""
    return np.asarray(guarded(predict)(new)), np.ones(len(true), dtype=bool)


def score_answer(
    answer: Answer,
    train: Beats,
    recordings: Iterable[Beats],
    held_out: Sequence[str],
    label: Labeller = label_all,
) -> dict[str, Confusion]:
    """Let `answer` learn, then label each recording alone, with its name and labels hidden."""
    with refusing_leaks(answer, held_out):
        predict = answer(train)
    require(
        callable(predict),
        "Your function returned no function. End it with `return predict`, without brackets.",
    )
    results = {}
    for beats in recordings:
        give_back_memory()  # A network is compiled again for each length.
        new = replace(without_labels(beats), records=np.full(len(beats), "new"))
        with refusing_leaks(answer, held_out):
            predicted, is_scored = label(predict, new, beats.labels)
        require(
            predicted.shape == beats.labels.shape,
            f"`predict` got {len(beats):,} beats, and gave back the shape {predicted.shape}. "
            "Return one label for each beat.",
        )
        if strange := sorted(set(predicted.astype(str).tolist()) - set(INTER_CLASSES)):
            raise Wrong(f'✗ `predict` said {strange[0]!r}. Answer with "N", "S" or "V".')
        results[str(beats.records[0])] = confusion(
            beats.labels[is_scored], predicted[is_scored], INTER_CLASSES
        )
    return results


def scores_of(result: Confusion) -> dict[str, float]:
    """Every score that a goal may name."""
    f1 = {f"{label} F1": score for label, score in result.f1.items()}
    return summary(result) | f1 | {"mean F1": result.f1.mean()}


@dataclass(frozen=True)
class Challenge:
    """The check of a challenge.

    Attributes
    ----------
    goals : the least value of each named score, such as {"V F1": 80}.
    tips : what to try when far from the goal, and when near it.
    train_as, new_as : what the challenge does to the training beats, and to each new recording.
    label, remark : another way to call `predict`, and what the verdict must then say of it.
    """

    goals: Mapping[str, int]
    tips: tuple[str, str]
    train_as: Callable[[Beats], Beats] = lambda beats: beats
    new_as: Callable[[Beats], Beats] = lambda beats: beats
    filter: str = "baseline"
    label: Labeller = label_all
    remark: str = ""

    def __str__(self) -> str:
        return " and ".join(f"{name} of {goal}%" for name, goal in self.goals.items())

    def results(self, answer: Answer) -> dict[str, Confusion]:
        """The answer's confusion matrix on each validation patient."""
        _forget_programs_once()
        give_back_memory()  # A challenge comes last, on top of all that its lesson holds.
        train = self.train_as(scored_beats(TRAINING, self.filter))
        recordings = (self.new_as(scored_beats([name], self.filter)) for name in VALIDATION)
        return score_answer(answer, train, recordings, VALIDATION + DS2, self.label)

    def __call__(self, answer: Answer) -> str:
        results = self.results(answer)
        patients = f"{len(results)} {'SIMULATED' if is_simulated() else 'validation'} patients"
        scores, mistakes = scores_of(pooled(results)), self._mistakes(results)
        return _verdict(self, scores, patients + self.remark, mistakes)

    def _mistakes(self, results: Mapping[str, Confusion]) -> str:
        """The commonest mistake that costs one of the goals."""
        named = [name.split()[0] for name in self.goals]
        matters = np.array([label in named or "mean" in named for label in INTER_CLASSES])
        counted = (matters | matters[:, None]) & ~np.eye(len(matters), dtype=bool)
        counts = pooled(results).counts * counted
        true, predicted = np.unravel_index(counts.argmax(), counts.shape)
        worst = max(int(result.counts[true, predicted]) for result in results.values())
        return (
            f"Its commonest mistake: {counts[true, predicted]:,} {INTER_CLASSES[true]} beats were "
            f"called {INTER_CLASSES[predicted]}, {worst:,} of them in one patient."
        )


@dataclass(frozen=True)
class PartChallenge:
    """The check of a challenge that asks for one part of a method, so that no other method passes.

    Attributes
    ----------
    goals, tips : as in `Challenge`.
    measure : runs the answer, and gives every score that a goal names, in percent.
    cases : what the scores were measured on.
    """

    goals: Mapping[str, int]
    tips: tuple[str, str]
    measure: Callable[[Answer], Mapping[str, float]]
    cases: str = "11 validation patients"

    def __call__(self, answer: Answer) -> str:
        @wraps(answer, updated=())
        def watched(*arguments: Any) -> Any:
            with refusing_leaks(answer, VALIDATION + DS2):
                return answer(*arguments)

        _forget_programs_once()
        give_back_memory()
        with np.errstate(all="ignore"):  # A diverged answer earns an undefined score.
            scores = self.measure(watched)
        return _verdict(self, scores, self.cases + " (SIMULATED)" * is_simulated())


def _verdict(
    challenge: Challenge | PartChallenge, scores: Mapping[str, float], cases: str, *remarks: str
) -> str:
    goals, tips = challenge.goals, challenge.tips
    # As shown, so that no message sets 80.0 beside a missed goal of 80.
    shown = {name: round(float(scores[name]), 1) for name in goals}
    reached = ", ".join(
        f"{name} {shown[name] if np.isfinite(shown[name]) else 'undefined'} (goal {goal})"
        for name, goal in goals.items()
    )
    shortfall = max(goal - np.nan_to_num(shown[name]) for name, goal in goals.items())
    if shortfall <= 0:
        return f"On {cases}: {reached}."
    _misses[tips] += 1
    tip = f"Try: {tips[1] if shortfall <= NEAR else tips[0]}"
    last = tip if _misses[tips] > 1 else "If your next try misses too, you get a tip."
    raise Wrong("\n".join([f"✗ Not yet. On {cases}: {reached}.", *remarks, last]))


def arrays_of(returned: Any, **shapes: tuple[int, ...]) -> list[np.ndarray]:
    """The arrays that an answer returned, if they have these shapes. -1 stands for any size."""
    names = ", ".join(shapes)
    is_whole = isinstance(returned, list | tuple) and len(returned) == len(shapes)
    require(is_whole, f"Your function must return {len(shapes)} arrays: {names}.")
    arrays = [np.asarray(one, dtype=float) for one in returned]
    for array, (name, shape) in zip(arrays, shapes.items(), strict=True):
        sizes = zip(array.shape, shape, strict=False)
        fits = array.ndim == len(shape) and all(wanted in (-1, got) for got, wanted in sizes)
        wanted = str(shape).replace("-1", "any")
        require(fits, f"`{name}` has the shape {array.shape}, and should have {wanted}.")
    return arrays


def explained(true: np.ndarray, estimate: Any, guess: Any) -> float:
    """The percentage of the squared error of a simple guess that an estimate removes."""
    (estimate,) = arrays_of([estimate], result=true.shape)
    return float(100 * (1 - np.mean((estimate - true) ** 2) / np.mean((guess - true) ** 2)))


def minus_median_beat(beats: Beats) -> np.ndarray:
    """Each beat's difference from the median beat of its own record."""
    x = beats.x.copy()
    for name in np.unique(beats.records):
        x[beats.records == name] -= np.median(x[beats.records == name], axis=0)
    return x


def both_sides(step: int = 1) -> tuple[Beats, Beats]:
    """Every `step`-th beat of the training patients, and of the validation patients."""
    return scored_beats(TRAINING, step=step), scored_beats(VALIDATION, step=step)
