"""A model inside `classify`, with its steps for pacing and fibrillation, on a record's files."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecgkit.analysis.classification import label_recording
from ecgkit.analysis.opening import Opened, open_recording
from ecgkit.beats import DS2, match_peaks, reference_beats
from ecgkit.data import load_record
from ecgkit.data.catalog import database_of
from ecgkit.data.source import locate
from ecgkit.evaluation import Confusion, labelled, pooled
from ecgkit.evaluation.ec57 import compare_beats
from ecgkit.evaluation.metrics import percent
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.papers.detectors.training_signals import UNSEEN_PACED
from ecgkit.papers.unseen_patients.examples import FIBRILLATION_NOTES
from ecgkit.papers.unseen_patients.model import MANY_S, on_nsv
from ecgkit.progress import track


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
