"""`ecgkit reproduce finders`: both finders, each scored on people that it has not met."""

import time
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.beats import DS1, DS2, reference_beats
from ecgkit.beats.passages import cut_passage, passage_spans
from ecgkit.beats.splits import PACED, UNSEEN_PACED
from ecgkit.data import is_simulated, load_record, prepare, record_names
from ecgkit.data.source import database_files
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, confusion
from ecgkit.experiments import Result
from ecgkit.experiments.report import Report
from ecgkit.features.finders.network import FINDERS_FILE, Weights, save_finders
from ecgkit.features.finders.p_waves import PLACES, find_p_waves
from ecgkit.features.finders.pacing import paced_probabilities
from ecgkit.training.finders.p_waves import MarkedBeats
from ecgkit.training.finders.spikes import SharpBeats
from ecgkit.training.finders.training import train_finder

STEPS = {"quick": 1500, "full": 20_000}
RIGHT_SECONDS = 0.04


def _summary(report: Report, protocol: str) -> pd.DataFrame:
    """A finder has no always-N to stand under."""
    rows = {run.name: run.confusion.table().loc["yes"] for run in report.runs}
    return pd.DataFrame(rows).T.astype({"beats": int})


def _yes_or_no(true: np.ndarray, predicted: np.ndarray) -> Confusion:
    return confusion(np.where(true, "yes", "no"), np.where(predicted, "yes", "no"), ("no", "yes"))


def _p_waves(steps: int, seed: int) -> tuple[Confusion, float]:
    """Whether there is a P wave, and the share that is placed rightly, in two folds by person."""
    names, marks, parts = record_names("ludb"), [], []
    for fold in (0, 1):
        weights = train_finder(MarkedBeats.of(names[fold::2]).draw, steps, seed)
        held_out = MarkedBeats.of(names[1 - fold :: 2])
        marks.append(held_out.marks)
        parts.append(find_p_waves(held_out.waves, weights))
    true, found = np.concatenate(marks), np.concatenate(parts)
    misses = np.abs(PLACES[found[:, :-1].argmax(axis=1)] - true)[np.isfinite(true)]
    return _yes_or_no(np.isfinite(true), found[:, -1] < 0.5), 100 * np.mean(misses < RIGHT_SECONDS)


def _paced(names: Sequence[str], leads: int, weights: Weights) -> Confusion:
    true, predicted = [], []
    for name in track(names, "Scoring"):
        main = load_record(name)
        other = load_record(name, lead=next(lead for lead in main.leads if lead != main.lead))
        peaks, labels = reference_beats(main)
        true.append(labels == "Q")
        for span in passage_spans(len(peaks)):
            cut = [cut_passage(one.signal, one.fs, peaks[span]) for one in (main, other)[:leads]]
            predicted.append(paced_probabilities(cut, weights) > 0.5)
    return _yes_or_no(np.concatenate(true), np.concatenate(predicted))


def run(size: str, seed: int, save_model: str | None = None, overwrite: bool = False) -> Report:
    """Train and score both finders. `save_model` also trains the P-wave finder on everyone."""
    FINDERS_FILE.check(save_model, overwrite, database_files())
    prepare("mitdb", "nstdb", "svdb", records=())
    if is_simulated():
        raise EcgkitError("The finders learn from LUDB, which is not simulated. Use the real data.")
    started, steps = time.perf_counter(), STEPS[size]
    present, placed = _p_waves(steps, seed)
    seconds = time.perf_counter() - started
    runs = [Result.of("p-wave", "inter", present, seconds=seconds, extras={"placed": placed})]
    started = time.perf_counter()
    records = {"mitdb": (*DS1, *PACED), "svdb": record_names("svdb"), "ludb": record_names("ludb")}
    spike = train_finder(SharpBeats.of(records).draw, steps, seed)
    seconds = time.perf_counter() - started
    for name, leads in (("paced-one-lead", 1), ("paced-two-leads", 2)):
        runs.append(
            Result.of(name, "inter", _paced((*UNSEEN_PACED, *DS2), leads, spike), seconds=seconds)
        )
    if save_model is not None:
        p_wave = train_finder(MarkedBeats.of(records["ludb"]).draw, steps, seed)
        finders = {"p wave": p_wave, "spike": spike}
        save_finders(
            finders, save_model, overwrite=overwrite, steps=steps, seed=seed, records=records
        )
    note = (
        f"P waves: each lead of LUDB alone, in two folds by person; {placed:.1f}% lie within "
        f"{1000 * RIGHT_SECONDS:g} ms of the mark. Paced beats: {', '.join(UNSEEN_PACED)} and DS2."
    )
    return Report("finders", size, seed, runs, note=note, summarize=_summary)
