"""Labelling every beat of a recording with the model that ships with ecgkit or a saved one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit._runtime.progress import track
from ecgkit.analysis import exports
from ecgkit.analysis.detection import is_possible
from ecgkit.analysis.labelling import LOWEST_PACING_RATE, label_passage
from ecgkit.analysis.lasting import flutter_spans, usual_widths, wide_spans
from ecgkit.analysis.notes import MEANING_OF_N, beat_notes, wave_notes
from ecgkit.analysis.opening import Opened, Source, open_recording
from ecgkit.analysis.quality import GAPS, Stretch, runs_of
from ecgkit.analysis.stored_model import Model, load_any_model
from ecgkit.analysis.survey import HARMLESS_GAP_SECONDS
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import Passage, passage_spans
from ecgkit.beats.sources import Lead, without_gaps
from ecgkit.errors import EcgkitError
from ecgkit.pipelines.fitted import LeadClassifier
from ecgkit.readers import read_recording
from ecgkit.readers.names import shown
from ecgkit.readers.recording import Start
from ecgkit.systems import System


@dataclass(frozen=True, eq=False, repr=False)
class Classification:
    """The labelled beats of one recording. `classify` returns it.

    Attributes
    ----------
    beats
        A table with a row for each beat: `sample`, `time_s`, `label`, and the probabilities `p_N`,
        `p_S`, `p_V`, `p_F` and `p_Q`.
    stretches
        A table with a row for each unusual stretch: `kind`, `start_s` and `stop_s`. The kinds are
        "missing", "flat", "clipped", "no ECG", "noisy", "paused" and "irregular".
    signal, fs
        The lead as it was read, and its sampling rate in Hz.
    understood
        How the recording was read, in words.
    warnings
        Reasons to doubt the labels.
    sources
        The paths of the files that were read.
    unit
        "mV", or "" if the signal is in counts or the file does not say.
    leads
        The lead's name, and then the names of the file's other likely ECG leads.
    meaning
        What the label N means. It is empty for a pipeline or a system, whose author decides that.
    start
        When the recording began: a `datetime`, only a `time` of day, or None if it is not stated.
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
    meaning: str = MEANING_OF_N
    start: Start | None = None

    def to_csv(self) -> str:
        """The beats as the text that `ecgkit classify` writes."""
        return str(self.beats.to_csv(index=False, float_format="%.4f", lineterminator="\n"))

    def save_wfdb(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the beats as a WFDB annotation file.

        Parameters
        ----------
        path
            The file. `wfdb.rdann("100", "ours")` reads one that is named "100.ours".
        overwrite
            It must be True to replace a file. The recording's own files are never replaced.
        """
        exports.ANNOTATIONS_FILE.write(path, to_wfdb(self), overwrite, self.sources)

    def save_edf(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the beats and stretches as an EDF+ file that holds only annotations.

        Parameters
        ----------
        path
            The file, such as "labels.edf".
        overwrite
            It must be True to replace a file. The recording's own files are never replaced.
        """
        exports.ANNOTATIONS_FILE.write(path, to_edf(self), overwrite, self.sources)

    def __repr__(self) -> str:
        counts = self.beats["label"].value_counts()
        by_class = ", ".join(f"{label} {counts[label]:,}" for label in CLASSES if label in counts)
        found = f"{len(self.beats):,} beats: {by_class}. For teaching; this is no diagnosis."
        warnings = (f"Warning: {text}" for text in self.warnings)
        return "\n".join([self.understood, *warnings, found, self.meaning]).rstrip()


def to_wfdb(result: Classification) -> bytes:
    return exports.wfdb_bytes(result.beats, result.fs)


def to_edf(result: Classification) -> bytes:
    return exports.edf_bytes(result.beats, result.stretches, result.start)


def label_files(result: Classification, name: str) -> dict[str, bytes]:
    """The labels in each format, named to lie beside the recording."""
    stem = exports.plain_stem(name)
    return {
        f"{stem}_labels.csv": result.to_csv().encode(),
        f"{stem}.{exports.ANNOTATOR}": to_wfdb(result),
        f"{stem}_labels.edf": to_edf(result),
    }


def classify(
    recording: Source,
    *,
    fs: float | None = None,
    lead: str | None = None,
    peaks: str | ArrayLike | None = None,
    model: str | Path | System | None = None,
) -> Classification:
    """Find the beats of a recording, and label each as N, S, V, F or Q.

    With the model that ships with ecgkit, the signal may have any gain and polarity. The labels
    are for teaching, and are not a diagnosis. N means "like this recording's usual beat", so an
    abnormal rhythm that fills the recording is called N. Read the warnings too.

    Parameters
    ----------
    recording
        The path of a file that `ecgkit.readers.read_recording` can read. Or the samples of one
        lead, of shape (n_samples,), with NaN for those that are missing.
    fs
        The sampling rate in Hz. An array needs it. For a file, it overrides the file's own rate.
    lead
        The name of a file's lead or column, or its number from 1 as a string. Without it, the
        file's other ECG leads help to find the beats, and the clearest of them helps to label them.
    peaks
        Beat positions to use in place of detected ones. Give integer sample numbers, or the
        extension of a WFDB annotation file beside the recording, such as "atr". The labels in that
        file are not used.
    model
        A trained system; or the path of a model that was saved by `save_model`, the workbench or
        `ecgkit reproduce unseen-patients --save-model`. The default is the shipped model.

    Returns
    -------
    Classification
        Its `beats` is a table with each beat's position, label and class probabilities. Its
        `warnings` gives reasons to doubt the labels, and its `stretches` lists the noisy, missing
        or otherwise unusual parts. Print it for a summary.

    Examples
    --------
    >>> from ecgkit import classify
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> result = classify(record.signal[:21600], fs=record.fs)  # The first minute.
    >>> result.beats.columns.tolist()
    ['sample', 'time_s', 'label', 'p_N', 'p_S', 'p_V', 'p_F', 'p_Q']
    """
    return label_recording(*open_with_model(recording, fs, lead, peaks, model))


def open_with_model(
    recording: Source,
    fs: float | None,
    lead: str | None,
    peaks: str | ArrayLike | None,
    model: str | Path | System | None,
) -> tuple[Opened, Model]:
    """A pipeline gets the lead that the workbench would read, even if another is clearer."""
    loaded, opened = load_any_model(model), open_recording(recording, fs, lead, peaks)
    if not isinstance(loaded, LeadClassifier):
        return opened, loaded
    notes = list(loaded.warnings)
    if lead is None and isinstance(recording, str | PathLike):
        try:
            lead = read_recording(Path(recording), fs=fs, lead=loaded.lead or None).lead
        except EcgkitError:
            notes.append(f"This model was made for the lead '{shown(loaded.lead)}', not found.")
        if lead not in (None, opened.leads[0]):
            opened = open_recording(recording, fs, lead, peaks)
    if not opened.unit:
        notes.append("This model expects millivolts, and the signal's unit is not known.")
    return replace(opened, warnings=(*opened.warnings, *notes)), loaded


def label_recording(
    opened: Opened,
    model: Model,
    seen: Callable[[list[Passage]], None] | None = None,
) -> Classification:
    """Label the beats. `seen` is shown each passage's leads."""
    found, understood, widths = opened.found, opened.understood, []
    if isinstance(model, LeadClassifier):  # Its labels are the workbench's, with no rule on top.
        if seen:  # It cuts its own beats, so nothing else needs the passages.
            for leads in found.passages_by_lead():
                seen(leads)
        lead = Lead(without_gaps(opened.signal), found.fs, found.peaks)
        probabilities = model.probabilities(lead)
        is_irregular = np.zeros(len(probabilities), dtype=bool)
    else:
        passages, parts = found.passages_by_lead(), []
        # At a wrong rate, or in a small animal, a QRS complex can be as short as a spike.
        is_human = is_possible(found.peaks, found.fs)
        shows_spikes = is_human and found.fs >= LOWEST_PACING_RATE
        for span in track(list(passage_spans(len(found.peaks))), "Labelling beats"):
            leads = next(passages)
            if seen:
                seen(leads)
            parts.append(label_passage(leads, model, shows_spikes))
            if is_human:
                unpaced = parts[-1].probabilities.argmax(axis=1) != CLASSES.index("Q")
                widths += usual_widths(leads[0].waves[unpaced], found.peaks[span][unpaced])
        probabilities, is_irregular = map(np.concatenate, zip(*parts, strict=True))
        if found.second and model.leads > 1:
            understood += f" The labels also rest on {found.second.name}."
    spans = found.peaks[runs_of(is_irregular) - [0, 1]].tolist()
    odd = found.stretches + [Stretch("irregular", start, stop) for start, stop in spans]
    stretches = pd.DataFrame(
        [(kind, start / found.fs, stop / found.fs) for kind, start, stop in odd],
        columns=["kind", "start_s", "stop_s"],
    ).sort_values("start_s", kind="stable", ignore_index=True)
    beats = beat_table(found.peaks, found.fs, probabilities)
    fluttering = flutter_spans(found.signal, found.fs, found.peaks, found.stretches)
    warnings = [
        *opened.warnings,
        *beat_notes(stretches, found.peaks, beats["label"].to_numpy(str), found.fs),
        *wave_notes(wide_spans(widths) / found.fs, fluttering / found.fs),
        *found.warnings(),
    ]
    if model.data_ == "simulated":
        warnings.append("This model was trained on SIMULATED data.")
    meaning = "" if isinstance(model, LeadClassifier) else MEANING_OF_N
    kept = opened.sources, opened.unit, opened.leads, meaning, opened.start
    return Classification(
        beats, stretches, opened.signal, found.fs, understood, tuple(warnings), *kept
    )


def beat_table(peaks: np.ndarray, fs: float, probabilities: np.ndarray) -> pd.DataFrame:
    """The `beats` of a `Classification`."""
    columns = {"sample": peaks, "time_s": peaks / fs}
    columns["label"] = np.take(CLASSES, probabilities.argmax(axis=1))
    return pd.DataFrame(
        columns | {f"p_{label}": probabilities[:, n] for n, label in enumerate(CLASSES)}
    )


def result_of(reading: object) -> Classification:
    """What `classify` returned, or the present state of what `proofread` returned."""
    if not isinstance(result := getattr(reading, "result", reading), Classification):
        raise EcgkitError(
            f"A {type(reading).__name__} is no reading. Give what `classify` returned."
        )
    return result


def beat_intervals(result: Classification) -> np.ndarray:
    """Give the RR interval before each beat of a classified recording.

    Parameters
    ----------
    result
        What `classify` returned.

    Returns
    -------
    numpy.ndarray
        The intervals in seconds, of shape (n_beats,). The first is NaN. So is an interval of zero,
        and one across a gap that could hide a beat: more than 30 ms of signal that is missing,
        flat, clipped or not an ECG.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.analysis import beat_intervals, classify
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> rr = beat_intervals(classify(record.signal[:21600], fs=record.fs))
    >>> float(rr[0])
    nan
    >>> heart_rate = 60 / np.nanmean(rr)  # In beats per minute.
    """
    times, stretches = result.beats["time_s"].to_numpy(), result.stretches
    hides_beats = stretches["stop_s"] - stretches["start_s"] > HARMLESS_GAP_SECONDS
    gaps = stretches["start_s"][hides_beats & stretches["kind"].isin(GAPS)].to_numpy(dtype=float)
    intervals = np.diff(times, prepend=np.nan)
    intervals[(np.diff(np.searchsorted(gaps, times), prepend=0) > 0) | (intervals == 0)] = np.nan
    return intervals
