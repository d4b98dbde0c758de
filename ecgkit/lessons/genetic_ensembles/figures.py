"""Lesson 10's still figures."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import FRAGMENT_CLASSES, Fragments
from ecgkit.evaluation import Confusion
from ecgkit.features import WelchSpectrum
from ecgkit.features.spectra import BAND_EDGES
from ecgkit.models import DGEC
from ecgkit.views.style import COLOURS, INK, new_figure


def plot_front(fronts: Mapping[str, Sequence[Confusion]], label: str = "S") -> Figure:
    """A class's Se against its false alarms: one series of votes for each name."""
    figure, ax = new_figure(size=(7, 3.2))
    looks = zip("o^sD", (INK, COLOURS["S"], COLOURS["N"], COLOURS["F"]), strict=True)
    for (name, results), (marker, ink) in zip(fronts.items(), looks, strict=False):
        alarms = [100 - result.specificity[label] for result in results]
        found = [result.sensitivity[label] for result in results]
        ax.plot(alarms, found, marker, color=ink, markersize=4, label=name)
    ax.set(xlabel=f"false alarms: other beats called {label} (%)", ylabel=f"{label} Se (%)")
    ax.set_xscale("symlog", linthresh=1)
    ax.set_xticks((0, 1, 3, 10, 30, 100), ("0", "1", "3", "10", "30", "100"))
    ax.legend()
    return figure


def plot_fragments(fragments: Fragments, labels: Sequence[str]) -> Figure:
    """The first fragment of each of these classes, beside its spectrum."""
    size = (9, 0.6 + 1.25 * len(labels))
    figure, axes = new_figure(
        len(labels), 2, size=size, sharex="col", width_ratios=(5, 2), squeeze=False
    )
    spectrum = WelchSpectrum(fs=fragments.fs).fit(fragments.x)
    for (left, right), label in zip(axes, labels, strict=True):
        signal = fragments.x[fragments.labels == label][0]
        left.plot(np.arange(len(signal)) / fragments.fs, signal, color=INK, linewidth=0.8)
        left.set_title(f"{label}: {FRAGMENT_CLASSES[label]}", loc="left", fontsize=10)
        left.set_ylabel("mV")
        right.plot(spectrum.frequencies_, spectrum.transform([signal])[0], color=INK, linewidth=0.8)
        right.set(xlim=(0, 70), ylabel="log mV²/Hz")
    left.set_xlabel("time (s)")
    right.set_xlabel("frequency (Hz)")
    return figure


def plot_bands(model: DGEC) -> Figure:
    """The weight that each expert gives each band, and that its judge gives the expert."""
    experts = {
        f"{kind}, {view}": expert.weights_
        for kind, peers in model.experts_.items()
        for view, expert in peers.items()
    }
    size = (9, 1.2 + 0.2 * len(experts))
    figure, (left, right) = new_figure(1, 2, size=size, sharey=True, width_ratios=(3, 1))
    image = left.imshow(list(experts.values()), cmap="Greys", vmin=0, aspect="auto")
    left.set_xticks(np.arange(len(BAND_EDGES)) - 0.5, BAND_EDGES)
    left.set_yticks(range(len(experts)), experts, fontsize=9)
    left.set_xlabel("frequency (Hz)")
    figure.colorbar(image, ax=left, label="weight of the band")
    votes = np.concatenate([judge.weights_ for judge in model.judges_.values()])
    right.barh(range(len(experts)), votes, color=INK)
    right.set_xlabel("weight with its judge")
    return figure
