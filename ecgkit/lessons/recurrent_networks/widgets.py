"""Lesson 16's widget."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline

from ecgkit.beats import BeatIndex, Beats, subsample
from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Picture,
    Scene,
    rule,
)
from ecgkit.views.controls import menu, slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import score_panel
from ecgkit.views.signals import few_beats, typical_beats
from ecgkit.views.style import FADED, colour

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
    probability: float
    result: Confusion
    whole: Confusion


def _draw(context: Context) -> Scene:
    time, units, seconds = context.time, context.forward.shape[1], Axis("time from R (s)")
    waves = [
        Lines(time, context.beat, FADED, dash="dotted"),
        Lines(time, context.seen, colour(context.label), 1.8),
    ]
    states = np.hstack([context.forward, context.backward]).T
    marks: list[Picture | Lines] = [
        Picture(states, (time[0], time[-1]), (0, 2 * units), "PuOr"),
        rule(y=units, colour="black"),
    ]
    halves = Axis("", (2 * units, 0), {units / 2: "forward", 1.5 * units: "backward"})
    scores = context.result.sensitivity, "Se (grey: whole beats)", context.whole.sensitivity
    panels = [
        Panel(waves, f"What it sees of this {context.label} beat", seconds, Axis("mV")),
        Panel(marks, "States: orange −1, purple +1", seconds, halves, share=1.25),
        score_panel(*scores, share=1.45),
    ]
    return Scene(panels, height=280)


def _describe(context: Context) -> str:
    return (
        f"This {context.label} beat gets {context.probability:.0%} for its own class. Mean Se on "
        f"{context.result.support.sum()} such beats: {context.result.mean_sensitivity:.0f}% "
        f"(whole beats: {context.whole.mean_sensitivity:.0f}%)."
    )


def context_explorer(model: Pipeline, beats: Beats) -> Explorer:
    """Explore how much of a beat a bidirectional LSTM needs to see.

    The start and the end of each beat are set to zero. The widget shows what is left of a typical
    beat, the first layer's hidden states, and each class's sensitivity.

    Parameters
    ----------
    model
        A fitted pipeline whose last step is a bidirectional `LSTMClassifier`.
    beats
        Test beats, cut and filtered like the model's training beats. At most 60 of each class are
        used.

    Returns
    -------
    Explorer
        The widget. Its controls are `label` (the class), and `before` and `after` (the milliseconds
        that are kept on each side of the R peak).

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.features import WaveletSequence
    >>> from ecgkit.lessons.recurrent_networks import context_explorer
    >>> from ecgkit.models import LSTMClassifier
    >>> beats = subsample(load_beats("119", filter="baseline"), 10)
    >>> lstm = LSTMClassifier(4, channels=8, bidirectional=True, epochs=1)
    >>> model = make_pipeline(WaveletSequence(), lstm).fit(beats.x, beats.labels)
    >>> explorer = context_explorer(model, beats)
    >>> explorer.result.forward.shape  # time steps, hidden units
    (35, 4)
    """
    beats = subsample(beats, CONTEXT_BEATS)
    typical, time, network = typical_beats(beats), beats.time, model[-1]
    whole = confusion(beats.labels, model.predict(beats.x), list(typical))
    extent_ms = [10 * int(np.ceil(100 * abs(end))) for end in (time[0], time[-1])]

    def compute(label: str, before: int, after: int) -> Context:
        kept = (time >= -before / 1000) & (time <= after / 1000)
        seen = typical[label] * kept
        sequence = network.sequences(model[:-1].transform([seen]))
        ahead, back = network.cells_[0]
        forward, backward = ahead.read(sequence)[0], back.read(sequence[:, ::-1])[0, ::-1]
        probability = model.predict_proba([seen])[0, list(model.classes_).index(label)]
        result = confusion(beats.labels, model.predict(beats.x * kept), whole.classes)
        return Context(
            label, time, typical[label], seen, forward, backward, probability, result, whole
        )

    controls = {
        "label": menu("Class", typical, width=110),
        "before": slider("ms before R", extent_ms[0], 0, extent_ms[0], 10),
        "after": slider("ms after R", min(100, extent_ms[1]), 0, extent_ms[1], 10),
    }
    return Explorer(controls, compute, _draw, _describe)


def states_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw the hidden states of the first LSTM layer while it reads one beat.

    Parameters
    ----------
    system
        The trained system "wavelet-blstm".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.recurrent_networks import states_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("wavelet-blstm", per_class=30, hidden=4, epochs=1)
    >>> states_picture(system.fit(beats), beats).title
    'States: orange −1, purple +1'
    """
    shown, network = system.cut(few_beats(beats, 1)[-1:]), system.classifier_
    sequence, (ahead, *back) = network.sequences(system.describe(shown)), network.cells_[0]
    states = [ahead.read(sequence)[0], *(one.read(sequence[:, ::-1])[0, ::-1] for one in back)]
    units, image = states[0].shape[1], np.hstack(states).T
    names = dict(zip((units / 2, 1.5 * units), ("forward", "backward"), strict=True))
    picture = Picture(image, (shown.time[0], shown.time[-1]), (0, len(image)), "PuOr")
    rows = Axis("", (len(image), 0), names)
    return Panel([picture], "States: orange −1, purple +1", Axis("time from R (s)"), rows)
