"""Labelling every beat of a recording with the model that ships with ecgkit."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.analysis.detection import NamedLeads
from ecgkit.analysis.fibrillation import looks_fibrillating
from ecgkit.analysis.leads import helping_leads, read_best_lead
from ecgkit.analysis.notes import stretch_notes
from ecgkit.analysis.quality import GAPS, Stretch, runs_of
from ecgkit.analysis.stored_model import load_model
from ecgkit.analysis.survey import HARMLESS_GAP_SECONDS, Survey, survey
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import passage_spans
from ecgkit.errors import EcgkitError
from ecgkit.features.context import context_features
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.progress import track
from ecgkit.readers import read_recording
from ecgkit.readers.peaks import peaks_path, read_peaks
from ecgkit.readers.units import MILLIVOLTS


@dataclass(frozen=True, eq=False, repr=False)
class Classification:
    """The labelled beats of one recording.

    Attributes
    ----------
    beats : a row for each beat: `sample`, `time_s`, `label`, and the probabilities `p_N` to `p_Q`.
    stretches : a row for each odd stretch: `kind`, `start_s`, `stop_s`. The kinds are "missing",
        "flat", "clipped", "no ECG", "noisy", "paused" and "irregular".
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
    lead : the name of a file's lead or column. Without it, the file's other ECG leads help to find
        the beats.
    peaks : beat positions to use in place of detected ones: samples, or the extension of a WFDB
        annotation file, whose labels are not read.
    model : a file from `ecgkit reproduce unseen-patients --save-model`; default: the shipped one.
        A saved model's labels stand as it gives them, even where the rhythm is irregular.
    """
    network = load_model(model)
    others: NamedLeads = ()
    if isinstance(recording, str | PathLike):
        path = Path(recording)
        read = read_best_lead(path, fs) if lead is None else read_recording(path, fs=fs, lead=lead)
        if lead is None and peaks is None:
            others = helping_leads(path, fs, read)
        signal, rate, understood = read.signal, read.fs, read.describe()
        warnings, sources = list(read.warnings), read.sources
        unit, leads = "mV" if read.unit in MILLIVOLTS else "", (read.lead, *read.other_leads)
        if isinstance(peaks, str):
            sources += (peaks_path(path, peaks),)
            peaks = read_peaks(path, peaks, read)
    else:
        signal, rate = _one_lead(recording, fs)
        understood = f"Read {len(signal):,} samples at {rate:g} Hz, {len(signal) / rate:.1f} s."
        warnings, sources, unit, leads = [], (), "", ()
    positions = None if peaks is None else _positions(peaks, len(signal))
    try:
        found = survey(signal, rate, positions, others)
    except EcgkitError as error:  # The cause is often in how the file was read.
        raise EcgkitError(f"{error} {understood}") from None
    if found.helpers:
        understood += f" The beats were found with the help of {', '.join(found.helpers)}."

    chances, irregular = _label(found, network, reads_rhythm=model is None)
    odd = sorted(found.stretches + irregular, key=lambda one: one.start)
    beats = pd.DataFrame({"sample": found.peaks, "time_s": found.peaks / rate})
    beats["label"] = network.classes_[chances.argmax(axis=1)]
    beats[[f"p_{label}" for label in CLASSES]] = chances
    stretches = pd.DataFrame(
        [(kind, start / rate, stop / rate) for kind, start, stop in odd],
        columns=["kind", "start_s", "stop_s"],
    )
    warnings += [*stretch_notes(stretches), *found.warnings()]
    if network.data_ != "physionet":
        warnings.append("This model was trained on SIMULATED data.")
    return Classification(
        beats, stretches, signal, rate, understood, tuple(warnings), sources, unit, leads
    )


def _label(
    found: Survey, network: SequenceClassifier, reads_rhythm: bool
) -> tuple[np.ndarray, list[Stretch]]:
    """Each beat's probabilities, and the irregular stretches, in which no beat counts as early."""
    passages, parts, flags = found.passages(), [], []
    n, s, v = map(CLASSES.index, "NSV")
    for _ in track(list(passage_spans(len(found.peaks))), "Labelling beats"):
        passage = next(passages)
        parts.append(network.predict_proba([context_features(passage)]))
        flags.append(reads_rhythm & looks_fibrillating(passage, parts[-1].argmax(axis=1) == v))
    chances, is_irregular = np.concatenate(parts), np.concatenate(flags)
    chances[is_irregular, n] += chances[is_irregular, s]
    chances[is_irregular, s] = 0
    spans = found.peaks[runs_of(is_irregular) - [0, 1]].tolist()
    return chances, [Stretch("irregular", start, stop) for start, stop in spans]


def beat_intervals(result: Classification) -> np.ndarray:
    """Seconds from the beat before to each beat. NaN for the first, and across a gap."""
    times, stretches = result.beats["time_s"].to_numpy(), result.stretches
    hides_beats = stretches["stop_s"] - stretches["start_s"] > HARMLESS_GAP_SECONDS
    gaps = stretches["start_s"][hides_beats & stretches["kind"].isin(GAPS)].to_numpy(dtype=float)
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
