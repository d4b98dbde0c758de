"""`ecgkit reproduce ten-answers`: proofreading, with the reference labels as the reader."""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import KFold, cross_val_predict

from ecgkit._runtime.progress import track
from ecgkit.analysis.proofreading.answers import CHOICES
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.analysis.proofreading.trial import USUAL_WAY, WAYS, answered_by_reference
from ecgkit.analysis.stored_model import load_model
from ecgkit.beats import CLASSES, DS2, reference_beats
from ecgkit.beats.splits import UNSEEN_PACED
from ecgkit.data import is_simulated, load_record, prepare, record_names
from ecgkit.data.catalog import database_of
from ecgkit.evaluation import Confusion, confusion, intervals, labelled, pooled
from ecgkit.evaluation.published import PUBLISHED_WITH_OWN_LABELS
from ecgkit.experiments import Result
from ecgkit.experiments.report import Report
from ecgkit.models.ensemble import Ensemble
from ecgkit.reproduction.unseen_patients import fit_once, open_record
from ecgkit.systems.unseen_patients import (
    FOLDS,
    MANY_S,
    fold_of,
    on_nsv,
    split_fold,
    training_examples,
)

MOST, USUAL = 40, 10
PRINTED = (0, 1, 2, 5, 10, 20, 30, 40)
WRONG, DRAWS = 0.1, 3
NOTICE = (
    "USES THE PATIENT'S OWN LABELS: the answers come from the reference labels, so these are no "
    "automatic results. Asked beats are never scored."
)
Curves = dict[str, list[Confusion]]  # By record, the result after each number of answers.


def _with_bars(report: Report) -> dict[str, pd.DataFrame]:
    """Only the experiment's own tables: its runs must not stand in a table of automatic ones."""
    shown = dict(report.tables)
    for title, table in report.tables.items():
        if "S low" in table:
            bars = table["S"].map(lambda f1: f"{'#' * round(np.nan_to_num(f1) / 4):25}")
            shown[title] = table.assign(**{"S, from 0 to 100": bars}).filter(PRINTED, axis=0)
    return shown


def _trials(name: str, model: Ensemble, seed: int) -> Iterator[tuple[str, list[Confusion]]]:
    """One record's curve under each condition. A condition of chance comes several times."""
    reference = reference_beats(load_record(name, database_of(name)))
    reading = Proofreading(open_record(name), model)
    yield USUAL_WAY, list(answered_by_reference(reading, reference, MOST))
    yield "by doubt", list(answered_by_reference(reading, reference, USUAL, "by doubt"))
    for draw in range(DRAWS * seed, DRAWS * (seed + 1)):
        trial = answered_by_reference(reading, reference, USUAL, "at random", seed=draw)
        yield "at random", list(trial)
        trial = answered_by_reference(reading, reference, USUAL, wrong=WRONG, seed=draw)
        yield "one answer in ten wrong", list(trial)
    yield "a forest with 3/4 of the labels", [_ceiling(reading, reference[1], seed)]
    for condition, how in {
        "one lead": {"both_leads": False},
        "our detector": {"detected": True},
    }.items():
        other = Proofreading(open_record(name, **how), model)
        yield condition, list(answered_by_reference(other, reference, USUAL))


def _ceiling(reading: Proofreading, labels: np.ndarray, seed: int) -> Confusion:
    """How far the labels can be learned at all, from about 1,700 of them in place of ten."""
    x = np.column_stack([reading.points, reading.learner.first])
    forest = ExtraTreesClassifier(25, max_features=0.3, random_state=seed)
    said = cross_val_predict(forest, x, labels, cv=KFold(4, shuffle=True, random_state=seed))
    return confusion(labels, said, CHOICES)


def _try_out(models: Mapping[str, Ensemble], seed: int) -> dict[str, Curves]:
    """By condition. Several draws are added up."""
    results: dict[str, Curves] = defaultdict(dict)
    for name, model in track(models.items(), "Proofreading"):
        for condition, curve in _trials(name, model, seed):
            if before := results[condition].get(name):
                curve = [pooled({"a": a, "b": b}) for a, b in zip(before, curve, strict=True)]
            results[condition][name] = curve
    return results


def _after(curves: Curves, count: int, without: str = "") -> dict[str, Confusion]:
    return {name: curve[count] for name, curve in curves.items() if name != without}


def _curve_table(curves: Curves, rare: str = "F", without: str = "") -> pd.DataFrame:
    rows = []
    for count in range(MOST + 1):
        results = _after(curves, count, without)
        table = intervals({name: on_nsv(result) for name, result in results.items()})
        row = {f"{c}{end}": table.loc[c, f"F1{end}"] for c in "SV" for end in ("", " low", " high")}
        rows.append(row | {rare: round(pooled(results).f1[rare], 1)})
    return labelled(pd.DataFrame(rows).rename_axis("answers"))


def _conditions(sets: Mapping[str, tuple[dict[str, Curves], str]]) -> pd.DataFrame:
    rows: dict[str, dict[str, float]] = defaultdict(dict)
    for title, (results, without) in sets.items():
        shown = {"no answers": _after(results[USUAL_WAY], 0, without)}
        for condition in dict.fromkeys([*reversed(WAYS), *results]):
            shown[condition] = _after(
                results[condition], USUAL if condition == USUAL_WAY else -1, without
            )
        for condition, by_record in shown.items():
            f1 = on_nsv(pooled(by_record)).f1
            rows[condition] |= {
                f"{title} {label}": f1[label] for label in ("S" if without else "SV")
            }
    for work, scores in ({} if is_simulated() else PUBLISHED_WITH_OWN_LABELS).items():
        rows[f"published, 300 labels: {work}"] = dict(zip(("DS2 S", "DS2 V"), scores, strict=True))
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))


def fold_models(names: Sequence[str], size: str, seed: int) -> dict[str, Ensemble]:
    """For each training record, the model that has not seen it."""
    examples = training_examples()
    models = [fit_once(split_fold(examples, fold)[0], size, seed)[0] for fold in range(FOLDS)]
    return {name: models[fold_of(name)] for name in names}


def run(size: str, seed: int) -> Report:
    """DS2 and the paced records start from the shipped model. `size` sets the models of svdb."""
    prepare("mitdb", "svdb", records=())
    svdb = _try_out(fold_models(record_names("svdb"), size, seed), seed)
    started, shipped = time.perf_counter(), load_model()
    ds2 = _try_out(dict.fromkeys(DS2, shipped), seed)
    seconds = time.perf_counter() - started
    paced = _try_out(dict.fromkeys(UNSEEN_PACED, shipped), seed)
    runs = []
    for count in range(MOST + 1):
        result = Confusion(pooled(_after(ds2[USUAL_WAY], count)).counts[:-1, :-1], CLASSES)
        extras = {"answers": count, "uses_patient_labels": count > 0}
        runs.append(Result.of(f"answers-{count}", "inter", result, seconds=seconds, extras=extras))
    sets = {"svdb": (svdb, ""), "DS2": (ds2, ""), f"without {MANY_S}": (ds2, MANY_S)}
    tables = {
        "Even svdb, folds by record": _curve_table(svdb[USUAL_WAY]),
        "DS2": _curve_table(ds2[USUAL_WAY]),
        f"DS2 without {MANY_S}": _curve_table(ds2[USUAL_WAY], without=MANY_S),
        "Paced records": _curve_table(paced[USUAL_WAY], "Q").loc[list(PRINTED), ["Q"]].T,
        f"After {USUAL} answers": _conditions(sets),
    }
    note = (
        "The scores are F1. S and V are scored on the N, S and V beats, and F and Q on all. low "
        "and high bound a 95% interval from resampling records. Beats are at the reference "
        "positions, except with our detector, whose missed and false beats count."
    )
    return Report("ten-answers", size, seed, runs, tables, note, show=_with_bars, notice=NOTICE)
