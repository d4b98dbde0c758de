"""Lesson 02's widgets."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import DS1, WINDOWS, reference_beats, segment
from ecgkit.beats.pan_tompkins import judge_humps, qrs_energy
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import Record, load_record
from ecgkit.lessons.segmentation.figures import (
    Detection,
    View,
    draw_around_early_beat,
    draw_detection,
)
from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.style import FADED, colour, fix_margins, new_figure

VIEWS = [("most missed beats", "missed"), ("most false peaks", "false"), ("the start", 0)]
EXAMPLES = 25


def detector_explorer() -> Explorer:
    """Tune the lesson's detector on a DS1 record, and see its worst stretch."""
    load = lru_cache(maxsize=2)(load_record)

    @lru_cache(maxsize=2)
    def energy_of(name: str, width: int) -> np.ndarray:
        return qrs_energy(load(name).signal, load(name).fs, width / 1000)

    def compute(
        record: str, view: View, share: float, width: int, refractory: int
    ) -> tuple[Detection, View]:
        energy = energy_of(record, width)
        humps = judge_humps(energy, load(record).fs, share, refractory / 1000)
        return Detection(load(record), energy, humps), view

    controls = {
        "record": menu("Record", DS1, "208"),
        "view": menu("Show", VIEWS),
        "share": slider("Threshold share", 0.25, 0.01, 0.8, 0.02),
        "width": slider("Average over (ms)", 150, 30, 400, 10),
        "refractory": slider("Refractory (ms)", 200, 50, 600, 25),
    }
    return Explorer(
        controls, compute, lambda shown: draw_detection(*shown), lambda shown: shown[0].describe()
    )


@dataclass(frozen=True)
class Cut:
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


def _draw_cut(cut: Cut) -> Figure:
    record = cut.record
    figure, panels = new_figure(1, len(INTER_CLASSES), size=(9, 4.1), sharey=True)
    strip = figure.add_axes((0.078, 0.64, 0.889, 0.34))
    strip.spines[["top", "right"]].set_visible(False)
    time = draw_around_early_beat(strip, record)
    edges = time - cut.before / record.fs, time + cut.after / record.fs
    strip.axvspan(*edges, color=FADED, alpha=0.35, linewidth=0)
    peaks, labels = reference_beats(record)
    offsets = np.arange(-cut.before, cut.after) / record.fs
    for ax, label in zip(panels, INTER_CLASSES, strict=True):
        of_class = peaks[labels == label]
        drawn = np.random.default_rng(0).permutation(of_class)[:EXAMPLES]
        if len(drawn):
            beats = segment(record.signal, drawn, (cut.before, cut.after))
            ax.plot(offsets, beats.T, color=colour(label), alpha=0.4, linewidth=0.6)
        ax.set(xlabel="time from R (s)", xlim=(offsets[0], offsets[-1]))
        ax.locator_params(nbins=4)
        ax.set_title(f"{label}: {len(drawn)} of {len(of_class):,} beats", fontsize=10)
    panels[0].set_ylabel("mV")
    return fix_margins(figure, right=0.3, top=2.25, wspace=0.08)


def window_explorer() -> Explorer:
    """Move the edges of the window on a DS1 record, and see what each class's windows hold."""
    load = lru_cache(maxsize=2)(load_record)
    before, after = WINDOWS["siouda"]
    controls = {
        "record": menu("Record", DS1, "223"),
        "before": slider("Samples before R", before, 10, 400, 10),
        "after": slider("Samples after R", after, 10, 400, 10),
    }
    return Explorer(
        controls,
        lambda record, before, after: Cut(load(record), before, after),
        _draw_cut,
        Cut.describe,
    )
