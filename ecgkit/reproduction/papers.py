"""The experiments that are lists of systems: three papers, the review, and their ablations."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_auc_score

from ecgkit._runtime.progress import track
from ecgkit.beats.splits import PROTOCOLS
from ecgkit.data import is_simulated, prepare
from ecgkit.errors import require_choice
from ecgkit.evaluation import labelled
from ecgkit.evaluation.metrics import percent
from ecgkit.experiments import Result, ablations, evaluate
from ecgkit.experiments.fitting import how_to_retrain
from ecgkit.experiments.report import Report
from ecgkit.systems import get_system, published_accuracy
from ecgkit.systems.dae import SNR_KEYS, compare_denoisers, load_split
from ecgkit.systems.registry import system_class, system_classes

DBN_SEEDS = {"quick": 1, "full": 5}
WITHOUT = {"SODP": "dbn-waveform", "pretraining": "no-pretraining"}
REVIEW_NOTE = (
    "commonest: the accuracy of always naming the commonest class. "
    "numbers: how many the fitted model stores."
)
LADDER_NOTE = (
    "test is the mean accuracy over seeds. Steps add up along each path, from the first row. "
    "A step with leak True is there to show what a leak does: it is no result, and no claim "
    "about what the authors did."
)


def paper_run(name: str, variant: str | None, protocol: str, size: str, seed: int) -> Result:
    """A system as its paper trained it: on the paper's own task ("intra"), or from DS1 to DS2."""
    system = get_system(name, variant, protocol=protocol, size=size, random_state=seed)
    if protocol == "intra":
        result = evaluate(system, "paper")
    else:
        result = evaluate(system, "inter", classes=system.inter_classes)
    return replace(result, name=variant or name, protocol=protocol)


def say(step: str, result: Result) -> None:
    """A line of progress that also shows in a log, where no bar is drawn."""
    state = f"trained in {result.seconds:.0f} s" if result.computed else "resumed from a saved run"
    print(f"{step}: {state}", file=sys.stderr, flush=True)


def _variants(
    name: str, size: str, seed: int, protocols: Sequence[str] = PROTOCOLS
) -> list[Result]:
    steps = list(product(protocols, system_class(name).variants))
    return [paper_run(name, variant, p, size, seed) for p, variant in track(steps, "Runs")]


def _with_improvements(report: Report) -> Report:
    """The report, with our rebuilds before and after each improvement."""
    present, runs = {(run.name, run.protocol) for run in report.runs}, list(report.runs)
    for study in ablations.studies(report.size, report.seed).values():
        is_own = study.kind.experiment == report.experiment
        if is_own and (study.run, study.ablation.protocol) in present:
            runs += study.run_steps(study.ablation.improvements)
    return replace(report, runs=runs)


def ssae(size: str, seed: int, sweep: bool = False) -> Report:
    """The twelve runs. The `sweep` is the paper's, on our rebuild."""
    runs, tables = _variants("ssae", size, seed), {}
    for study in ablations.studies(size, seed).values():
        if sweep and study.kind.name == "ssae":
            title = f"Sweep, {study.ablation.protocol}-patient: accuracy by code size"
            tables[f"{title} (it sets nothing above)"] = ablations.sweep(study)
    return _with_improvements(Report("ssae", size, seed, runs, tables))


def dae(size: str, seed: int) -> Report:
    """The paper's seven runs and `augmented`, and the denoisers beside plain filters."""
    runs = {run.name: run for run in _variants("dae", size, seed, ["intra"])}
    (train, test), shown = load_split(seed), ("model-1", "augmented")
    estimates = {
        "nothing": test.inputs,
        "mean training beat": np.tile(train.targets.mean(axis=0), (len(test), 1)),
        **{name: load_split(seed, name)[1].inputs for name in ("bandpass", "wavelet")},
    }
    ratios = compare_denoisers(estimates, test)
    for name in shown:
        ratios.loc[name] = [round(runs[name].extras[SNR_KEYS[column]], 1) for column in ratios]
    tables = {
        "SNR of the test beats in dB": ratios,
        **{f"{name} by class": _by_class(runs[name]) for name in shown},
    }
    note = (
        f"Noise was added to {test.is_noisy.sum()} of the {len(test)} test beats. The classes are "
        "the paper's, not AAMI's. Its accuracies are converted from one-against-rest averages."
    )
    report = _with_improvements(Report("dae", size, seed, list(runs.values()), tables, note))
    return replace(report, runs=list(map(with_one_against_rest, report.runs)))


def with_one_against_rest(run: Result) -> Result:
    more = {"one_against_rest": run.confusion.one_against_rest_accuracy}
    return replace(run, extras={**run.extras, **more})


def _by_class(run: Result) -> pd.DataFrame:
    table = run.confusion.table()
    for label, scores in zip(run.confusion.classes, run.scores.T, strict=True):
        if (actual := run.labels == label).any():
            table.loc[label, "ROC area"] = 100 * roc_auc_score(actual, scores)
            table.loc[label, "average precision"] = 100 * average_precision_score(actual, scores)
    return table.round(1)


def effects(accuracy: pd.DataFrame) -> pd.DataFrame:
    """What SODP and pretraining add, from accuracies with a row for each seed.

    The spread is the larger of the two compared runs' standard deviations over the seeds.
    """
    rows = {}
    for part, other in WITHOUT.items():
        gains = accuracy["dbn-sodp"] - accuracy[other]
        spread = accuracy[["dbn-sodp", other]].std().max()
        direction = "helps" if gains.mean() > 0 else "hurts"
        rows[part] = {
            "mean gain": round(gains.mean(), 2),
            "spread": round(spread, 2),
            "seeds won": int((gains > 0).sum()),
            "verdict": direction if abs(gains.mean()) > spread else "within the spread",
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def dbn(size: str, seed: int) -> Report:
    """The six runs at `seed`. "full" repeats them with the next four seeds, to show the spread."""
    seeds = range(seed, seed + DBN_SEEDS[size])
    runs = {each: _variants("dbn", size, each) for each in track(seeds, "Seeds")}
    note = "One seed cannot rank these runs. --size full measures the spread over five."
    tables = {}
    for protocol in PROTOCOLS if len(seeds) > 1 else ():
        by_seed = {
            f"seed {each}": {r.name: r.confusion.accuracy for r in done if r.protocol == protocol}
            for each, done in runs.items()
        }
        accuracy = pd.DataFrame.from_dict(by_seed, orient="index")
        summary = pd.concat([accuracy, accuracy.agg(["mean", "std"])]).round(2)
        tables[f"Accuracy by seed, {protocol}-patient"] = labelled(summary.T)
        tables[f"What each part adds, {protocol}-patient"] = labelled(effects(accuracy))
        note = "A seed sets the draw of beats, the selection's folds and the starting weights."
    return _with_improvements(Report("dbn", size, seed, runs[seed], tables, note))


def review(size: str, seed: int, only: str | None = None) -> Report:
    """The nine systems of Atiea and Refaat (2022), or `only` one, under each of its protocols."""
    kinds = {name: kind for name, kind in system_classes().items() if kind.experiment == "review"}
    if only is not None:
        require_choice("run", only, kinds)
        kinds = {only: kinds[only]}
    steps = [(name, protocol) for name, kind in kinds.items() for protocol in kind.protocols]
    prepare("mitdb", *(["nstdb"] if "recurrence-cnn" in kinds else []))
    runs, tables = [], {}
    for number, (name, protocol) in enumerate(steps, 1):
        run = paper_run(name, None, protocol, size, seed)
        say(f"[{number}/{len(steps)}] {name}, {protocol}", run)
        runs.append(run)
        if protocol == "intra":
            details = [
                f"{key} {round(value, 2) if isinstance(value, float) else value}"
                for key, value in run.extras.items()
            ]
            tables[", ".join([f"{name} on its own task", *details])] = run.confusion.table()
    if not all(run.computed for run in runs):
        print(how_to_retrain(), file=sys.stderr)
    caveats = [
        f"Published, {name}, {protocol}: {kinds[name].caveats[protocol]}."
        for name, protocol in steps
        if protocol in kinds[name].caveats and not is_simulated()
    ]
    note = "\n".join([REVIEW_NOTE, *caveats])
    report = _with_improvements(Report("review", size, seed, runs, tables, note))
    sized = [replace(run, extras={"numbers": run.numbers, **run.extras}) for run in report.runs]
    return replace(report, runs=sized, summarize=_review_table)


def _review_table(report: Report, protocol: str) -> pd.DataFrame:
    """Intra-patient, each system has its own classes, so they cannot share one table of them."""
    if protocol != "intra":
        return report.usual_table(protocol)
    rows = {
        run.name: {
            "classes": " ".join(run.confusion.classes),
            "tested": run.confusion.support.sum(),
            "commonest": float(percent(run.confusion.support.max(), run.confusion.support.sum())),
            "accuracy": run.confusion.accuracy,
            "one-against-rest": run.confusion.one_against_rest_accuracy,
            "mean Se": run.confusion.mean_sensitivity,
            "seconds": round(run.seconds or 0),
            "numbers": run.numbers,
        }
        for run in report.runs
        if run.protocol == protocol
    }
    table = pd.DataFrame.from_dict(rows, orient="index").round(2)
    if report.is_real and (published := published_accuracy("review", protocol)):
        table.insert(4, "published", pd.Series(published))
    return labelled(table)


def ladders(size: str, seed: int, only: str | None = None) -> Report:
    """Every ablation, or `only` one. "full" adds the open choices and the paper's sweep."""
    studies = ablations.studies(size, seed)
    if only is not None:
        require_choice("ladder", only, studies)
    prepare("mitdb")
    runs, tables = [], {}
    for name in studies if only is None else (only,):
        tables[f"{name}: {ablations.LADDER}"], stepped = ablations.ladder(studies[name])
        runs += stepped
        if size == "full":
            tables[f"{name}: {ablations.CHOICES}"] = ablations.open_choices(studies[name])
            if studies[name].ablation.sweep:
                tables[f"{name}: {ablations.SWEEP}"] = ablations.sweep(studies[name])
    return Report("ladders", size, seed, runs, tables, LADDER_NOTE, show=_ladder_tables)


def _ladder_tables(report: Report) -> dict[str, pd.DataFrame]:
    """The systems have different classes, so no table is shared."""
    return {title: table.rename(index=ablations.row_name) for title, table in report.tables.items()}
