"""Lesson 02's still figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import WINDOWS, match_peaks, reference_beats, rr_intervals
from ecgkit.beats.pan_tompkins import Candidates, qrs_energy, threshold_peaks
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import Record
from ecgkit.errors import require_choice
from ecgkit.evaluation.metrics import percent
from ecgkit.views.charts import (
    Axis,
    Panel,
    Scene,
)
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.signals import class_points, draw_strip
from ecgkit.views.style import FADED, INK, new_figure
from ecgkit.views.viewer import EcgViewer, Strip

SECONDS = 8
ENERGY = "energy, and its threshold in grey"
View = str | float  # A time in seconds, or the worst stretch of "missed" beats or "false" peaks.


def plot_stages(stages: Mapping[str, np.ndarray], fs: float, start: float = 0) -> Figure:
    """Plot the same eight seconds of several signals, such as the stages of a QRS detector.

    Parameters
    ----------
    stages
        Signals with the shape (samples,), by the title of their panel.
    fs
        The sampling rate in Hz.
    start
        The time at which the plot starts, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each signal, one above the other.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import plot_stages
    >>> record = load_record("100")
    >>> stages = {"signal": record.signal, "squared slope": np.gradient(record.signal) ** 2}
    >>> figure = plot_stages(stages, record.fs, start=10)
    >>> [ax.get_title(loc="left") for ax in figure.axes]
    ['signal', 'squared slope']
    """
    size = (9, 0.6 + 1.25 * len(stages))
    figure, axes = new_figure(len(stages), size=size, sharex=True, squeeze=False)
    for ax, (name, values) in zip(axes[:, 0], stages.items(), strict=True):
        draw_strip(ax, values, fs, start, SECONDS)
        ax.set_ylabel("")
        ax.set_title(name, loc="left", fontsize=10)
        ax.label_outer()
    return figure


class Detection:
    """A record's energy and candidate peaks, and the samples of missed beats and false peaks."""

    def __init__(self, record: Record, energy: np.ndarray, candidates: Candidates) -> None:
        self.record, self.energy, self.candidates = record, energy, candidates
        self.reference, self.labels = reference_beats(record)
        match = match_peaks(self.reference, candidates.peaks, record.fs)
        self.found = candidates.peaks[match.detected]
        self.missed, self.false = self.reference[match.missed], candidates.peaks[match.false]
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


def detection_strip(detection: Detection, view: View) -> Strip:
    """The signal above its energy and threshold, with the detector's mistakes lit."""
    record, candidates, reference = detection.record, detection.candidates, detection.reference
    lengths = np.diff(candidates.samples[:-1] + 1, prepend=0, append=len(detection.energy))
    threshold = np.repeat(candidates.thresholds.astype(np.float32), lengths)
    is_missed = np.isin(reference, detection.missed)
    labels = np.r_[
        np.where(is_missed, "missed", detection.labels), ["false"] * len(detection.false)
    ]
    texts = np.r_[np.char.add("class ", detection.labels), ["no beat"] * len(detection.false)]
    peaks = np.r_[reference, detection.false]
    order = peaks.argsort(kind="stable")
    return Strip(
        {record.lead: record.signal, ENERGY: detection.energy},
        record.fs,
        f"Record {record.name}",
        detection.start_of(view),
        SECONDS,
        peaks=peaks[order],
        labels=labels[order],
        texts=texts[order],
        lit=np.isin(labels[order], ("missed", "false")),
        behind={ENERGY: threshold},
        unit={record.lead: "mV", ENERGY: "(mV/s)²"},
        simulated=record.simulated,
        height=380,
    )


def _detect(record: Record, view: View) -> Strip:
    energy = qrs_energy(record.signal, record.fs)
    return detection_strip(Detection(record, energy, threshold_peaks(energy, record.fs)), view)


def view_detection(record: Record, view: View = 0) -> EcgViewer:
    """Show what the lesson's Pan-Tompkins detector does on a record, in a scrollable viewer.

    The signal is drawn above its QRS energy and the detector's threshold. Missed beats and false
    peaks are highlighted.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.
    view
        The time at which to start, in seconds. Or give "missed" for the stretch with the most
        missed beats, or "false" for the one with the most false peaks.

    Returns
    -------
    EcgViewer
        The viewer, eight seconds wide at first. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import view_detection
    >>> viewer = view_detection(load_record("100"), 30)
    >>> viewer.start, viewer.seconds
    (30.0, 8.0)
    """
    return EcgViewer(_detect(record, view))


def plot_detection(record: Record, view: View = 0) -> Figure:
    """Plot what the lesson's Pan-Tompkins detector does in eight seconds of a record.

    This is `view_detection` as a still figure, with missed beats and false peaks highlighted.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.
    view
        The time at which to start, in seconds. Or give "missed" for the stretch with the most
        missed beats, or "false" for the one with the most false peaks.

    Returns
    -------
    matplotlib.figure.Figure
        The signal, above its QRS energy and the detector's threshold.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import plot_detection
    >>> figure = plot_detection(load_record("208"), "missed")
    >>> len(figure.axes)
    2
    """
    return draw_scene(Scene(strip=_detect(record, view)))


def _intervals(record: Record) -> Scene:
    peaks, labels = reference_beats(record)
    before, after = rr_intervals(peaks, record.fs)[:, :2].T
    labels = np.where(np.isin(labels, INTER_CLASSES), labels, "")
    clouds = class_points(before, after, labels, np.full(len(peaks), record.name), peaks)
    axes = Axis("RR before the beat (s)"), Axis("RR after the beat (s)")
    return Scene([Panel(clouds, f"Record {record.name}", *axes)], height=320)


def view_intervals(record: Record) -> Stage:
    """Show each beat by the RR intervals before and after it. Click a point to see its beat.

    This is a Poincaré plot of the N, S and V beats, in seconds.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.

    Returns
    -------
    Stage
        The interactive chart. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import view_intervals
    >>> chart = view_intervals(load_record("223"))
    >>> chart.scene.panels[0].title
    'Record 223'
    """
    return Stage(_intervals(record))


def plot_intervals(record: Record) -> Figure:
    """Plot each N, S and V beat by the RR intervals before and after it.

    This is `view_intervals` as a still figure.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.

    Returns
    -------
    matplotlib.figure.Figure
        A Poincaré plot, in seconds.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import plot_intervals
    >>> figure = plot_intervals(load_record("223"))
    >>> figure.axes[0].get_xlabel()
    'RR before the beat (s)'
    """
    return draw_scene(_intervals(record))


def premature_beat_time(record: Record) -> float:
    """The time of an abnormal beat of typical prematurity."""
    peaks, labels = reference_beats(record)
    rows = np.flatnonzero(np.isin(labels[1:], ("S", "V")) & (labels[:-1] == "N")) + 1
    rows = rows if len(rows) else np.arange(1, len(peaks))
    typical = rows[np.argsort(peaks[rows] - peaks[rows - 1], kind="stable")[len(rows) // 2]]
    return float(peaks[typical] / record.fs)


def plot_windows(record: Record) -> Figure:
    """Plot the extent of each window in `ecgkit.beats.WINDOWS` under a premature beat.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`. Of its S and V beats that follow an N
        beat, the one with the median RR interval is shown. If it has none, the choice is among all
        its beats.

    Returns
    -------
    matplotlib.figure.Figure
        Four seconds of signal, above a bar for each window.

    Examples
    --------
    >>> from ecgkit.beats import WINDOWS
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.segmentation import plot_windows
    >>> figure = plot_windows(load_record("119"))
    >>> len(figure.axes[1].patches) == len(WINDOWS)
    True
    """
    figure, (strip, bars) = new_figure(2, size=(9, 3.6), sharex=True, height_ratios=(2, 1))
    time = premature_beat_time(record)
    draw_strip(strip, record.signal, record.fs, max(time - 2, 0), 4, *reference_beats(record))
    strip.margins(y=0.25)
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
