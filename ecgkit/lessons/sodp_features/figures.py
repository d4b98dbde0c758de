"""Lesson 07's still figures."""

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features import ForwardSelection, ellipse, sodp
from ecgkit.views.charts import Axis, Panel, Scene
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.signals import class_points, typical_beats
from ecgkit.views.style import FADED, INK, colour, new_figure


def draw_cloud(ax: Axes, beat: np.ndarray, label: str) -> None:
    x, y = sodp(beat)
    sd1, sd2, _, angle = map(float, ellipse(x, y))
    ax.plot(x, y, ".", color=colour(label), markersize=3)
    outline = patches.Ellipse((0, 0), 2 * sd1, 2 * sd2, angle=np.degrees(angle), fill=False)
    ax.add_patch(outline).set(color=INK, zorder=3)
    ax.set(xlabel="X: this step", aspect="equal")


def plot_sodp(beats: Beats) -> Figure:
    """Plot a typical beat of each class above its second-order difference plot (SODP).

    The SODP plots each difference between neighbouring samples against the one before it. The
    ellipse that is fitted to these points is drawn over them.

    Parameters
    ----------
    beats
        Labelled beats, each scaled from 0 to 1. The beat nearest to each class's median is shown.

    Returns
    -------
    matplotlib.figure.Figure
        Two rows, with a column for each class.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.sodp_features import plot_sodp
    >>> figure = plot_sodp(load_beats("119", scaling="minmax"))
    >>> figure.axes[-1].lines[0].get_xydata().shape  # 280 samples give 278 points
    (278, 2)
    """
    typical = typical_beats(beats)
    figure, axes = new_figure(
        3, len(typical), size=(9, 5.8), sharex="row", sharey="row", squeeze=False
    )
    limit = 1.1 * max(ellipse(*sodp(beat)).sd1 for beat in typical.values())
    for (top, whole, middle), (label, beat) in zip(axes.T, typical.items(), strict=True):
        top.plot(beats.time, beat, color=colour(label), linewidth=1)
        top.set(title=label, xlabel="time from R (s)")
        draw_cloud(whole, beat, label)
        draw_cloud(middle, beat, label)
        middle.set(xlim=(-limit, limit), ylim=(-limit, limit))
    axes[0, 0].set_ylabel("scaled amplitude")
    axes[1, 0].set_ylabel("Y: the next step")
    axes[2, 0].set_ylabel("Y, enlarged")
    return figure


def plot_axes(beats: Beats) -> Figure:
    """Plot the half-axes of one beat's SODP ellipse, beside the cloud's spread in every direction.

    Parameters
    ----------
    beats
        The beats. A typical one of the first class is drawn.

    Returns
    -------
    matplotlib.figure.Figure
        The middle of the cloud with SD1 and SD2, and the mean squared spread against the angle.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.sodp_features import plot_axes
    >>> len(plot_axes(load_beats("100", scaling="minmax")).axes)
    2
    """
    label, beat = next(iter(typical_beats(beats).items()))
    x, y = sodp(beat)
    sd1, sd2, _, angle = map(float, ellipse(x, y))
    figure, (cloud, spread) = new_figure(1, 2, size=(9, 4))
    draw_cloud(cloud, beat, label)
    angles = np.linspace(0, np.pi, 181)[:, None]
    along = x * np.cos(angles) + y * np.sin(angles)
    spread.plot(np.degrees(angles), np.mean(along**2, axis=1), color=INK)
    for name, size, turn in (("SD1", sd1, angle), ("SD2", sd2, angle + np.pi / 2)):
        tip, at = size * np.array([np.cos(turn), np.sin(turn)]), np.degrees(turn) % 180
        arrow = {"arrowstyle": "->", "color": colour("V"), "linewidth": 2, "shrinkB": 0}
        cloud.annotate("", tip, (0, 0), arrowprops=arrow)
        cloud.annotate(name, tip, (-28, 8), textcoords="offset points", color=colour("V"))
        spread.plot(at, size**2 / 6, "o", color=colour("V"))
        spread.annotate(
            f"λ = {name}² / 6",
            (at, size**2 / 6),
            (-30, 9 if name == "SD1" else -16),
            textcoords="offset points",
        )
    cloud.set(xlim=(-sd1, sd1), ylim=(-sd1, sd1), ylabel="Y: the next step")
    spread.set(
        xlabel="direction θ (degrees)", ylabel="mean squared spread", xticks=range(0, 181, 45)
    )
    spread.margins(y=0.15)
    return figure


def _ellipse_features(beats: Beats, examples: int) -> Scene:
    rows = [np.flatnonzero(beats.labels == label)[:examples] for label in beats.counts()]
    shown = beats[np.concatenate(rows)]
    fitted = ellipse(*sodp(shown.x))
    clouds = class_points(
        fitted.sd1, np.log10(fitted.sd2), shown.labels, shown.records, shown.samples
    )
    ticks = {np.log10(sd2): f"{sd2:g}" for sd2 in (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)}
    axes = Axis("SD1 (scaled amplitude)"), Axis("SD2 (logarithmic)", ticks=ticks)
    return Scene([Panel(clouds, "Each beat's ellipse", *axes)], height=320)


def view_ellipse_features(beats: Beats, examples: int = 120) -> Stage:
    """Show each beat by the half-axes of its SODP ellipse. Click a point to see its beat.

    SD1 is the long half-axis, on the x axis. SD2 is the short one, on a logarithmic y axis.

    Parameters
    ----------
    beats
        Labelled beats, each scaled from 0 to 1.
    examples
        The largest number of beats to show of each class. The first ones are taken.

    Returns
    -------
    Stage
        The interactive chart. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.sodp_features import view_ellipse_features
    >>> chart = view_ellipse_features(load_beats("119", scaling="minmax"), examples=30)
    >>> chart.scene.panels[0].title
    "Each beat's ellipse"
    """
    return Stage(_ellipse_features(beats, examples))


def plot_ellipse_features(beats: Beats, examples: int = 120) -> Figure:
    """Plot each beat by SD1 and SD2, the long and the short half-axis of its SODP ellipse.

    This is `view_ellipse_features` as a still figure.

    Parameters
    ----------
    beats
        Labelled beats, each scaled from 0 to 1.
    examples
        The largest number of beats to show of each class. The first ones are taken.

    Returns
    -------
    matplotlib.figure.Figure
        One panel, with SD2 on a logarithmic axis.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.sodp_features import plot_ellipse_features
    >>> figure = plot_ellipse_features(load_beats("119", scaling="minmax"), examples=30)
    >>> figure.axes[0].get_xlabel()
    'SD1 (scaled amplitude)'
    """
    return draw_scene(_ellipse_features(beats, examples))


def plot_selection(beats: Beats, selection: ForwardSelection) -> Figure:
    """Plot the samples that forward selection chose, and its held-out error after each choice.

    Parameters
    ----------
    beats
        Labelled beats, each scaled from 0 to 1. The chosen samples are marked on a typical beat of
        the first class.
    selection
        A fitted `ecgkit.features.ForwardSelection`. The first columns of its table must be the
        samples of these beats. Later columns, such as ellipse features, are not marked.

    Returns
    -------
    matplotlib.figure.Figure
        Two panels: the beat, with the first ten chosen samples circled, and the error.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.features import ForwardSelection
    >>> from ecgkit.lessons.sodp_features import plot_selection
    >>> beats = subsample(load_beats("119", scaling="minmax"), 50)
    >>> figure = plot_selection(beats, ForwardSelection(3).fit(beats.x, beats.labels))
    >>> figure.axes[1].lines[0].get_xdata().tolist()
    [1, 2, 3]
    """
    figure, (left, right) = new_figure(1, 2, size=(9, 3), width_ratios=(5, 2))
    beat = next(iter(typical_beats(beats).values()))
    samples = selection.order_[selection.order_ < len(beat)]
    left.plot(beats.time, beat, color=FADED)
    left.plot(beats.time[samples], beat[samples], "|", color=INK, label="chosen")
    first = samples[:10]
    left.plot(beats.time[first], beat[first], "o", color=INK, mfc="none", ms=9, label="first ten")
    left.set(xlabel="time from R (s)", ylabel="scaled amplitude")
    left.legend(frameon=False)
    right.plot(np.arange(1, len(selection.errors_) + 1), selection.errors_, color=INK)
    right.set(xlabel="features chosen", ylabel="held-out squared error")
    return figure
