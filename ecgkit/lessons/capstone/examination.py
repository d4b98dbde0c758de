"""A student's classifier on DS2 or on external data, and its place on the scoreboard."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgkit.beats import DS1, DS2, Beats
from ecgkit.beats.sources import Cut
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import record_names
from ecgkit.data.source import is_simulated, source_name
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, intervals, paired_intervals, pooled
from ecgkit.experiments import load_scoreboard
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.protocols import Protocol, data_name
from ecgkit.experiments.scoreboard import SCORED
from ecgkit.lessons.capstone.log import add_exam, matrices_of, read_log, require_log
from ecgkit.lessons.challenges import score_answer, scored_beats
from ecgkit.lessons.checking import Answer, Wrong, guarded

YOURS, USUAL_SET = "yours", "DS2"
ONLY_THE_MEAN = "This exam was logged by an older ecgkit, which kept only its mean F1."


def mean_f1(results: Mapping[str, Confusion]) -> float:
    return float(pooled(results).f1[list(INTER_CLASSES)].mean())


def stored_methods() -> dict[str, list[Mapping[str, Confusion]]]:
    """Each seed's results, from the scoreboard on which all methods train alike."""
    entries = load_scoreboard(view="fair").entries
    return {name: [entry.by_record, *entry.repeats] for name, entry in entries.items()}


def stored_ranking() -> pd.Series:
    """Each method's mean F1 over N, S and V, best first. Of equals, the earlier stays ahead."""
    scores = {name: np.mean([*map(mean_f1, seeds)]) for name, seeds in stored_methods().items()}
    return pd.Series(scores, name="mean F1").sort_values(ascending=False, kind="stable")


@dataclass(frozen=True, eq=False, repr=False)
class Exam:
    """The result of an exam, as `exam` and `last_exam` return it.

    Print it to see the scores, the place on the scoreboard and the number of exams so far.

    Attributes
    ----------
    by_record
        A confusion matrix of N, S and V for each tested record, by the record's name. It is empty
        for an exam from an older log, which kept only the mean F1.
    history
        The mean F1 of every exam on this test set, in percent. This exam is the last.
    simulated
        Whether the exam used simulated data. Such an exam gets no place on the scoreboard.
    test_set
        "DS2", "svdb", or the path of a folder. Only an exam on DS2 gets a place.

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
    test_set: str = USUAL_SET

    @property
    def is_ranked(self) -> bool:
        """Whether the exam has a place on the scoreboard, which holds real results on DS2."""
        return self.test_set == USUAL_SET and not self.simulated

    @property
    def asked(self) -> int:
        """The number of times that the test set has been used, this exam included."""
        return len(self.history)

    def table(self) -> pd.DataFrame:
        """Give each class's Se, +P and F1, with 95% intervals from a bootstrap of the patients.

        Returns
        -------
        pandas.DataFrame
            Scores in percent, with a row for each class. On DS2, the last row is S without
            record 232, which holds most of its S beats.

        Raises
        ------
        EcgkitError
            If the exam comes from an older log, which kept only the mean F1.
        """
        if not self.by_record:
            raise EcgkitError(ONLY_THE_MEAN)
        if self.test_set != USUAL_SET:
            return intervals(self.by_record)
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
            If the exam used simulated data, or was not on DS2.
        """
        if self.simulated:
            raise EcgkitError("The scoreboard holds real results. For a place, run `ecgkit data`.")
        if not self.is_ranked:
            raise EcgkitError("The scoreboard holds results on DS2. For a place, take that exam.")
        scores = stored_ranking()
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
        gaps = paired_intervals(stored_methods()[rival][0], own).loc[["S", "V"]]
        against = "; ".join(
            f"{label} F1 {gap['F1']:+.1f} ({gap['F1 low']:+.1f} to {gap['F1 high']:+.1f})"
            for label, gap in gaps.iterrows()
        )
        where = f"Place {place + 1} of {len(names)} on the scoreboard."
        return f"{where} Against the first seed of {rival}: {against}."

    def __repr__(self) -> str:
        patients = f"{len(self.by_record)} {'SIMULATED' if self.simulated else 'new'} patients"
        patients += f" of {self.test_set}" * (self.test_set != USUAL_SET)
        count = "This was the first exam."
        if self.asked > 1:
            scores = ", ".join(f"{score:.1f}" for score in self.history)
            count = f"{self.test_set} has now been asked {self.asked} times. "
            count += f"Report every mean F1: {scores}."
        if not self.by_record:
            data = "SIMULATED" if self.simulated else "new"
            return f"Mean F1 on {data} patients: {self.history[-1]:.1f}\n{ONLY_THE_MEAN}\n{count}"
        return "\n".join(
            [
                f"Mean F1 on {patients}: {mean_f1(self.by_record):.1f}",
                self.table().to_string(),
                self._place() if self.is_ranked else "Only an exam on the real DS2 gets a place.",
                count,
            ]
        )


def exam(
    build: Answer, log: str | Path = "exam_log.json", test_set: str | Path = USUAL_SET
) -> Exam:
    """Train your classifier on all of DS1, score it on a test set, and count this use of that set.

    Only N, S and V beats are used, with the baseline wander removed. Each test record is labelled
    alone, with its name and its labels hidden.

    Parameters
    ----------
    build
        Your function. `build(known)` gets the training `Beats`, and returns a function `predict`.
        `predict(new)` gets the `Beats` of one new recording, and returns "N", "S" or "V" for each
        beat.
    log
        The JSON file in which the exams are counted. It is created if it does not exist.
    test_set
        "DS2"; or, for an external test, "svdb" or a folder of annotated records, as the workbench
        reads them. External signals are brought to 360 Hz. Each test set has its own count.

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
    name = _set_name(test_set)
    recordings = (scored_beats([one]) for one in DS2) if name == USUAL_SET else _external(name)
    known, held_out = scored_beats(DS1), (*DS2, *record_names("svdb"))
    try:
        results = score_answer(guarded(build), known, recordings, held_out)
    except Wrong as wrong:
        raise EcgkitError(f"{wrong} This exam was not counted.") from wrong.__cause__
    add_exam(Path(log), mean_f1(results), results, name)
    return Exam(results, [one["mean_f1"] for one in _logged(log, name)], known.simulated, name)


def _set_name(test_set: str | Path) -> str:
    if test_set == "mitdb":
        raise EcgkitError('mitdb holds the training patients too. Give "DS2", "svdb" or a folder.')
    return USUAL_SET if test_set == USUAL_SET else data_name("test_set", test_set)


def _external(data: str) -> Iterator[Beats]:
    """Each record's beats, cut as the training beats are. Faults show before any training."""
    corpus = read_corpus(list_data(Protocol(train_data=data)))
    for name, cause in corpus.skipped.items():
        raise EcgkitError(f"Record {name} cannot be scored. Mend or remove it. {cause}")
    beats, cut = corpus.beats.of_classes(INTER_CLASSES), Cut("siouda", "baseline", "none")
    if not len(beats):
        raise EcgkitError(f"{data} has no N, S or V beat. Give records with beat labels.")
    parts = (beats[rows] for _, rows in beats.by_source())
    return (part.cut(lambda source, places: source.beats(cut, places)) for part in parts)


def last_exam(log: str | Path = "exam_log.json", test_set: str | Path = USUAL_SET) -> Exam | None:
    """Read the result of the last exam from the log.

    It trains nothing, and does not count as a new exam.

    Parameters
    ----------
    log
        The file in which `exam` counts the exams.
    test_set
        The test set of that exam, as in `exam`.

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
    if not (exams := _logged(log, name := _set_name(test_set))):
        return None
    return Exam(matrices_of(exams[-1]), [one["mean_f1"] for one in exams], is_simulated(), name)


def _logged(log: str | Path, test_set: str) -> list[dict[str, Any]]:
    exams = (one for one in read_log(Path(log)) if one["data"] == source_name())
    return [one for one in exams if one.get("test_set", USUAL_SET) == test_set]
