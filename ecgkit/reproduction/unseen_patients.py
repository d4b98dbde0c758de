"""`ecgkit reproduce unseen-patients`: the classifier of lesson 11, its ablations and its limits."""

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from ecgkit._runtime.progress import track
from ecgkit.analysis import stored_model
from ecgkit.analysis.classification import label_recording
from ecgkit.analysis.opening import Opened, open_recording
from ecgkit.beats import CLASSES, DS1, DS2, match_peaks, reference_beats
from ecgkit.beats.splits import INTER_CLASSES, UNSEEN_PACED
from ecgkit.data import is_simulated, load_record
from ecgkit.data.cache import Arrays
from ecgkit.data.catalog import database_of
from ecgkit.data.source import database_files, locate, source_name
from ecgkit.evaluation import Confusion, intervals, labelled, paired_intervals, pooled
from ecgkit.evaluation.calibration import calibration_error
from ecgkit.evaluation.ec57 import compare_beats
from ecgkit.evaluation.metrics import percent
from ecgkit.evaluation.published import PUBLISHED_F1
from ecgkit.experiments import Result
from ecgkit.experiments.fitting import cached_result
from ecgkit.experiments.report import Report
from ecgkit.features.context import COLUMN_GROUPS
from ecgkit.features.examples import Example, joined
from ecgkit.models.sequence import SequenceClassifier, softened
from ecgkit.pipelines.stored import MODEL_FILE
from ecgkit.systems import get_system
from ecgkit.systems.unseen_patients import (
    FOLDS,
    IDEAS,
    MANY_S,
    ds2_examples,
    f1_table,
    on_nsv,
    score,
    split_fold,
    training_examples,
    without,
)

Results = dict[str, Confusion]
Examples = Sequence[Example]
# Trains on the first examples. Returns the model, its seconds, and the second as it must see them.
Trained = tuple[SequenceClassifier, float, Examples]
Variant = Callable[[Examples, Examples], Trained]

FIBRILLATION_NOTES = ("(AFIB", "(AFL")
TEMPERATURES = np.arange(0.8, 2.5, 0.05)
# Each gives an example as that view shows it, or nothing.
VIEWS: dict[str, Callable[[Example], Example | None]] = {
    "svdb": lambda one: one if one.is_scored and one.record not in DS1 else None,
    "DS1": lambda one: one if one.is_scored and one.record in DS1 else None,
    "one lead": lambda one: replace(one, leads=one.leads[:, :1]) if one.is_scored else None,
    "short": lambda one: one if one.kind == "short" else None,
    "noisy": lambda one: one if one.kind == "noisy" else None,
}


def fit_once(
    examples: Examples, ideas_off: Collection[str], size: str, seed: int
) -> tuple[SequenceClassifier, float]:
    """The trained network and its seconds.

    The cache keeps its weights, so that a long experiment resumes and another can use its folds.
    """
    system: Any = get_system("unseen-patients", size=size, random_state=seed, **without(ideas_off))

    def weights() -> Arrays:
        started = time.perf_counter()
        layers = zip(*system.fit(examples).classifier_.networks_, strict=True)
        arrays = {str(place): np.stack(members) for place, members in enumerate(layers)}
        return arrays | {"seconds": np.array(time.perf_counter() - started)}

    data = [(one.record, one.kind, one.leads.shape) for one in examples]
    *layers, seconds = cached_result(system, data, weights).values()
    model = system.for_examples(system.classifier(), system.prepare(examples))
    model.networks_ = [list(network) for network in zip(*layers, strict=True)]
    model.classes_, model.data_ = np.array(CLASSES), source_name()
    return model, float(seconds)


def _with_detector(train: Examples, test: Examples) -> tuple[Examples, Examples]:
    """Both sets with one more feature: a fibrillation detector trained on DS1's rhythm notes."""
    signs = COLUMN_GROUPS == "fibrillation"
    noted = [one for one in train if one.kind == "real" and one.record in DS1]
    records = {name: load_record(name) for name in {one.record for one in noted}}
    rhythms = [records[one.record].rhythm_at(one.samples) for one in noted]
    truth = np.isin(np.concatenate(rhythms), FIBRILLATION_NOTES)
    if not truth.any():
        return train, test
    detector = LogisticRegression(C=0.01).fit(joined(noted, "features")[:, signs], truth)

    def extended(one: Example) -> Example:
        probability = detector.predict_proba(one.leads[..., signs].reshape(-1, signs.sum()))[:, 1]
        column = 3 * probability.reshape(*one.leads.shape[:2], 1).astype(np.float16)
        return replace(one, leads=np.concatenate([one.leads, column], axis=2))

    return [extended(one) for one in train], [extended(one) for one in test]


def _variants(size: str, seed: int) -> dict[str, Variant]:
    def trained_without(ideas: list[str], train: Examples, test: Examples) -> Trained:
        return *fit_once(train, ideas, size, seed), test

    return {
        "best": partial(trained_without, []),
        **{f"no-{idea}": partial(trained_without, [idea]) for idea in IDEAS},
        "with-af-detector": lambda train, test: trained_without([], *_with_detector(train, test)),
        "ds1-only": lambda train, test: trained_without(
            [], [e for e in train if e.record in DS1], test
        ),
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
    for name, (probabilities, labels) in sets.items():
        is_true, raw = labels[:, None] == np.array(CLASSES), softened(probabilities, 1 / used)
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


def _probabilities(model: SequenceClassifier, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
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
        runs.append(Result.of(name, "inter", tested[name], seconds=seconds, seed=seed))
        if name == "best" and save_model is not None:
            stored_model.save_model(models[name], save_model, overwrite)
    best, shipped = tested["best"], models["best"]
    folds = [variants["best"](*split_fold(train, fold)) for fold in range(FOLDS)]
    held_out = [_probabilities(model, examples) for model, _, examples in folds]
    probabilities, labels = map(np.concatenate, zip(*held_out, strict=True))
    sets = {"folds": (probabilities, labels), "DS2": _probabilities(shipped, test)}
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


def open_record(name: str, both_leads: bool = True, detected: bool = False) -> Opened:
    """A database's record as `classify` opens it: at the reference positions, unless `detected`."""
    record = load_record(name, database_of(name))
    path = locate(database_of(name), [name]) / name
    peaks = reference_beats(record)[0].clip(max=len(record.signal) - 1)  # One mark lies beyond.
    return open_recording(
        path, None, None if both_leads else record.lead, None if detected else peaks
    )


def _scores(model: SequenceClassifier, names: Sequence[str], **how: bool) -> dict[str, float]:
    results: dict[str, Confusion] = {}
    in_fibrillation = []
    for name in track(names, "Labelling records"):
        record, beats = load_record(name), label_recording(open_record(name, **how), model).beats
        true, said = (
            reference_beats(record),
            (beats["sample"].to_numpy(), beats["label"].to_numpy(str)),
        )
        results[name] = compare_beats(true, said, record.fs, 0).confusion
        match = match_peaks(true[0], said[0], record.fs)
        counts = np.isin(record.rhythm_at(true[0]), FIBRILLATION_NOTES) & (true[1] == "N")
        in_fibrillation += said[1][match.detected[counts[match.reference]]].tolist()
    paced = {name: results.pop(name) for name in UNSEEN_PACED}
    others = {name: result for name, result in results.items() if name != MANY_S}
    f1 = on_nsv(pooled(results)).f1
    alarms = sum(label in "SV" for label in in_fibrillation)
    return {
        "S F1": f1["S"],
        f"without {MANY_S}": on_nsv(pooled(others)).f1["S"],
        "V F1": f1["V"],
        "false Q": pooled(results).counts[:4, 4].sum(),
        "alarms in 1,000 fibrillating": float(10 * percent(alarms, len(in_fibrillation))),
        "Q F1, paced records": pooled(paced).f1["Q"],
    }


def whole_table(model: SequenceClassifier) -> pd.DataFrame:
    """DS2, and the two paced records that nothing trains on."""
    ways = {
        "two leads": {},
        "one lead": {"both_leads": False},
        "two leads, our detector": {"detected": True},
        "one lead, our detector": {"both_leads": False, "detected": True},
    }
    rows = {way: _scores(model, (*DS2, *UNSEEN_PACED), **how) for way, how in ways.items()}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))
