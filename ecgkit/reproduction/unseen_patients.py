"""`ecgkit reproduce unseen-patients`: the classifier of lesson 11, its ablations and its limits."""

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd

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
from ecgkit.features.examples import Example, joined
from ecgkit.models.ensemble import Ensemble
from ecgkit.models.sequence import softened
from ecgkit.pipelines.stored import MODEL_FILE
from ecgkit.reproduction import judging
from ecgkit.systems import get_system
from ecgkit.systems.unseen_patients import (
    IDEAS,
    MANY_S,
    ds2_examples,
    f1_table,
    on_nsv,
    score,
    training_examples,
    without,
)

Results = dict[str, Confusion]
Examples = Sequence[Example]

SEEDS = {"quick": 1, "full": 3}
TEMPERATURES = np.arange(0.8, 3, 0.05)
# The judging trains 18 models. To save time, each has only one network that reads the waves.
JUDGED = {"wave_members": 1}
SHIPPED = {"quick": JUDGED, "full": {"wave_members": 2}}
# One network that reads features stands in for the whole model, which takes ten times as long.
SMALL = {"members": 1, "wave_members": 0}
# Runs of earlier releases, which programs may look up. Each now describes the model as it is.
SAME_AS_BEST = ("no-clusters", "no-p-waves", "with-af-detector")


def fit_once(examples: Examples, size: str, seed: int, **knobs: Any) -> tuple[Ensemble, float]:
    """The trained model and its seconds.

    The cache keeps its weights, so that a long experiment resumes and another can use its folds.
    """
    system: Any = get_system("unseen-patients", size=size, random_state=seed)
    system.set_params(**JUDGED | knobs)

    def weights() -> Arrays:
        started = time.perf_counter()
        arrays: Arrays = system.fit(examples).classifier_.arrays()
        return arrays | {"seconds": np.array(time.perf_counter() - started)}

    data = [(one.record, one.kind, one.leads.shape) for one in examples]
    arrays = cached_result(system, data, weights)
    sequence = system.for_examples(system.classifier(), system.prepare(examples))
    model = Ensemble.of_arrays(sequence, arrays, system.temperature)
    model.data_ = source_name()
    return model, float(arrays["seconds"])


def ablations() -> dict[str, dict[str, Any]]:
    """The knobs of each."""
    return {"small": SMALL} | {f"no-{idea}": SMALL | without([idea]) for idea in IDEAS}


def _nsv(results: Results) -> Results:
    return {name: on_nsv(result) for name, result in results.items()}


def _ablation_table(verdicts: pd.DataFrame) -> pd.DataFrame:
    scores = judging.summary(verdicts)
    table, one_lead = (scores.filter(like=leads, axis=0) for leads in ("two leads", "one lead"))
    table["exercise"], table.index = one_lead["exercise"].to_numpy(), verdicts["model"].unique()
    by_model = verdicts[verdicts["leads"] == 2].groupby("model")
    results = {name: judging.by_record(rows) for name, rows in by_model}
    for name, own in results.items():
        change = paired_intervals(results["small"], own).loc["S", ["F1", "F1 low", "F1 high"]]
        table.loc[name, ["S change", "low", "high"]] = change.to_numpy()
    return table.round(1)


def _harder_table(folds: Sequence[tuple[Ensemble, Examples]]) -> pd.DataFrame:
    results: dict[str, Results] = {"short": {}, "noisy": {}}
    for model, held_out in folds:
        for kind, own in results.items():
            own |= score(model, [one for one in held_out if one.kind == kind])
    return f1_table(results)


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


def _probabilities(model: Ensemble, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
    """The probabilities and labels of the scored N, S and V beats."""
    scored = [one for one in examples if one.is_scored]
    labels = joined(scored, "labels")
    kept = np.isin(labels, INTER_CLASSES)
    return model.predict_proba([one.leads for one in scored])[kept], labels[kept]


def run(size: str, seed: int, save_model: str | None = None, overwrite: bool = False) -> Report:
    """Judge the model and its ablations on held-out training records, then score them on DS2."""
    MODEL_FILE.check(save_model, overwrite, database_files())
    train, test = training_examples(), ds2_examples()

    def trained(records: Collection[str], seed: int, **knobs: Any) -> tuple[Ensemble, float]:
        return fit_once([one for one in train if one.record in records], size, seed, **knobs)

    def ablated(records: Sequence[str], seed: int) -> dict[str, Ensemble]:
        return {name: trained(records, seed, **knobs)[0] for name, knobs in ablations().items()}

    verdicts = judging.judge(
        lambda records, seed: judging.with_parts(trained(records, seed)[0]),
        range(seed, seed + SEEDS[size]),
        (judging.BY_FOLDS, judging.BY_DATABASE),
    )
    everyone = {one.record for one in train}
    models = {"best": trained(everyone, seed, **SHIPPED[size]), "ds1-only": trained(DS1, seed)}
    models |= {name: trained(everyone, seed, **knobs) for name, knobs in ablations().items()}
    shipped = models["best"][0]
    if save_model is not None:
        stored_model.save_model(shipped, save_model, overwrite)
    tested = {name: score(model, test) for name, (model, _) in models.items()}
    runs = [
        Result.of(name, "inter", tested[name], seconds=seconds, seed=seed)
        for name, (_, seconds) in models.items()
    ]
    runs += [replace(runs[0], name=name, extras={"same_as": "best"}) for name in SAME_AS_BEST]
    folds = [
        (trained(known, seed)[0], [one for one in train if one.record in held_out])
        for known, held_out in judging.splits(judging.BY_FOLDS)
    ]
    probabilities, labels = map(np.concatenate, zip(*starmap(_probabilities, folds), strict=True))
    sets = {"folds": (probabilities, labels), "DS2": _probabilities(shipped, test)}
    best = tested["best"]
    on_svdb = {
        name: result
        for model, held_out in folds
        for name, result in score(model, [one for one in held_out if one.is_scored]).items()
        if name not in DS1
    }
    tables = {
        "Held-out training records, as means over the seeds": judging.summary(verdicts),
        "Ablations of one small network, by folds on two leads": _ablation_table(
            judging.judge(ablated, [seed], [judging.BY_FOLDS])
        ),
        "Folds by record, best on svdb: N, S and V beats": intervals(_nsv(on_svdb))[:3],
        "Folds by record, on short cuts and with noise": _harder_table(folds),
        "DS2: N, S and V beats": _ds2_table(tested),
        "DS2, best: N, S and V beats": intervals(_nsv(best))[:3],
        f"DS2 without {MANY_S}, best: N, S and V beats": intervals(
            _nsv({r: one for r, one in best.items() if r != MANY_S})
        )[:3],
        "DS2, ds1-only: N, S and V beats": intervals(_nsv(tested["ds1-only"]))[:3],
        "DS2, best: all five classes": intervals(best),
        "DS2, best, by record": _record_table(best),
        "Calibration error in points, by temperature": _calibration_table(
            sets, shipped.temperature
        ),
        "DS2, best inside `classify`: N, S and V beats": whole_table(shipped),
    }
    note = (
        "low and high bound a 95% interval from resampling records. "
        "Only ds1-only is trained on the same data as the published systems. False alarms are in "
        "1,000 N beats, and the exercise is made up. The last three runs are the same as best: it "
        "has no clusters and no P-wave finder, and it detects fibrillation."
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


def _scores(model: Ensemble, names: Sequence[str], **how: bool) -> dict[str, float]:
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
        counts = np.isin(record.rhythm_at(true[0]), judging.FIBRILLATION_NOTES) & (true[1] == "N")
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


def whole_table(model: Ensemble) -> pd.DataFrame:
    """DS2, and the two paced records that nothing trains on."""
    ways = {
        "two leads": {},
        "one lead": {"both_leads": False},
        "two leads, our detector": {"detected": True},
        "one lead, our detector": {"both_leads": False, "detected": True},
    }
    rows = {way: _scores(model, (*DS2, *UNSEEN_PACED), **how) for way, how in ways.items()}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))
