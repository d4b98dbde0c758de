"""The beats of Nurmaini et al. (2020): each one twice, from nstdb at -6 dB and at 24 dB."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecgkit.beats.dataset import Beats
from ecgkit.beats.filters import apply_filter
from ecgkit.beats.noise import noisy_samples
from ecgkit.beats.scaling import scale
from ecgkit.beats.windows import WINDOWS, rr_intervals, segment
from ecgkit.data import load_record, prepare

RECORDS = ("118", "119")
# The paper's classes, by annotation symbol. They are not the AAMI classes.
PAIR_CLASSES = {"A": "A", "R": "R", "x": "P", "V": "V", "N": "N"}
BEFORE, AFTER = WINDOWS["nurmaini"]


@dataclass(frozen=True, eq=False, repr=False)
class Pairs:
    """The same beats `noisy` and `clean`, in mV. Index it like an array."""

    noisy: Beats
    clean: Beats

    def __len__(self) -> int:
        return len(self.clean)

    def __getitem__(self, rows: Any) -> "Pairs":
        return Pairs(self.noisy[rows], self.clean[rows])

    @property
    def inputs(self) -> np.ndarray:
        """The noisy beats, each scaled to 0..1."""
        return scale(self.noisy.x)

    @property
    def targets(self) -> np.ndarray:
        """The clean beats, each scaled to 0..1."""
        return scale(self.clean.x)

    @property
    def labels(self) -> np.ndarray:
        return self.clean.labels

    @property
    def is_noisy(self) -> np.ndarray:
        """Whether nstdb added noise anywhere in each beat's window."""
        return noisy_samples(self.clean.samples - BEFORE, BEFORE + AFTER) > 0

    def __repr__(self) -> str:
        return f"{self.clean!r}; {self.is_noisy.sum():,} of them noisy"


def load_pairs(filter: str = "none") -> Pairs:
    """Every beat whose window fits in its record. `filter` runs over the whole noisy signal."""
    prepare("nstdb", records=[name + level for name in RECORDS for level in ("e24", "e_6")])
    parts = [_cut_record(name, filter) for name in RECORDS]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    noisy, record = columns.pop("noisy"), load_record(f"{RECORDS[0]}e24", "nstdb")
    clean = Beats(
        **columns, fs=record.fs, before=BEFORE, scaling="none", simulated=record.simulated
    )
    return Pairs(replace(clean, x=noisy), clean)


def _cut_record(name: str, filter: str) -> dict[str, np.ndarray]:
    clean, noisy = (load_record(name + level, "nstdb") for level in ("e24", "e_6"))
    fits = (clean.samples >= BEFORE) & (clean.samples + AFTER <= len(clean.signal))
    kept = fits & np.isin(clean.symbols, list(PAIR_CLASSES))
    peaks, symbols = clean.samples[kept], clean.symbols[kept]
    filtered = apply_filter(noisy.signal, noisy.fs, filter).astype(np.float32)
    return {
        "x": segment(clean.signal, peaks, "nurmaini"),
        "noisy": segment(filtered, peaks, "nurmaini"),
        "labels": np.array([PAIR_CLASSES[symbol] for symbol in symbols]),
        "symbols": symbols,
        "records": np.full(len(peaks), name),
        "samples": peaks,
        "rr": rr_intervals(peaks, clean.fs).astype(np.float32),
    }
