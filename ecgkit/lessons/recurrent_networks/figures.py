"""Lesson 16's still figures."""

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.beats.strips import STRIP_CLASSES, Strips
from ecgkit.features.moments import TimeFrequencyMoments
from ecgkit.features.wavelet_sequence import WaveletSequence
from ecgkit.views.saliency import plot_saliency
from ecgkit.views.signals import typical_beats
from ecgkit.views.style import INK, colour, new_figure

BANDS = {"A3": (0, 1), "D3": (1, 2), "D2": (2, 4), "D1": (4, 8)}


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
    """`plot_saliency` of `drops`, which has a row for each stretch and a column for each beat."""
    lost = np.zeros(beats.x.shape)
    for start, drop in zip(starts, drops, strict=True):
        lost[:, start : start + width] = drop[:, None]
    return plot_saliency({"occlusion": (beats, lost)})
