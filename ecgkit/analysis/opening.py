"""From what a user gives, a file or an array, to its beats and leads."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.analysis.detection import NamedLeads
from ecgkit.analysis.leads import helping_leads, read_best_lead
from ecgkit.analysis.survey import Survey, survey
from ecgkit.errors import EcgkitError
from ecgkit.readers import read_recording
from ecgkit.readers.peaks import peaks_path, read_peaks
from ecgkit.readers.recording import Start
from ecgkit.readers.units import MILLIVOLTS

Source = str | PathLike[str] | ArrayLike


@dataclass(frozen=True, eq=False)
class Opened:
    """A recording before its beats are labelled. `Classification` explains the other attributes."""

    found: Survey
    signal: np.ndarray
    understood: str
    warnings: tuple[str, ...] = ()
    sources: tuple[Path, ...] = ()
    unit: str = ""
    leads: tuple[str, ...] = ()
    start: Start | None = None


def open_recording(
    recording: Source, fs: float | None, lead: str | None, peaks: str | ArrayLike | None
) -> Opened:
    """The arguments are those of `classify`."""
    if not isinstance(recording, str | PathLike):
        signal, rate = _one_lead(recording, fs)
        understood = f"Read {len(signal):,} samples at {rate:g} Hz, {len(signal) / rate:.1f} s."
        return Opened(_surveyed(signal, rate, peaks, (), understood), signal, understood)
    path = Path(recording)
    read = read_best_lead(path, fs) if lead is None else read_recording(path, fs=fs, lead=lead)
    others = helping_leads(path, fs, read) if lead is None else ()
    understood, sources = read.describe(), read.sources
    if isinstance(peaks, str):
        sources += (peaks_path(path, peaks),)
        peaks = read_peaks(path, peaks, read)
    found = _surveyed(read.signal, read.fs, peaks, others, understood)
    if found.helpers:
        understood += f" The beats were found with the help of {', '.join(found.helpers)}."
    unit, leads = "mV" if read.unit in MILLIVOLTS else "", (read.lead, *read.other_leads)
    return Opened(found, read.signal, understood, read.warnings, sources, unit, leads, read.start)


def _surveyed(
    signal: np.ndarray, fs: float, peaks: ArrayLike | None, others: NamedLeads, understood: str
) -> Survey:
    positions = None if peaks is None else _positions(peaks, len(signal))
    try:
        return survey(signal, fs, positions, others)
    except EcgkitError as error:  # The cause is often in how the file was read.
        raise EcgkitError(f"{error} {understood}") from None


def _one_lead(samples: ArrayLike, fs: float | None) -> tuple[np.ndarray, float]:
    signal = np.asarray(samples).squeeze()
    if signal.ndim != 1 or signal.dtype.kind not in "iuf":
        raise EcgkitError("Give the path of a file, or the numbers of one lead as a 1-D array.")
    if fs is None or not fs > 0:
        raise EcgkitError("An array does not state its sampling rate. Give it in Hz, as fs=360.")
    return signal if signal.dtype.kind == "f" else signal.astype(float), float(fs)


def _positions(peaks: ArrayLike, length: int) -> np.ndarray:
    samples = np.asarray(peaks)
    if samples.ndim != 1 or samples.dtype.kind not in "iu" or len(samples) == 0:
        raise EcgkitError("Give at least one peak, as whole sample numbers, or leave peaks out.")
    if samples.min() < 0 or samples.max() >= length:
        raise EcgkitError(f"A peak lies outside the signal. Give samples from 0 to {length - 1}.")
    return np.sort(samples).astype(np.int64)
