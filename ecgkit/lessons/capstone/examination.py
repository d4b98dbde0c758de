"""A student's classifier on DS2, and its place on the scoreboard."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgkit.beats import DS1, DS2
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data.source import is_simulated, source_name
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, intervals, paired_intervals, pooled
from ecgkit.experiments import load_scoreboard
from ecgkit.experiments.scoreboard import SCORED
from ecgkit.lessons.capstone.log import add_exam, matrices_of, read_log, require_log
from ecgkit.lessons.challenges import score_answer, scored_beats
from ecgkit.lessons.checking import Answer, Wrong, guarded

YOURS = "yours"
ONLY_THE_MEAN = "This exam was logged by an older ecgkit, which kept only its mean F1."


def mean_f1(results: Mapping[str, Confusion]) -> float:
    return float(pooled(results).f1[list(INTER_CLASSES)].mean())


def ranked(methods: Mapping[str, Mapping[str, Confusion]]) -> pd.Series:
    """Each method's mean F1 over N, S and V, best first. Of equals, the earlier stays ahead."""
    scores = pd.Series({name: mean_f1(results) for name, results in methods.items()})
    return scores.sort_values(ascending=False, kind="stable").rename("mean F1")


def stored_methods() -> dict[str, Mapping[str, Confusion]]:
    board = load_scoreboard()
    return {name: board.results(name) for name in board.entries}


@dataclass(frozen=True, eq=False, repr=False)
class Exam:
    """The result of an exam on DS2, as `exam` and `last_exam` return it.

    Print it to see the scores, the place on the scoreboard and the number of exams so far.

    Attributes
    ----------
    by_record
        A confusion matrix of N, S and V for each record of DS2, by the record's name. It is empty
        for an exam from an older log, which kept only the mean F1.
    history
        The mean F1 of every exam in the log, in percent. This exam is the last.
    simulated
        Whether the exam used simulated data. Such an exam gets no place on the scoreboard.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.lessons.capstone import Exam
    >>> matrix = confusion(list("NNSV"), list("NNSV"), ("N", "S", "V"))
    >>> result = Exam({"100": matrix, "103": matrix}, history=[61.5, 100.0], simulated=True)
    >>> result.asked
    2
    >>> float(result.table().loc["V", "Se"])
    100.0
    """

    by_record: Mapping[str, Confusion]
    history: Sequence[float]
    simulated: bool

    @property
    def asked(self) -> int:
        """The number of times that the test set DS2 has been used, this exam included."""
        return len(self.history)

    def table(self) -> pd.DataFrame:
        """Give each class's Se, +P and F1, with 95% intervals from a bootstrap of the patients.

        Returns
        -------
        pandas.DataFrame
            Scores in percent, with a row for each class. The last row is S without record 232,
            which holds most of the S beats of DS2.

        Raises
        ------
        EcgkitError
            If the exam comes from an older log, which kept only the mean F1.
        """
        if not self.by_record:
            raise EcgkitError(ONLY_THE_MEAN)
        others = {name: result for name, result in self.by_record.items() if name != "232"}
        without = intervals(others).loc[["S"]].rename(index={"S": "S without 232"})
        return pd.concat([intervals(self.by_record), without])

    def ranking(self) -> pd.Series:
        """Rank the scoreboard's methods and yours by their mean F1 over N, S and V.

        Returns
        -------
        pandas.Series
            The mean F1 in percent, best first. Your classifier is named "yours".

        Raises
        ------
        EcgkitError
            If the exam used simulated data.
        """
        if self.simulated:
            raise EcgkitError("The scoreboard holds real results. For a place, run `ecgkit data`.")
        scores = ranked(stored_methods())
        scores[YOURS] = mean_f1(self.by_record) if self.by_record else self.history[-1]
        return scores.sort_values(ascending=False, kind="stable")

    def _place(self) -> str:
        names = list(self.ranking().index)
        place = names.index(YOURS)
        rival = names[place - 1 if place else 1]
        # The scoreboard has a fourth column, for calls of F or Q.
        own = {
            name: Confusion(np.pad(result.counts, (0, 1)), SCORED)
            for name, result in self.by_record.items()
        }
        gaps = paired_intervals(stored_methods()[rival], own).loc[["S", "V"]]
        against = "; ".join(
            f"{label} F1 {gap['F1']:+.1f} ({gap['F1 low']:+.1f} to {gap['F1 high']:+.1f})"
            for label, gap in gaps.iterrows()
        )
        return f"Place {place + 1} of {len(names)} on the scoreboard. Against {rival}: {against}."

    def __repr__(self) -> str:
        patients = f"{len(self.by_record)} {'SIMULATED' if self.simulated else 'new'} patients"
        count = "This was the first exam."
        if self.asked > 1:
            scores = ", ".join(f"{score:.1f}" for score in self.history)
            count = f"DS2 has now been asked {self.asked} times. Report every mean F1: {scores}."
        if not self.by_record:
            data = "SIMULATED" if self.simulated else "new"
            return f"Mean F1 on {data} patients: {self.history[-1]:.1f}\n{ONLY_THE_MEAN}\n{count}"
        return "\n".join(
            [
                f"Mean F1 on {patients}: {mean_f1(self.by_record):.1f}",
                self.table().to_string(),
                "Simulated data gets no place on the scoreboard."
                if self.simulated
                else self._place(),
                count,
            ]
        )


def exam(build: Answer, log: str | Path = "exam_log.json") -> Exam:
    """Train your classifier on all of DS1, score it on DS2, and count this use of the test set.

    Only N, S and V beats are used, with the baseline wander removed. Each record of DS2 is labelled
    alone, with its name and its labels hidden.

    Parameters
    ----------
    build
        Your function. `build(known)` gets the training `Beats`, and returns a function `predict`.
        `predict(new)` gets the `Beats` of one new recording, and returns "N", "S" or "V" for each
        beat.
    log
        The JSON file in which the exams are counted. It is created if it does not exist.

    Returns
    -------
    Exam
        The result. Print it to see the scores.

    Raises
    ------
    EcgkitError
        If your function fails, returns the wrong kind of result, or uses data from outside `known`
        (data leakage), or if the log cannot be used. Such an exam is not counted.

    Examples
    --------
    >>> from ecgkit.lessons.capstone import exam
    >>> def always_normal(known):
    ...     return lambda new: ["N"] * len(new)
    >>> result = exam(always_normal, log="practice_log.json")
    >>> len(result.by_record)
    22
    >>> float(result.table().loc["V", "Se"])
    0.0
    """
    require_log(Path(log))  # A fault is better reported before the training.
    known = scored_beats(DS1)
    try:
        results = score_answer(guarded(build), known, (scored_beats([name]) for name in DS2), DS2)
    except Wrong as wrong:
        raise EcgkitError(f"{wrong} This exam was not counted.") from wrong.__cause__
    add_exam(Path(log), mean_f1(results), results)
    return Exam(results, [one["mean_f1"] for one in _logged(log)], known.simulated)


def last_exam(log: str | Path = "exam_log.json") -> Exam | None:
    """Read the result of the last exam from the log.

    It trains nothing, and does not count as a new exam.

    Parameters
    ----------
    log
        The file in which `exam` counts the exams.

    Returns
    -------
    Exam or None
        The last result, or None if there has been no exam. Exams on simulated data and on real data
        are kept apart: only those on the data now in use are read.

    Examples
    --------
    >>> from ecgkit.lessons.capstone import last_exam
    >>> print(last_exam("a_new_log.json"))
    None
    """
    if not (exams := _logged(log)):
        return None
    return Exam(matrices_of(exams[-1]), [one["mean_f1"] for one in exams], is_simulated())


def _logged(log: str | Path) -> list[dict[str, Any]]:
    return [one for one in read_log(Path(log)) if one["data"] == source_name()]
