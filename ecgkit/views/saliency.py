"""Which parts of a beat a classifier relies on."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.views.style import COLOURS, FADED, INK, new_figure


def plot_saliency(panels: Mapping[str, tuple[Beats, np.ndarray]]) -> Figure:
    """For each named (beats, result of `occlusion`), each class's mean loss over its mean beat."""
    labels = next(iter(panels.values()))[0].counts()
    size = (9, 0.4 + 1.9 * len(panels))
    figure, axes = new_figure(len(panels), len(labels), size=size, sharey=True, squeeze=False)
    for row, (name, (beats, lost)) in zip(axes, panels.items(), strict=True):
        for ax, label in zip(row, labels, strict=True):
            own = beats.labels == label
            shade = COLOURS.get(label, FADED)  # Ink would hide the beat.
            ax.fill_between(beats.time, 100 * lost[own].mean(axis=0), color=shade, lw=0)
            behind = ax.twinx()
            behind.plot(beats.time, beats.x[own].mean(axis=0), color=INK, linewidth=0.8)
            behind.set_axis_off()
            ax.set_title(f"{name}: {label}", fontsize=10)
        row[0].set_ylabel("probability lost\n(points)")
    for ax in axes[-1]:
        ax.set_xlabel("time from R (s)")
    return figure
