"""All mitdb beats: from ecgkit's cache, and from the records with wfdb."""

from collections.abc import Iterator

import numpy as np
import wfdb

from bench.timing import fastest, speed_up
from ecgkit.beats import aami_class, load_beats, segment
from ecgkit.data import record_names
from ecgkit.data.records import PREFERRED_LEADS
from ecgkit.data.source import locate


def read_with_wfdb() -> tuple[np.ndarray, np.ndarray]:
    folder, waves, labels = locate("mitdb", record_names()), [], []
    for name in record_names():
        record = wfdb.rdrecord(str(folder / name), return_res=32)
        marks = wfdb.rdann(str(folder / name), "atr")
        lead = next(lead for lead in PREFERRED_LEADS if lead in record.sig_name)
        classes = aami_class(marks.symbol)
        signal = record.p_signal[:, record.sig_name.index(lead)]
        waves.append(segment(signal, marks.sample[classes != ""]))
        labels.append(classes[classes != ""])
    return np.concatenate(waves), np.concatenate(labels)


def cache() -> Iterator[str]:
    """All mitdb beats from a warm cache"""
    beats, (waves, labels) = load_beats(), read_with_wfdb()
    same = np.mean((beats.x == waves).all(axis=1) & (beats.labels == labels))
    yield f"{len(beats):,} beats; {same:.2%} have the same samples and label both ways"
    del beats, waves
    ours, theirs = fastest(load_beats), fastest(read_with_wfdb)
    yield f"{'ecgkit':30}{ours}"
    yield f"{'wfdb':30}{theirs}  {speed_up(theirs, ours, 20)}"
