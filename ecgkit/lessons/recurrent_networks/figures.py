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
    """Plot a strip of each rhythm beside its instantaneous frequency and spectral entropy.

    Parameters
    ----------
    strips
        Labelled strips of ECG, from `ecgkit.beats.strips.load_strips`. The middle one of each
        rhythm's strips is shown.

    Returns
    -------
    matplotlib.figure.Figure
        A row for each rhythm, with the signal in mV, the frequency in Hz and the entropy in bits.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats.strips import Strips
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.recurrent_networks import plot_moments
    >>> x = load_record("100").signal[None, :1800]  # one strip, cut by hand
    >>> strips = Strips(x, np.array(["normal"]), np.array(["100"]), np.array([0]), fs=360)
    >>> figure = plot_moments(strips)
    >>> [ax.get_title() for ax in figure.axes]
    ['signal (mV)', 'instantaneous frequency (Hz)', 'spectral entropy (bits)']
    """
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
    """Plot a typical beat of each class above its four wavelet subbands.

    They come from a discrete wavelet transform with three levels. A3 is the approximation, which
    holds the lowest frequencies. D3, D2 and D1 are the details, from coarse to fine.

    Parameters
    ----------
    beats
        Beats in mV. The beat nearest to each class's median is shown.

    Returns
    -------
    matplotlib.figure.Figure
        Five rows, with a column for each class.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.recurrent_networks import plot_subbands
    >>> figure = plot_subbands(load_beats("119"))
    >>> [ax.get_ylabel() for ax in figure.axes if ax.get_ylabel()]
    ['mV', 'A3', 'D3', 'D2', 'D1']
    """
    typical = typical_beats(beats)
    figure, axes = new_figure(
        5, len(typical), size=(9, 4.8), sharex=True, sharey="row", squeeze=False
    )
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
    """Plot how much probability each class loses when a stretch of its beats is hidden.

    This is `ecgkit.views.plot_saliency` for results that have one number for each stretch.

    Parameters
    ----------
    beats
        The beats that were tested.
    starts
        The first sample of each hidden stretch, with the shape (stretches,). Where stretches
        overlap, the later one is drawn.
    width
        The length of each stretch, in samples.
    drops
        The fall in the probability of the true class, with the shape (stretches, beats). A fall of
        0.4 is drawn as 40 percentage points.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each class, with its mean drop and its mean beat.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.lessons.recurrent_networks import plot_occlusion
    >>> beats = subsample(load_beats("119"), 3)
    >>> drops = np.outer([0.1, 0.4], np.ones(len(beats)))
    >>> figure = plot_occlusion(beats, np.array([40, 80]), 40, drops)
    >>> figure.axes[0].get_title()
    'occlusion: N'
    """
    lost = np.zeros(beats.x.shape)
    for start, drop in zip(starts, drops, strict=True):
        lost[:, start : start + width] = drop[:, None]
    return plot_saliency({"occlusion": (beats, lost)})
