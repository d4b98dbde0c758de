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
from ecgkit.lessons.capstone.log import add_exam, matrices_of, read_log, require_log
from ecgkit.lessons.challenges import score_answer, scored_beats
from ecgkit.lessons.checking import Answer, Wrong, guarded
from ecgkit.papers.scoreboard import load_scoreboard
from ecgkit.papers.scoreboard.board import SCORED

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
    """The result of an exam. Print it for all of it.

    Attributes
    ----------
    by_record : a confusion matrix for each record of DS2. It is empty for an exam from an older
        log, which kept only the mean F1.
    history : the mean F1 of every exam in the log, this one last.
    """

    by_record: Mapping[str, Confusion]
    history: Sequence[float]
    simulated: bool

    @property
    def asked(self) -> int:
        """How often DS2 has been asked, this time included."""
        return len(self.history)

    def table(self) -> pd.DataFrame:
        """Each class's Se, +P and F1, with 95% intervals from resampling the patients."""
        if not self.by_record:
            raise EcgkitError(ONLY_THE_MEAN)
        others = {name: result for name, result in self.by_record.items() if name != "232"}
        without = intervals(others).loc[["S"]].rename(index={"S": "S without 232"})
        return pd.concat([intervals(self.by_record), without])

    def ranking(self) -> pd.Series:
        """The scoreboard's methods and yours, by mean F1."""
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
    """Let `build` learn from all of DS1, score it on DS2, and count that in the file `log`.

    `build(known)` returns a function from one new recording's beats to their labels.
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
    """The result of the last exam in the log. It trains nothing, and counts as no new exam.

    Parameters
    ----------
    log : the file in which `exam` counts the exams.

    Returns
    -------
    The `Exam`, or None if there has been none. Exams on simulated data and on real data are kept
    apart: only those on the data now in use are read.

    Examples
    --------
    >>> print(last_exam("a_new_log.json"))
    None
    """
    if not (exams := _logged(log)):
        return None
    return Exam(matrices_of(exams[-1]), [one["mean_f1"] for one in exams], is_simulated())


def _logged(log: str | Path) -> list[dict[str, Any]]:
    return [one for one in read_log(Path(log)) if one["data"] == source_name()]
