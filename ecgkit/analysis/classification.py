"""Labelling every beat of a recording with the model that ships with ecgkit."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.analysis.stored_model import load_model
from ecgkit.analysis.survey import HARMLESS_GAP_SECONDS, survey
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import passage_spans
from ecgkit.errors import EcgkitError
from ecgkit.features.context import context_features
from ecgkit.progress import track
from ecgkit.readers import read_recording
from ecgkit.readers.peaks import peaks_path, read_peaks
from ecgkit.readers.units import MILLIVOLTS

LISTED_STRETCHES = 3


@dataclass(frozen=True, eq=False, repr=False)
class Classification:
    """The labelled beats of one recording.

    Attributes
    ----------
    beats : a row for each beat: `sample`, `time_s`, `label`, and the probabilities `p_N` to `p_Q`.
    stretches : a row for each missing, flat, clipped or noisy stretch: `kind`, `start_s`, `stop_s`.
    signal, fs : the lead as it was read.
    unit : "mV", or "" if the signal is in counts or the file does not say.
    leads : the lead's name, then those of the file's other likely ECG leads.
    understood : how it was read, in words.
    warnings : reasons to doubt the labels.
    sources : the files that were read.
    """

    beats: pd.DataFrame
    stretches: pd.DataFrame
    signal: np.ndarray
    fs: float
    understood: str
    warnings: tuple[str, ...]
    sources: tuple[Path, ...]
    unit: str = ""
    leads: tuple[str, ...] = ()

    def to_csv(self) -> str:
        """The beats as the text that `ecgkit classify` writes."""
        return str(self.beats.to_csv(index=False, float_format="%.4f", lineterminator="\n"))

    def __repr__(self) -> str:
        counts = self.beats["label"].value_counts()
        by_class = ", ".join(f"{label} {counts[label]:,}" for label in CLASSES if label in counts)
        found = f"{len(self.beats):,} beats: {by_class}. For teaching; this is no diagnosis."
        return "\n".join([self.understood, *(f"Warning: {text}" for text in self.warnings), found])


def classify(
    recording: str | PathLike[str] | ArrayLike,
    *,
    fs: float | None = None,
    lead: str | None = None,
    peaks: str | ArrayLike | None = None,
    model: str | Path | None = None,
) -> Classification:
    """Label every beat of one lead, of any gain and polarity.

    Parameters
    ----------
    recording : a file, or the samples of one lead with NaN for those that are missing.
    fs : the sampling rate in Hz. It overrides a file's own.
    lead : the name of a file's lead or column.
    peaks : beat positions to use in place of detected ones: samples, or the extension of a WFDB
        annotation file, whose labels are not read.
    model : a file from `ecgkit reproduce unseen-patients --save-model`; default: the shipped one.
    """
    network = load_model(model)
    if isinstance(recording, str | PathLike):
        read = read_recording(Path(recording), fs=fs, lead=lead)
        signal, rate, understood = read.signal, read.fs, read.describe()
        warnings, sources = list(read.warnings), read.sources
        unit, leads = "mV" if read.unit in MILLIVOLTS else "", (read.lead, *read.other_leads)
        if isinstance(peaks, str):
            sources += (peaks_path(Path(recording), peaks),)
            peaks = read_peaks(Path(recording), peaks, read)
    else:
        signal, rate = _one_lead(recording, fs)
        understood = f"Read {len(signal):,} samples at {rate:g} Hz, {len(signal) / rate:.1f} s."
        warnings, sources, unit, leads = [], (), "", ()
    positions = None if peaks is None else _positions(peaks, len(signal))
    try:
        found = survey(signal, rate, positions)
    except EcgkitError as error:  # The cause is often in how the file was read.
        raise EcgkitError(f"{error} {understood}") from None

    passages = found.passages()
    steps = track(list(passage_spans(len(found.peaks))), "Labelling beats")
    chances = np.concatenate(
        [network.predict_proba([context_features(next(passages))]) for _ in steps]
    )
    beats = pd.DataFrame({"sample": found.peaks, "time_s": found.peaks / rate})
    beats["label"] = network.classes_[chances.argmax(axis=1)]
    beats[[f"p_{label}" for label in CLASSES]] = chances
    stretches = pd.DataFrame(
        [(kind, start / rate, stop / rate) for kind, start, stop in found.stretches],
        columns=["kind", "start_s", "stop_s"],
    )
    warnings += [*_summaries(stretches), *found.warnings()]
    if network.data_ != "physionet":
        warnings.append("This model was trained on SIMULATED data.")
    return Classification(
        beats, stretches, signal, rate, understood, tuple(warnings), sources, unit, leads
    )


def beat_intervals(result: Classification) -> np.ndarray:
    """Seconds from the beat before to each beat. NaN for the first, and across a gap."""
    times, stretches = result.beats["time_s"].to_numpy(), result.stretches
    hides_beats = stretches["stop_s"] - stretches["start_s"] > HARMLESS_GAP_SECONDS
    gaps = stretches["start_s"][hides_beats & (stretches["kind"] != "noisy")].to_numpy(dtype=float)
    intervals = np.diff(times, prepend=np.nan)
    intervals[(np.diff(np.searchsorted(gaps, times), prepend=0) > 0) | (intervals == 0)] = np.nan
    return intervals


def _one_lead(samples: ArrayLike, fs: float | None) -> tuple[np.ndarray, float]:
    signal = np.squeeze(samples)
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


def _summaries(stretches: pd.DataFrame) -> list[str]:
    said = []
    for kind, rows in stretches.groupby("kind"):
        spans = rows[["start_s", "stop_s"]].to_numpy()
        listed = ", ".join(
            f"{start:.2f} to {stop:.2f} s" for start, stop in spans[:LISTED_STRETCHES]
        )
        more = (
            f" and {len(spans) - LISTED_STRETCHES:,} more" if len(spans) > LISTED_STRETCHES else ""
        )
        effect = "Distrust the beats there." if kind == "noisy" else "No beat is made up there."
        said.append(
            f"The signal is {kind} for {np.diff(spans).sum():.2f} s: {listed}{more}. {effect}"
        )
    return said
