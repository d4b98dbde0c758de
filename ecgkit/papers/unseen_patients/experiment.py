"""`ecgkit reproduce unseen-patients`: the classifier of lesson 11, its ablations and its limits."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from ecgkit.analysis import stored_model
from ecgkit.analysis.survey import survey
from ecgkit.beats import CLASSES, DS1, DS2
from ecgkit.data import Record, is_simulated
from ecgkit.evaluation import Confusion, intervals, labelled, paired_intervals, pooled
from ecgkit.evaluation.published import PUBLISHED_F1
from ecgkit.features.context import COLUMN_GROUPS, context_features
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.papers.detectors.scoring import label_scores
from ecgkit.papers.report import Report, Run
from ecgkit.papers.unseen_patients.examples import (
    FOLDS,
    Example,
    ds2_examples,
    joined,
    training_examples,
)
from ecgkit.papers.unseen_patients.model import IDEAS, fit, on_nsv, score, split_fold
from ecgkit.progress import track

Results = dict[str, Confusion]
Examples = Sequence[Example]
# Trains on the first examples, and returns the model with the second as it must see them.
Variant = Callable[[Examples, Examples], tuple[SequenceClassifier, Examples]]
MANY_S = "232"  # It holds three quarters of DS2's S beats, so S is also reported without it.
VIEWS: dict[str, Callable[[Example], bool]] = {
    "svdb": lambda one: one.is_scored and one.record not in DS1,
    "DS1": lambda one: one.is_scored and one.record in DS1,
    "second lead": lambda one: one.kind == "real" and not one.main_lead,
    "30 s": lambda one: one.kind == "short" and one.main_lead,
}


def warm_cache() -> None:
    training_examples()
    ds2_examples()


def f1_table(results: Mapping[str, Mapping[str, Confusion]]) -> pd.DataFrame:
    """For each named result by record: Se, +P and F1 of S and V on the N, S and V beats."""
    rows = {}
    for name, by_record in results.items():
        table = on_nsv(pooled(by_record)).table()
        rows[name] = {f"{c} {s}": table.loc[c, s] for c in "SV" for s in ("Se", "+P", "F1")}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))


def _with_detector(train: Examples, test: Examples) -> tuple[Examples, Examples]:
    """Both sets with one more feature: a fibrillation detector trained on DS1's rhythm notes."""
    signs = COLUMN_GROUPS == "fibrillation"
    noted = [one for one in train if one.kind == "real" and one.record in DS1]
    truth = joined(noted, "fibrillating")
    if not truth.any():
        return train, test
    detector = LogisticRegression(C=0.01).fit(joined(noted, "features")[:, signs], truth)

    def extended(one: Example) -> Example:
        chance = detector.predict_proba(one.features[:, signs])[:, 1:].astype(np.float16)
        return replace(one, features=np.hstack([one.features, 3 * chance]))

    return [extended(one) for one in train], [extended(one) for one in test]


def _variants(size: str, seed: int) -> dict[str, Variant]:
    def without(
        ideas: list[str], train: Examples, test: Examples
    ) -> tuple[SequenceClassifier, Examples]:
        return fit(train, ideas, size, seed), test

    return {
        "best": partial(without, []),
        **{f"no-{idea}": partial(without, [idea]) for idea in IDEAS},
        "with-af-detector": lambda train, test: without([], *_with_detector(train, test)),
        "ds1-only": lambda train, test: without([], [e for e in train if e.record in DS1], test),
    }


def cross_validate(variant: Variant, examples: Examples) -> dict[str, Results]:
    """Each training record's result from the model that has not seen it, for each of `VIEWS`."""
    results: dict[str, Results] = {view: {} for view in VIEWS}
    for fold in range(FOLDS):
        model, held_out = variant(*split_fold(examples, fold))
        for view, shows in VIEWS.items():
            results[view] |= score(model, [one for one in held_out if shows(one)])
    return results


def _nsv(results: Results) -> Results:
    return {name: on_nsv(result) for name, result in results.items()}


def _ablation_table(validated: Mapping[str, Mapping[str, Results]]) -> pd.DataFrame:
    def both(views: Mapping[str, Results]) -> Results:
        return _nsv(views["svdb"] | views["DS1"])

    rows = {}
    for name, views in validated.items():
        f1 = {view: on_nsv(pooled(results)).f1 for view, results in views.items()}
        change = paired_intervals(both(validated["best"]), both(views)).loc["S"]
        rows[name] = {f"{view} {label}": f1[view][label] for view in views for label in "SV"}
        rows[name] |= {"S change": change["F1"], "low": change["F1 low"], "high": change["F1 high"]}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))


def _ds2_table(tested: Mapping[str, Results]) -> pd.DataFrame:
    table = f1_table(tested)
    others = {name: {r: one for r, one in by.items() if r != MANY_S} for name, by in tested.items()}
    table[f"S F1 without {MANY_S}"] = f1_table(others)["S F1"]
    for work, scores in ({} if is_simulated() else PUBLISHED_F1).items():
        table.loc[f"published: {work}", ["S F1", "V F1"]] = scores
    return table


def _record_table(results: Results) -> pd.DataFrame:
    table = f1_table({name: {name: result} for name, result in results.items()})
    for label in "VSN":
        counts = [result.support[CLASSES.index(label)] for result in results.values()]
        table.insert(0, f"{label} beats", counts)
    return table.drop(columns=["S F1", "V F1"])


def with_own_detector(model: SequenceClassifier, records: Sequence[str]) -> pd.DataFrame:
    """Scores from the signal alone."""

    def label(record: Record) -> tuple[np.ndarray, np.ndarray]:
        found = survey(record.signal, record.fs)
        return found.peaks, model.predict([context_features(one) for one in found.passages()])

    return label_scores(records, label)


def run(size: str, seed: int, save_model: str | None = None) -> Report:
    """Cross-validate each variant on the training records, then score it on DS2."""
    train, test = training_examples(), ds2_examples()
    validated, tested, models, runs = {}, {}, {}, []
    for name, variant in track(_variants(size, seed).items(), "Variants"):
        validated[name] = cross_validate(variant, train)
        started = time.perf_counter()
        models[name], seen = variant(train, test)
        tested[name] = score(models[name], seen)
        runs.append(Run(name, "inter", pooled(tested[name]), time.perf_counter() - started))
        if name == "best" and save_model is not None:
            stored_model.save_model(models[name], save_model)
    best = tested["best"]
    tables = {
        "Folds by record: F1 on N, S and V beats, and the paired change in S F1": _ablation_table(
            validated
        ),
        "Folds by record, best on svdb: N, S and V beats": intervals(
            _nsv(validated["best"]["svdb"])
        )[:3],
        "DS2: N, S and V beats": _ds2_table(tested),
        "DS2, best: N, S and V beats": intervals(_nsv(best))[:3],
        f"DS2 without {MANY_S}, best: N, S and V beats": intervals(
            _nsv({r: one for r, one in best.items() if r != MANY_S})
        )[:3],
        "DS2, best: all five classes": intervals(best),
        "DS2, best, by record": _record_table(best),
        "DS2, best, with our own detector": with_own_detector(models["best"], DS2),
    }
    note = (
        "low and high bound a 95% interval from resampling records. "
        "Only ds1-only is trained on the same data as the published systems."
    )
    return Report("unseen-patients", size, seed, runs, tables, note)
