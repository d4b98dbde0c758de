"""`ecgkit reproduce unseen-patients`: the classifier of lesson 11, its ablations and its limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from ecgkit.analysis import stored_model
from ecgkit.beats import CLASSES, DS1
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import is_simulated
from ecgkit.data.source import database_files
from ecgkit.evaluation import Confusion, intervals, labelled, paired_intervals, pooled
from ecgkit.evaluation.calibration import calibration_error
from ecgkit.evaluation.published import PUBLISHED_F1
from ecgkit.features.context import COLUMN_GROUPS
from ecgkit.models.sequence import SequenceClassifier, softened
from ecgkit.papers.report import Report, Run
from ecgkit.papers.unseen_patients.examples import (
    FOLDS,
    Example,
    ds2_examples,
    joined,
    training_examples,
)
from ecgkit.papers.unseen_patients.fitting import fit_once
from ecgkit.papers.unseen_patients.model import IDEAS, MANY_S, on_nsv, score, split_fold
from ecgkit.papers.unseen_patients.whole import whole_table
from ecgkit.pipelines.stored import MODEL_FILE
from ecgkit.progress import track

Results = dict[str, Confusion]
Examples = Sequence[Example]
# Trains on the first examples. Returns the model, its seconds, and the second as it must see them.
Trained = tuple[SequenceClassifier, float, Examples]
Variant = Callable[[Examples, Examples], Trained]
TEMPERATURES = np.arange(0.8, 2.5, 0.05)
# Each gives an example as that view shows it, or nothing.
VIEWS: dict[str, Callable[[Example], Example | None]] = {
    "svdb": lambda one: one if one.is_scored and one.record not in DS1 else None,
    "DS1": lambda one: one if one.is_scored and one.record in DS1 else None,
    "one lead": lambda one: replace(one, leads=one.leads[:, :1]) if one.is_scored else None,
    "short": lambda one: one if one.kind == "short" else None,
    "noisy": lambda one: one if one.kind == "noisy" else None,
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
        chance = detector.predict_proba(one.leads[..., signs].reshape(-1, signs.sum()))[:, 1]
        column = 3 * chance.reshape(*one.leads.shape[:2], 1).astype(np.float16)
        return replace(one, leads=np.concatenate([one.leads, column], axis=2))

    return [extended(one) for one in train], [extended(one) for one in test]


def _variants(size: str, seed: int) -> dict[str, Variant]:
    def without(ideas: list[str], train: Examples, test: Examples) -> Trained:
        return *fit_once(train, ideas, size, seed), test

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
        model, _, held_out = variant(*split_fold(examples, fold))
        for view, shown in VIEWS.items():
            results[view] |= score(model, [seen for one in held_out if (seen := shown(one))])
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


def _calibration_table(
    sets: Mapping[str, tuple[np.ndarray, np.ndarray]], used: float
) -> pd.DataFrame:
    """`sets` holds probabilities at the temperature `used`, and true labels."""
    rows = {}
    for name, (chances, labels) in sets.items():
        is_true, raw = labels[:, None] == np.array(CLASSES), softened(chances, 1 / used)
        losses = {t: -np.log(softened(raw, t)[is_true] + 1e-9).mean() for t in TEMPERATURES}
        rows[name] = {"best temperature": min(losses, key=losses.__getitem__)} | {
            f"{label} at {temperature:g}": calibration_error(
                softened(raw, temperature)[:, n], is_true[:, n]
            )
            for temperature in dict.fromkeys((1, used))
            for n, label in enumerate(CLASSES[:3])
            if label != "N"
        }
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(2))


def _chances(model: SequenceClassifier, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
    """The probabilities and labels of the scored N, S and V beats."""
    scored = [one for one in examples if one.is_scored]
    labels = joined(scored, "labels")
    kept = np.isin(labels, INTER_CLASSES)
    return model.predict_proba([one.leads for one in scored])[kept], labels[kept]


def run(size: str, seed: int, save_model: str | None = None, overwrite: bool = False) -> Report:
    """Cross-validate each variant on the training records, then score it on DS2."""
    MODEL_FILE.check(save_model, overwrite, database_files())
    train, test = training_examples(), ds2_examples()
    validated, tested, models, runs = {}, {}, {}, []
    variants = _variants(size, seed)
    for name, variant in track(variants.items(), "Variants"):
        validated[name] = cross_validate(variant, train)
        models[name], seconds, seen = variant(train, test)
        tested[name] = score(models[name], seen)
        runs.append(Run(name, "inter", pooled(tested[name]), seconds))
        if name == "best" and save_model is not None:
            stored_model.save_model(models[name], save_model, overwrite)
    best, shipped = tested["best"], models["best"]
    folds = [variants["best"](*split_fold(train, fold)) for fold in range(FOLDS)]
    held_out = [_chances(model, examples) for model, _, examples in folds]
    chances, labels = map(np.concatenate, zip(*held_out, strict=True))
    sets = {"folds": (chances, labels), "DS2": _chances(shipped, test)}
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
        "Calibration error in points, by temperature": _calibration_table(
            sets, shipped.temperature
        ),
        "DS2, best inside `classify`: N, S and V beats": whole_table(shipped),
    }
    note = (
        "low and high bound a 95% interval from resampling records. "
        "Only ds1-only is trained on the same data as the published systems."
    )
    return Report("unseen-patients", size, seed, runs, tables, note)
