"""Lesson 02's widget for the window."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ecgkit.beats import DS1, WINDOWS, reference_beats, segment
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import Record, load_record
from ecgkit.lessons.segmentation.figures import (
    premature_beat_time,
)
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
    Shapes,
    outline,
)
from ecgkit.views.controls import menu, slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.style import PAPER, colour
from ecgkit.views.viewer import Strip

EXAMPLES, HALF_WIDTH = 25, 400


@dataclass(frozen=True)
class CutBeats:
    """A record and a window, in samples before the R peak and from it on."""

    record: Record
    before: int
    after: int

    def neighbour_shares(self) -> dict[str, float]:
        """For each of N, S and V that occurs, the % of its windows that hold another R peak."""
        peaks, labels = reference_beats(self.record)
        gaps = np.diff(peaks)
        holds = np.r_[False, gaps <= self.before] | np.r_[gaps < self.after, False]
        return {
            label: 100 * float(holds[labels == label].mean())
            for label in INTER_CLASSES
            if label in labels
        }

    def describe(self) -> str:
        """The window's length and its neighbours, in a sentence."""
        length = self.before + self.after
        shares = ", ".join(
            f"{name} {share:.0f}%" for name, share in self.neighbour_shares().items()
        )
        return (
            f"{length} samples, {length / self.record.fs:.2f} s. "
            f"Windows that hold another beat's R peak: {shares}."
        )


@lru_cache(maxsize=1)
def _examples(record: Record) -> tuple[Strip, float, list[Panel]]:
    """What no slider changes: a strip around a premature beat, its time, and example beats."""
    peaks, labels = reference_beats(record)
    chosen = {
        label: np.random.default_rng(0).permutation(peaks[labels == label])[:EXAMPLES]
        for label in INTER_CLASSES
    }
    waves = {
        label: segment(record.signal, at, (HALF_WIDTH, HALF_WIDTH))[:, ::2]
        for label, at in chosen.items()
    }
    every = np.concatenate(list(waves.values()))
    offsets = np.arange(-HALF_WIDTH, HALF_WIDTH, 2) / record.fs
    axes = (
        Axis("time from R (s)", (offsets[0], offsets[-1])),
        Axis("mV", (every.min(), every.max())),
    )
    panels = [
        Panel(
            [Lines(offsets, own, colour(label), 0.8, opacity=0.5)],
            f"{label}: {len(own)} of {np.sum(labels == label):,} beats",
            *axes,
        )
        for label, own in waves.items()
    ]
    time = premature_beat_time(record)
    return Strip.of(record, max(time - 2.5, 0), 5), time, panels


def _draw_cut(cut: CutBeats) -> Scene:
    strip, time, panels = _examples(cut.record)
    first, last = -cut.before / strip.fs, cut.after / strip.fs
    veil = Shapes(*outline([-np.inf, last], [first, np.inf], -np.inf, np.inf), PAPER, 0.9)
    return Scene(
        [replace(panel, marks=[*panel.marks, veil]) for panel in panels],
        replace(strip, shades=[(time + first, time + last, "window")]),
        height=220,
    )


def window_explorer() -> Explorer:
    """Move the edges of the beat window on a record of DS1, and see what the windows hold.

    The widget shows up to 25 beats each of N, S and V. It also tells what percentage of each
    class's windows contain another beat's R peak.

    Returns
    -------
    Explorer
        The widget. Its controls are `record`, and `before` and `after` (the number of samples on
        each side of the R peak).
    """
    load = lru_cache(maxsize=2)(load_record)
    before, after = WINDOWS["siouda"]
    controls = {
        "record": menu("Record", DS1, "223", width=130),
        "before": slider("Samples before R", before, 10, HALF_WIDTH, 10),
        "after": slider("Samples after R", after, 10, HALF_WIDTH, 10),
    }
    return Explorer(
        controls,
        lambda record, before, after: CutBeats(load(record), before, after),
        _draw_cut,
        CutBeats.describe,
    )
