"""Plots of a classified recording: the strip, the heart rate, the Poincaré plot, mean beats."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ecgkit.analysis import beat_intervals
from ecgkit.analysis.classification import Classification
from ecgkit.beats import CLASSES
from ecgkit.lessons.your_own_ecg.example import is_simulated_recording
from ecgkit.views.charts import Axis, Lines, Panel, Points, Scene
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.recordings.strips import amplitude_of, strip_of
from ecgkit.views.signals import class_points
from ecgkit.views.style import COLOURS, DASHES, FADED
from ecgkit.views.viewer import Strip

MOST_AVERAGED = 1500  # Of each class. A day has 100,000 beats.
MEAN_BEAT_SECONDS = (-0.25, 0.4)


def _rows_by_class(result: Classification) -> dict[str, np.ndarray]:
    labels = result.beats["label"].to_numpy()
    found = {label: np.flatnonzero(labels == label) for label in CLASSES}
    return {
        label: rows[:: len(rows) // MOST_AVERAGED + 1] for label, rows in found.items() if len(rows)
    }


def _strip(result: Classification, at: float, seconds: float) -> Strip:
    return strip_of(result, at, seconds, is_simulated_recording(result))


def _points(result: Classification, x: np.ndarray, y: np.ndarray) -> list[Points]:
    beats = result.beats
    return class_points(x, y, beats["label"].to_numpy(str), None, beats["sample"].to_numpy())


def _heart_rate(result: Classification) -> Panel:
    points = _points(result, result.beats["time_s"].to_numpy(), 60 / beat_intervals(result))
    time = Axis("time (s)", (0, len(result.signal) / result.fs))
    return Panel(points, "Heart rate", time, Axis("beats a minute"), share=1.6)


def _poincare(result: Classification) -> Panel:
    before = beat_intervals(result)
    span = 0, 1.1 * min(np.fmax.reduce(before, initial=1), 3)
    points = [replace(own, label="") for own in _points(result, before, np.r_[before[1:], np.nan])]
    axes = Axis("interval before (s)", span), Axis("interval after (s)", span)
    return Panel([Lines(span, span, FADED, 1), *points], "Poincaré plot", *axes, square=True)


def _means(result: Classification) -> Panel:
    (time, means), counts = mean_beats(result), result.beats["label"].value_counts()
    lines = [
        Lines(
            time,
            wave,
            COLOURS[label],
            dash=DASHES.get(label, "dashdot"),
            label=f"{label} {counts[label]:,}",
        )
        for label, wave in means.items()
    ]
    return Panel(lines, "Mean beats", Axis("time from peak (s)"), Axis(amplitude_of(result)))


def _scene(
    result: Classification,
    strip: Strip | None,
    height: int,
    *panels: Callable[[Classification], Panel],
) -> Scene:
    drawn = [panel(result) for panel in panels]
    return Scene(drawn, strip, height, simulated=is_simulated_recording(result))


def whole_scene(result: Classification) -> Scene:
    """The strip above the heart rate, the Poincaré plot and the mean beats."""
    return _scene(result, _strip(result, 0, 10), 205, _heart_rate, _poincare, _means)


def view_recording(result: Classification) -> Stage:
    """Show a classified recording in a scrollable viewer, above its heart rate.

    Click a point of the heart rate to see its beat.

    Parameters
    ----------
    result
        The classified recording, from `ecgkit.classify`.

    Returns
    -------
    Stage
        The viewer and the interactive chart. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit import classify
    >>> from ecgkit.lessons.your_own_ecg import example_file, view_recording
    >>> chart = view_recording(classify(example_file()))
    >>> chart.scene.panels[0].title
    'Heart rate'
    """
    return Stage(_scene(result, _strip(result, 0, 10), 200, _heart_rate))


def plot_recording(result: Classification, at: float = 0, seconds: float = 10) -> Figure:
    """Plot a labelled stretch of a recording, above the heart rate of the whole recording.

    Parameters
    ----------
    result
        The classified recording, from `ecgkit.classify`.
    at
        The time around which the stretch lies, in seconds.
    seconds
        The length of the stretch, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
        The signal, above the heart rate in beats a minute.

    Examples
    --------
    >>> from ecgkit import classify
    >>> from ecgkit.lessons.your_own_ecg import example_file, plot_recording
    >>> figure = plot_recording(classify(example_file()), at=60, seconds=6)
    >>> figure.axes[-1].get_ylabel()
    'beats a minute'
    """
    return draw_scene(_scene(result, _strip(result, at, seconds), 170, _heart_rate))


def mean_beats(result: Classification) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Seconds from the peak, and each class's mean over its whole beats, around zero."""
    offsets = np.arange(*np.rint(np.multiply(MEAN_BEAT_SECONDS, result.fs)).astype(int))
    offsets = offsets[:: int(result.fs // 1000) + 1]
    peaks, means = result.beats["sample"].to_numpy(), {}
    for label, rows in _rows_by_class(result).items():
        places = peaks[rows, None] + offsets
        waves = result.signal[places[(places[:, 0] >= 0) & (places[:, -1] < len(result.signal))]]
        waves = waves[np.isfinite(waves).all(axis=1)]
        if len(waves):
            means[label] = (waves - np.median(waves, axis=1, keepdims=True)).mean(axis=0)
    return offsets / result.fs, means


def plot_summary(result: Classification) -> Figure:
    """Plot a recording's Poincaré plot, and the mean beat of each class.

    The Poincaré plot shows each beat by the RR intervals before and after it, in seconds.

    Parameters
    ----------
    result
        The classified recording, from `ecgkit.classify`.

    Returns
    -------
    matplotlib.figure.Figure
        Two panels, side by side.

    Examples
    --------
    >>> from ecgkit import classify
    >>> from ecgkit.lessons.your_own_ecg import example_file, plot_summary
    >>> figure = plot_summary(classify(example_file()))
    >>> [ax.get_xlabel() for ax in figure.axes]
    ['interval before (s)', 'time from peak (s)']
    """
    return draw_scene(_scene(result, None, 270, _poincare, _means))
