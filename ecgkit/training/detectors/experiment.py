"""`ecgkit reproduce detectors`: our detector beside its peers, on records that it has not met."""

import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.analysis import classify
from ecgkit.beats import DS1, DS2, reference_beats
from ecgkit.beats.detector import find_beats
from ecgkit.beats.detector.network import Weights
from ecgkit.beats.detector.stored import DETECTOR_FILE, save_detector, shipped_detector
from ecgkit.beats.splits import UNSEEN_PACED
from ecgkit.data import Record, prepare, record_names
from ecgkit.data.source import database_files
from ecgkit.evaluation import Confusion, labelled
from ecgkit.experiments import Result
from ecgkit.experiments.report import Report
from ecgkit.training.detectors.peers import PEERS, installed_peers, run_peer
from ecgkit.training.detectors.scoring import Case, cases, label_scores, noise_cases, per_thousand
from ecgkit.training.detectors.training import train_detector
from ecgkit.training.detectors.training_signals import training_records

STEPS = {"quick": 2000, "full": 100_000}
LEFT_OUT_STEPS = 30_000
DECIBELS = (24, 18, 12, 6, 0, -6)
Tests = Mapping[str, Callable[[], Iterable[Case]]]
Counts = dict[str, np.ndarray]  # By detector: found, missed and false beats, then seconds.


def _summary(report: Report, protocol: str) -> pd.DataFrame:
    """A detector has no always-N to stand under, so its runs get a table of their own."""
    rows = {
        run.name: {
            "missed": run.confusion.counts[0, 1],
            "false": run.confusion.counts[1, 0],
            "Se": run.confusion.sensitivity["beat"],
            "+P": run.confusion.positive_predictivity["beat"],
        }
        for run in report.runs
    }
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(2))


def _side_by_side(tests: Iterable[Case], weights: Weights) -> Counts:
    counts: Counts = {}
    for case in tests:
        start = time.perf_counter()
        found = {"ecgkit": (find_beats(case.signal, case.fs, weights), time.perf_counter() - start)}
        if case.signal.ndim == 1:  # No peer takes several leads.
            found |= {name: run_peer(name, case.signal, case.fs) for name in installed_peers()}
        for name, (peaks, seconds) in found.items():
            counts[name] = counts.get(name, 0) + np.r_[case.tally(peaks), seconds]
    return counts


def _scored(tests: Tests, weights: Weights) -> dict[str, Counts]:
    return {name: _side_by_side(load(), weights) for name, load in track(tests.items(), "Scoring")}


def _errors(results: Mapping[str, Counts]) -> pd.DataFrame:
    rows = {
        test: {name: per_thousand(one[:3]) for name, one in counts.items()}
        for test, counts in results.items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index")
    table["ours / best peer's"] = table["ecgkit"] / table.drop(columns="ecgkit").min(axis=1)
    return labelled(table.round(2))


def _views(title: str, database: str, names: tuple[str, ...]) -> Tests:
    if database == "ludb":
        views = {"each lead": "each", "all leads together": "together"}
    else:
        views = {"main lead": "main", "second lead": "other", "both leads": "together"}
    return {f"{title}, {view}": partial(cases, database, names, how) for view, how in views.items()}


def _left_out(seed: int) -> dict[str, Counts]:
    """Each training database, scored by a detector that learned only from the others."""
    records = training_records()
    results: dict[str, Counts] = {}
    for database in records:
        others = {name: some for name, some in records.items() if name != database}
        title, names = ("DS1", DS1) if database == "mitdb" else (database, record_names(database))
        weights = train_detector(others, LEFT_OUT_STEPS, seed)
        results |= _scored(_views(title, database, names), weights)
    return results


def _label_table() -> pd.DataFrame:
    def label(record: Record, given: bool) -> tuple[np.ndarray, np.ndarray]:
        peaks = reference_beats(record)[0] if given else None
        beats = classify(record.signal, fs=record.fs, peaks=peaks).beats
        return beats["sample"].to_numpy(), beats["label"].to_numpy(str)

    positions = {"reference positions": True, "our detector's": False}
    rows = {
        name: label_scores(DS2, partial(label, given=given)).loc[["N", "S", "V"], "F1"]
        for name, given in positions.items()
    }
    return labelled(pd.DataFrame(rows).T.round(1))


def run(size: str, seed: int, save_model: str | None = None, overwrite: bool = False) -> Report:
    """Score the shipped detector, or with `save_model` a new one. `full` leaves out databases."""
    DETECTOR_FILE.check(save_model, overwrite, database_files())
    prepare("mitdb", "nstdb", "svdb", records=())
    if save_model is None:
        weights = shipped_detector()
    else:
        weights = train_detector(training_records(), STEPS[size], seed)
        training = {"steps": STEPS[size], "seed": seed, "records": training_records()}
        save_detector(weights, save_model, overwrite=overwrite, **training)
    tests: Tests = {
        **_views("DS2", "mitdb", DS2),
        "paced, main lead": partial(cases, "mitdb", UNSEEN_PACED),
        **{f"nstdb, {decibels} dB": partial(noise_cases, decibels) for decibels in DECIBELS},
    }
    results = _scored(tests, weights)
    runs = [
        Result.of(
            name,
            "inter",
            Confusion(np.array([[found, missed], [false, 0]], int), ("beat", "none")),
            seconds=seconds,
        )
        for name, (found, missed, false, seconds) in results["DS2, main lead"].items()
    ]
    tables = {"Missed plus false beats for each 1,000 true ones": _errors(results)}
    if size == "full":
        tables["The same, each database left out of training"] = _errors(_left_out(seed))
    tables["DS2: F1 of the shipped classifier and detector, on all beats"] = _label_table()
    note = "The first table is DS2's main lead. nstdb is scored in its noisy minutes."
    if absent := [name for name in PEERS if name not in installed_peers()]:
        note += f' For {" and ".join(absent)}, run pip install ".[peers]" in the project\'s folder.'
    return Report("detectors", size, seed, runs, tables, note, summarize=_summary)
