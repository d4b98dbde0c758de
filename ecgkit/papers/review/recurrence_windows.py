"""Two-second windows of the six classes of Mathunjwa et al. (2021), from mitdb and nstdb."""

from functools import partial

import numpy as np

from ecgkit.beats import Beats, segment
from ecgkit.data import Record, is_simulated, load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.records import NOISE_RECORDS
from ecgkit.data.source import locate
from ecgkit.models.thinning import thin
from ecgkit.progress import track

__all__ = ["CLASSES", "load_windows"]

VERSION = 1
CLASSES = ("noise", "VF", "N", "AF", "APC", "PVC")
FS = 360
WINDOW = (FS, FS)
BLOCK = 10 * FS
FOLDS = 5
TESTED_PER_CLASS = 1000


def _centres(record: Record) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the class of every window of a record."""
    if record.name in NOISE_RECORDS:
        # On the largest swing, as a beat's window is. Else the position alone would betray noise.
        length = sum(WINDOW)
        pieces = record.signal[: len(record.signal) // length * length].reshape(-1, length)
        swings = np.abs(pieces - np.median(pieces, axis=1, keepdims=True))
        return length * np.arange(len(pieces)) + swings.argmax(axis=1), np.full(
            len(pieces), "noise"
        )
    samples, symbols = record.samples, record.symbols
    start, end = record.rhythm_at(samples - FS), record.rhythm_at(samples + FS)
    rhythm = np.where(start == end, start, "")
    cases = {
        "VF": (symbols == "!") & (rhythm == "(VFL"),
        "N": (symbols == "N") & (rhythm == "(N"),
        "AF": (symbols == "N") & (rhythm == "(AFIB"),
        "APC": symbols == "A",
        "PVC": symbols == "V",
    }
    labels = np.select(list(cases.values()), list(cases), "")
    return samples[labels != ""], labels[labels != ""]


def _held_out(samples: np.ndarray, fold: int) -> np.ndarray:
    return np.asarray(samples // BLOCK % FOLDS == fold)


def _draw(per_class: int, seed: int) -> Arrays:
    rng = np.random.default_rng(seed)
    sources = [(name, "mitdb") for name in record_names()] + [(n, "nstdb") for n in NOISE_RECORDS]
    parts = []
    for name, database in track(sources, "Finding two-second windows"):
        record = load_record(name, database)
        centres, labels = _centres(record)
        first, last, fold = centres - WINDOW[0], centres + WINDOW[1] - 1, int(rng.integers(FOLDS))
        tested = _held_out(first, fold)
        whole = (tested == _held_out(last, fold)) & (first >= 0) & (last < len(record.signal))
        parts.append((np.full(whole.sum(), name), centres[whole], labels[whole], tested[whole]))
    records, samples, labels, tested = map(np.concatenate, zip(*parts, strict=True))
    sides = (np.flatnonzero(~tested), per_class), (np.flatnonzero(tested), TESTED_PER_CLASS)
    kept = np.concatenate([rows[thin(labels[rows], most, seed)] for rows, most in sides])
    records, samples, labels, tested = records[kept], samples[kept], labels[kept], tested[kept]
    x = np.empty((len(kept), sum(WINDOW)), np.float32)
    # Read again, since all the signals together would not fit beside a lesson's networks.
    for name, database in track(sources, "Cutting two-second windows"):
        signal = load_record(name, database).signal
        x[records == name] = segment(signal, samples[records == name], WINDOW)
    return {"x": x, "labels": labels, "records": records, "samples": samples, "tested": tested}


def load_windows(per_class: int, seed: int = 0) -> tuple[Beats, Beats]:
    """At most `per_class` training windows of each class, and test windows that ignore it.

    Neighbouring windows overlap, so a random split would test on samples that it trained on.
    Instead every fifth ten seconds of a record are held out, and no window crosses a border.
    """
    locate("mitdb", record_names())
    locate("nstdb", NOISE_RECORDS)
    key = {"version": VERSION, "per_class": per_class, "seed": seed}
    drawn = cached_arrays("recurrence-windows", key, partial(_draw, per_class, seed))
    count = len(drawn["x"])
    windows = Beats(
        x=drawn["x"],
        labels=drawn["labels"],
        records=drawn["records"],
        samples=drawn["samples"],
        symbols=np.full(count, ""),
        rr=np.full((count, 4), np.nan),
        fs=FS,
        before=WINDOW[0],
        scaling="none",
        simulated=is_simulated(),
    )
    return windows[~drawn["tested"]], windows[drawn["tested"]]
