"""`ecgkit reproduce finders`: the finder of paced beats, scored on people that it has not met."""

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
from ecgkit.features.finders.pacing import paced_probabilities
from ecgkit.training.finders.spikes import SharpBeats
from ecgkit.training.finders.training import train_finder

STEPS = {"quick": 1500, "full": 20_000}


def _summary(report: Report, protocol: str) -> pd.DataFrame:
    """A finder has no always-N to stand under."""
    rows = {run.name: run.confusion.table().loc["yes"] for run in report.runs}
    return pd.DataFrame(rows).T.astype({"beats": int})


def _yes_or_no(true: np.ndarray, predicted: np.ndarray) -> Confusion:
    return confusion(np.where(true, "yes", "no"), np.where(predicted, "yes", "no"), ("no", "yes"))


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
    """Train the finder, and score it on one lead and on two."""
    FINDERS_FILE.check(save_model, overwrite, database_files())
    prepare("mitdb", "nstdb", "svdb", records=())
    if is_simulated():
        raise EcgkitError("The finder learns from LUDB, which is not simulated. Use the real data.")
    started, steps = time.perf_counter(), STEPS[size]
    records = {"mitdb": (*DS1, *PACED), "svdb": record_names("svdb"), "ludb": record_names("ludb")}
    spike = train_finder(SharpBeats.of(records).draw, steps, seed)
    seconds = time.perf_counter() - started
    runs = [
        Result.of(name, "inter", _paced((*UNSEEN_PACED, *DS2), leads, spike), seconds=seconds)
        for name, leads in (("paced-one-lead", 1), ("paced-two-leads", 2))
    ]
    if save_model is not None:
        training = {"steps": steps, "seed": seed, "records": records}
        save_finders({"spike": spike}, save_model, overwrite=overwrite, **training)
    note = f"Scored on the paced records {' and '.join(UNSEEN_PACED)}, and on DS2."
    return Report("finders", size, seed, runs, note=note, summarize=_summary)
