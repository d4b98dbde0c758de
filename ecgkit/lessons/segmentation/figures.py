"""Lesson 02's still figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import WINDOWS, match_peaks, reference_beats, rr_intervals
from ecgkit.beats.pan_tompkins import Humps, judge_humps, qrs_energy
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import Record
from ecgkit.errors import require_choice
from ecgkit.evaluation.metrics import percent
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import FADED, INK, MARKERS, colour, fix_margins, new_figure

SECONDS = 8
View = str | float  # A time in seconds, or the worst stretch of "missed" beats or "false" peaks.


def plot_stages(stages: Mapping[str, np.ndarray], fs: float, start: float = 0) -> Figure:
    """The same few seconds of each named signal, one above the other."""
    size = (9, 0.6 + 1.25 * len(stages))
    figure, axes = new_figure(len(stages), size=size, sharex=True, squeeze=False)
    for ax, (name, values) in zip(axes[:, 0], stages.items(), strict=True):
        draw_strip(ax, values, fs, start, SECONDS)
        ax.set_ylabel("")
        ax.set_title(name, loc="left", fontsize=10)
        ax.label_outer()
    return figure


class Detection:
    """A record's energy and humps, and the samples of the beats missed and the false peaks."""

    def __init__(self, record: Record, energy: np.ndarray, humps: Humps) -> None:
        self.record, self.energy, self.humps = record, energy, humps
        self.reference, self.labels = reference_beats(record)
        match = match_peaks(self.reference, humps.peaks, record.fs)
        self.found = humps.peaks[match.detected]
        self.missed, self.false = self.reference[match.missed], humps.peaks[match.false]
        self.missed_labels = self.labels[match.missed]

    def start_of(self, view: View) -> float:
        """The second at which this view starts."""
        if not isinstance(view, str):
            return view
        mistakes = {"missed": self.missed, "false": self.false}
        require_choice("view", view, mistakes)
        times = mistakes[view] / self.record.fs
        if len(times) == 0:
            return 0.0
        following = np.searchsorted(times, times + SECONDS - 2) - np.arange(len(times))
        return float(np.clip(times[following.argmax()] - 1, 0, self.record.duration - SECONDS))

    def describe(self) -> str:
        """The scores over the whole record, in a sentence."""
        found, missed, false = len(self.found), len(self.missed), len(self.false)
        se, ppv = percent(np.array(found), np.array([found + missed, found + false]))
        classes = zip(*np.unique(self.missed_labels, return_counts=True), strict=True)
        which = ", ".join(f"{label} {count}" for label, count in classes) or "none"
        scores = f"Se {se:.2f}%, +P {ppv:.2f}%" if found else "No beat found"
        return f"Whole record: {scores}. Missed beats: {which}. False peaks: {false}."


def draw_detection(detection: Detection, view: View) -> Figure:
    record, humps, start = detection.record, detection.humps, detection.start_of(view)
    figure, (top, bottom) = new_figure(2, size=(9, 3.9), sharex=True)
    draw_strip(top, record.signal, record.fs, start, SECONDS, detection.reference, detection.labels)
    top.set_title(f"Record {record.name}", loc="left", fontsize=11)
    top.margins(y=0.25)
    top.label_outer()
    draw_strip(bottom, detection.energy, record.fs, start, SECONDS)
    bottom.set_ylabel("energy (mV/s)²")
    times = humps.samples / record.fs
    near = (times > start - 1) & (times < start + SECONDS + 1)
    bottom.step(times[near], humps.thresholds[near], "--", where="pre", c="grey", label="threshold")
    for name, marker, ink, samples in (
        ("found", "o", colour("N"), detection.found),
        ("missed", "X", colour("V"), detection.missed),
        ("false", "^", colour("Q"), detection.false),
    ):
        shown = samples[(samples >= start * record.fs) & (samples < (start + SECONDS) * record.fs)]
        bottom.plot(shown / record.fs, detection.energy[shown], marker, c=ink, ms=8, label=name)
    bottom.legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 0.97), frameon=False)
    return fix_margins(figure, left=0.85, hspace=0.3)


def plot_detection(record: Record, view: View = 0) -> Figure:
    """The lesson's detector at a time in seconds, or where most is "missed" or "false"."""
    energy = qrs_energy(record.signal, record.fs)
    return draw_detection(Detection(record, energy, judge_humps(energy, record.fs)), view)


def plot_intervals(record: Record) -> Figure:
    """Each beat's interval before against its interval after, by class."""
    peaks, labels = reference_beats(record)
    rr = rr_intervals(peaks, record.fs)
    figure, ax = new_figure(size=(6, 3.6))
    for label in INTER_CLASSES:
        before, after = rr[labels == label, :2].T
        ax.plot(before, after, MARKERS[label], color=colour(label), ms=3, alpha=0.6, label=label)
    ax.set(xlabel="RR before the beat (s)", ylabel="RR after the beat (s)")
    ax.set_title(f"Record {record.name}", loc="left")
    ax.legend(markerscale=2, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def draw_around_early_beat(ax: Axes, record: Record) -> float:
    """Draw the seconds around an abnormal beat of typical earliness, and return its time."""
    peaks, labels = reference_beats(record)
    rows = np.flatnonzero(np.isin(labels[1:], ("S", "V")) & (labels[:-1] == "N")) + 1
    rows = rows if len(rows) else np.arange(1, len(peaks))
    typical = rows[np.argsort(peaks[rows] - peaks[rows - 1], kind="stable")[len(rows) // 2]]
    time = float(peaks[typical] / record.fs)
    draw_strip(ax, record.signal, record.fs, max(time - 2, 0), 4, peaks, labels)
    ax.margins(y=0.25)
    return time


def plot_windows(record: Record) -> Figure:
    """The reach of each window in `WINDOWS`, under an early beat of this record."""
    figure, (strip, bars) = new_figure(2, size=(9, 3.6), sharex=True, height_ratios=(2, 1))
    time = draw_around_early_beat(strip, record)
    strip.set_title(f"Record {record.name}", loc="left")
    strip.label_outer()
    for name, (before, after) in WINDOWS.items():
        left, width = time - before / record.fs, (before + after) / record.fs
        bar = bars.barh(name, width, left=left, color=FADED)
        bars.bar_label(bar, [f"{before} + {after} samples"], padding=4, fontsize=9)
    for ax in (strip, bars):
        ax.axvline(time, ymax=0.85 if ax is strip else 1, color=INK, linestyle=":", linewidth=1)
    bars.set_xlabel("time (s)")
    bars.invert_yaxis()
    return figure
