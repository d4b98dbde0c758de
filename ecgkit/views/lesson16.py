"""Lesson 16: what the LSTMs read, and what they rely on."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from sklearn.pipeline import Pipeline

from ecgkit.beats import Beats, subsample
from ecgkit.beats.strips import STRIP_CLASSES, Strips
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features.moments import TimeFrequencyMoments
from ecgkit.features.wavelet_sequence import WaveletSequence
from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.lesson07 import typical_beats
from ecgkit.views.scores import draw_bars
from ecgkit.views.style import FADED, INK, colour, fix_margins, new_figure

__all__ = ["context_explorer", "plot_moments", "plot_occlusion", "plot_subbands"]

BANDS = {"A3": (0, 1), "D3": (1, 2), "D2": (2, 4), "D1": (4, 8)}
CONTEXT_BEATS = 60  # Of each class.


def plot_moments(strips: Strips) -> Figure:
    """A strip of each rhythm, beside its instantaneous frequency and its spectral entropy."""
    labels = [label for label in STRIP_CLASSES if label in strips.labels]
    figure, axes = new_figure(
        len(labels), 3, size=(9, 1 + 0.9 * len(labels)), sharex=True, sharey="col", squeeze=False
    )
    features = TimeFrequencyMoments(fs=strips.fs).fit(strips.x)
    for row, label in zip(axes, labels, strict=True):
        own = strips.x[strips.labels == label]
        strip = own[len(own) // 2]
        times = features.spectrogram(strip)[1]
        row[0].plot(np.arange(len(strip)) / strips.fs, strip, color=INK, linewidth=0.7)
        row[0].set_ylabel(label, weight="bold")
        for ax, values in zip(row[1:], features.transform([strip]).reshape(-1, 2).T, strict=True):
            ax.plot(times, values, color=INK, linewidth=1)
    titles = ("signal (mV)", "instantaneous frequency (Hz)", "spectral entropy (bits)")
    for top, bottom, title in zip(axes[0], axes[-1], titles, strict=True):
        top.set_title(title, fontsize=10)
        bottom.set_xlabel("time (s)")
    return figure


def plot_subbands(beats: Beats) -> Figure:
    """A typical beat of each class, above its four wavelet bands."""
    typical = typical_beats(beats)
    figure, axes = new_figure(5, len(typical), size=(9, 4.8), sharex=True, sharey="row")
    for column, (label, beat) in zip(axes.T, typical.items(), strict=True):
        steps = WaveletSequence().fit_transform([beat]).reshape(-1, 8)
        bands = [steps[:, first:last].ravel() for first, last in BANDS.values()]
        for ax, values in zip(column, [beat, *bands], strict=True):
            times = np.linspace(beats.time[0], beats.time[-1], len(values))
            ax.plot(times, values, color=colour(label), linewidth=1)
        column[0].set_title(label)
        column[-1].set_xlabel("time from R (s)")
    for ax, name in zip(axes[:, 0], ["mV", *BANDS], strict=True):
        ax.set_ylabel(name)
    return figure


def plot_occlusion(beats: Beats, starts: np.ndarray, width: int, drops: np.ndarray) -> Figure:
    """Each class's mean of `drops`, which has a row for each stretch and a column for each beat."""
    typical = typical_beats(beats)
    figure, axes = new_figure(2, len(typical), size=(9, 3.4), sharex=True, sharey="row")
    for (top, bottom), (label, beat) in zip(axes.T, typical.items(), strict=True):
        top.plot(beats.time, beat, color=colour(label), linewidth=1)
        top.set_title(label)
        heights = 100 * drops[:, beats.labels == label].mean(axis=1)
        span = 0.9 * width / beats.fs
        bottom.bar(beats.time[starts], heights, span, align="edge", color=colour(label))
        bottom.set_xlabel("time from R (s)")
    axes[0, 0].set_ylabel("mV")
    axes[1, 0].set_ylabel("probability lost\n(% points)")
    return figure


@dataclass(frozen=True, eq=False)
class Context:
    """One beat and what is left of it, the first layer's states, and the scores on many such."""

    label: str
    time: np.ndarray
    beat: np.ndarray
    seen: np.ndarray
    forward: np.ndarray
    backward: np.ndarray
    chance: float
    result: Confusion
    whole: Confusion


def _draw(context: Context) -> Figure:
    figure, axes = new_figure(1, 3, size=(9, 3.1), width_ratios=(3, 4, 4))
    time, units = context.time, context.forward.shape[1]
    axes[0].plot(time, context.beat, color=FADED, linewidth=1, linestyle=":")
    axes[0].plot(time, context.seen, color=colour(context.label), linewidth=1.3)
    axes[0].set(xlabel="time from R (s)", ylabel="mV")
    axes[0].set_title(f"What it sees of this {context.label} beat", fontsize=11)
    states = np.hstack([context.forward, context.backward]).T
    extent = (time[0], time[-1], 2 * units, 0)
    axes[1].imshow(states, cmap="PuOr", vmin=-1, vmax=1, aspect="auto", extent=extent)
    axes[1].axhline(units, color=INK)
    axes[1].set_yticks(
        [units / 2, 1.5 * units], ["forward →", "← backward"], rotation=90, va="center"
    )
    axes[1].set_xlabel("time from R (s)")
    axes[1].set_title("States: orange −1, purple +1", fontsize=11)
    draw_bars(
        axes[2], context.result.sensitivity, "Se (grey: whole beats)", context.whole.sensitivity
    )
    return fix_margins(figure, wspace=0.28)


def _describe(context: Context) -> str:
    return (
        f"This {context.label} beat gets {context.chance:.0%} for its own class. Mean Se on "
        f"{context.result.support.sum()} such beats: {context.result.mean_sensitivity:.0f}% "
        f"(whole beats: {context.whole.mean_sensitivity:.0f}%)."
    )


def context_explorer(model: Pipeline, beats: Beats) -> Explorer:
    """Flatten a beat's start and end, and watch a fitted bidirectional LSTM cope."""
    beats = subsample(beats, CONTEXT_BEATS)
    typical, time, network = typical_beats(beats), beats.time, model[-1]
    whole = confusion(beats.labels, model.predict(beats.x), list(typical))
    reach = [10 * int(np.ceil(100 * abs(end))) for end in (time[0], time[-1])]

    def compute(label: str, before: int, after: int) -> Context:
        kept = (time >= -before / 1000) & (time <= after / 1000)
        seen = typical[label] * kept
        sequence = network.sequences(model[:-1].transform([seen]))
        ahead, back = network.cells_[0]
        forward, backward = ahead.read(sequence)[0], back.read(sequence[:, ::-1])[0, ::-1]
        chance = model.predict_proba([seen])[0, list(model.classes_).index(label)]
        result = confusion(beats.labels, model.predict(beats.x * kept), whole.classes)
        return Context(label, time, typical[label], seen, forward, backward, chance, result, whole)

    controls = {
        "label": menu("Class", typical),
        "before": slider("ms before R", reach[0], 0, reach[0], 10),
        "after": slider("ms after R", min(100, reach[1]), 0, reach[1], 10),
    }
    return Explorer(controls, compute, _draw, _describe)
