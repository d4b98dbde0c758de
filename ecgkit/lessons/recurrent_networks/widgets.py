"""Lesson 16's widget."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from sklearn.pipeline import Pipeline

from ecgkit.beats import Beats, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.scores import draw_bars
from ecgkit.views.signals import typical_beats
from ecgkit.views.style import FADED, INK, colour, fix_margins, new_figure

CONTEXT_BEATS = 60  # Of each class.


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
