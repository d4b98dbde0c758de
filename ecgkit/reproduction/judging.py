"""How a first reading is judged on training records that it has not met.

A pooled F1 is decided by the one or two people with most S beats. So each patient also counts once,
a whole database is left out, and the false alarms are counted.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.beats import CLASSES, DS1, reference_beats
from ecgkit.beats.passages import cut_passage
from ecgkit.data import load_record, record_names
from ecgkit.data.catalog import database_of
from ecgkit.evaluation import Confusion, confusion, labelled, pooled
from ecgkit.evaluation.metrics import percent
from ecgkit.features.context import described
from ecgkit.features.examples import joined
from ecgkit.models.ensemble import Ensemble
from ecgkit.systems.unseen_patients import FOLDS, fold_of, on_nsv, record_examples

FIBRILLATION_NOTES = ("(AFIB", "(AFL")
FEWEST_BEATS = 10  # Of a class, for a patient to count in its mean over patients.
REST, CLIMB, TOP = 200, 130, 130  # The beats of each phase of the made-up exercise.
TOP_RR = 0.4
BY_FOLDS, BY_DATABASE = "folds", "database left out"
# From the records to train on and a seed, to some trained models by their names.
Recipe = Callable[[Sequence[str], int], Mapping[str, Ensemble]]


def splits(way: str) -> Iterator[tuple[list[str], list[str]]]:
    """The records to train on, and those to score."""
    names = (*DS1, *record_names("svdb"))
    group = fold_of if way == BY_FOLDS else DS1.__contains__
    for held in range(FOLDS if way == BY_FOLDS else 2):
        yield [n for n in names if group(n) != held], [n for n in names if group(n) == held]


def exercising(
    signal: np.ndarray, fs: float, peaks: np.ndarray, keeps_qrs: bool
) -> tuple[np.ndarray, np.ndarray]:
    """A signal whose rate climbs steadily to 150 a minute, and all of its peaks but the outer two.

    Either all of it plays faster, or mostly the time between the waves shrinks. It shares no code
    with the exercise that the networks train on.
    """
    rr = np.diff(peaks)
    top = max(np.median(rr) / fs / TOP_RR, 1)
    speed = 1 + (top - 1) * np.clip((np.arange(len(rr)) - REST) / CLIMB, 0, 1)
    new = np.r_[0, np.cumsum(rr / speed)]
    marks = [new, peaks]
    if keeps_qrs:
        to_t, from_p = np.minimum(0.42 * fs, 0.55 * rr), np.minimum(0.2 * fs, 0.28 * rr)
        sooner = np.minimum(to_t / speed**0.6, 0.62 * rr / speed)
        later = np.minimum(from_p / speed**0.2, 0.33 * rr / speed)
        marks = [
            np.c_[at[:-1], at[:-1] + 0.06 * fs, at[:-1] + t, at[1:] - p, at[1:] - 0.06 * fs].ravel()
            for at, t, p in ((new, sooner, later), (peaks, to_t, from_p))
        ]
    places = np.interp(np.arange(int(new[-1])), np.maximum.accumulate(marks[0]), marks[1])
    return np.interp(places, np.arange(len(signal)), signal), np.round(new[1:-1]).astype(int)


def _alarms(kind: str, said: np.ndarray) -> dict[str, int]:
    return {f"{kind} alarms": int(np.isin(said, ["S", "V"]).sum()), f"{kind} beats": len(said)}


def _verdicts(name: str, models: Mapping[Any, Ensemble]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """What each model makes of one record, on one lead and on two."""
    record, examples = load_record(name, database_of(name)), record_examples([name])
    true, rhythm = joined(examples, "labels"), record.rhythm_at(joined(examples, "samples"))
    peaks, labels = (column[5:][: REST + CLIMB + TOP] for column in reference_beats(record))
    made = (exercising(record.signal, record.fs, peaks, keeps_qrs) for keeps_qrs in (False, True))
    efforts = [described(cut_passage(signal, record.fs, at))[:, None] for signal, at in made]
    is_fibrillating, is_normal = np.isin(rhythm, FIBRILLATION_NOTES), true == "N"
    for key, model in models.items():
        for leads in (1, 2):
            parts = zip(*(model.read(one.leads[:, :leads]) for one in examples), strict=True)
            probabilities, is_noted = map(np.concatenate, parts)
            said = np.take(CLASSES, probabilities.argmax(axis=1))
            row = {"record": name, "leads": leads, "result": on_nsv(confusion(true, said, CLASSES))}
            row |= _alarms("normal rhythm", said[is_normal & (rhythm == "(N")])
            row |= _alarms("fibrillation", said[is_normal & is_fibrillating])
            if leads == 1:
                called = [
                    model.read(rows)[0].argmax(axis=1)[labels[1:-1] == "N"] for rows in efforts
                ]
                row |= _alarms("exercise", np.take(CLASSES, np.concatenate(called)))
            for kind, where in {"right": rhythm == "(AFIB", "false": ~is_fibrillating}.items():
                noted = is_noted[where & (name in DS1)]  # svdb has no rhythm notes.
                row |= {f"{kind} note alarms": int(noted.sum()), f"{kind} note beats": len(noted)}
            yield key, row


def judge(recipe: Recipe, seeds: Sequence[int], ways: Sequence[str]) -> pd.DataFrame:
    """A row for each way of splitting, model, seed, number of leads and record."""
    rows = []
    for way, (train, test) in track([(w, one) for w in ways for one in splits(w)], "Judging"):
        models = {(name, seed): one for seed in seeds for name, one in recipe(train, seed).items()}
        for record in test:
            for (name, seed), row in _verdicts(record, models):
                rows.append({"way": way, "model": name, "seed": seed, **row})
    return pd.DataFrame(rows)


def with_parts(model: Ensemble) -> dict[str, Ensemble]:
    """The model, and each of its two kinds of network alone."""
    return {
        "best": model,
        "features alone": Ensemble(model.sequence, []),
        "waves alone": Ensemble(None, model.waves),
    }


def by_record(rows: pd.DataFrame) -> dict[str, Confusion]:
    return dict(zip(rows["record"], rows["result"], strict=True))


def patient_f1(results: Mapping[str, Confusion], label: str) -> float:
    """The mean F1 of the patients who have enough beats of this class."""
    enough = [one for one in results.values() if one.support[CLASSES.index(label)] >= FEWEST_BEATS]
    return float(pd.Series([one.f1[label] for one in enough], dtype=float).mean())


def _scores(rows: pd.DataFrame) -> pd.Series:
    scores, is_ds1 = {}, rows["record"].isin(DS1)
    for database, own in {"all": rows, "svdb": rows[~is_ds1], "DS1": rows[is_ds1]}.items():
        for label in "SV" if len(own) else ():
            scores[f"{database} {label}"] = pooled(by_record(own)).f1[label]
            scores[f"{database} {label} by patient"] = patient_f1(by_record(own), label)
    for kind in ("normal rhythm", "exercise", "fibrillation", "right note", "false note"):
        share = percent(rows[f"{kind} alarms"].sum(), rows[f"{kind} beats"].sum())
        scores[kind] = float(share) * (1 if kind.endswith("note") else 10)
    return pd.Series(scores)


def summary(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Means over the seeds. F1 and notes are in percent, and false alarms in 1,000 N beats."""
    keys = ["way", "leads", "model"]
    by_seed = verdicts.groupby([*keys, "seed"], sort=False).apply(_scores).groupby(keys, sort=False)
    table = by_seed.mean()
    for label in "SV":
        table[f"{label} range"] = by_seed[f"all {label}"].max() - by_seed[f"all {label}"].min()
    table = table.sort_index(level=["way", "leads"], ascending=[False, True], sort_remaining=False)
    table.index = [
        f"{way}, {'one lead' if n == 1 else 'two leads'}: {model}" for way, n, model in table.index
    ]
    return labelled(table.round(1))
