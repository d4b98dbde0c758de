"""Lesson 10b's still figures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import FRAGMENT_CLASSES, Fragments
from ecgkit.features import WelchSpectrum
from ecgkit.features.spectra import BAND_EDGES
from ecgkit.models import DGEC
from ecgkit.views.style import INK, new_figure


def plot_fragments(fragments: Fragments, labels: Sequence[str]) -> Figure:
    """Plot the first fragment of each chosen class beside its Welch power spectrum.

    Parameters
    ----------
    fragments
        Labelled stretches of ECG, from `ecgkit.beats.load_fragments`.
    labels
        The classes to show, such as `["N", "AFIB"]`. They are keys of
        `ecgkit.beats.FRAGMENT_CLASSES`, and each must occur in `fragments`.

    Returns
    -------
    matplotlib.figure.Figure
        A row for each class, with the signal in mV and its spectrum up to 70 Hz.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import Fragments
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.deep_genetic_ensemble import plot_fragments
    >>> x = load_record("100").signal[None, :3600]  # one fragment, cut by hand
    >>> fragments = Fragments(x, np.array(["N"]), np.array(["100"]), np.array([0]), fs=360)
    >>> figure = plot_fragments(fragments, ["N"])
    >>> [ax.get_xlabel() for ax in figure.axes]
    ['time (s)', 'frequency (Hz)']
    """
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
    """Plot the weights that the genetic algorithm has found for a `DGEC`.

    An expert is a classifier of the first layer, and a judge combines the experts of one kind.

    Parameters
    ----------
    model
        A fitted `ecgkit.models.DGEC` whose views are `WelchSpectrum` transformers.

    Returns
    -------
    matplotlib.figure.Figure
        A row for each expert. The left panel shows the weight that it gives to each frequency band,
        and the right panel shows the weight that its judge gives to it.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features import WelchSpectrum
    >>> from ecgkit.lessons.deep_genetic_ensemble import plot_bands
    >>> from ecgkit.models import DGEC
    >>> x, labels = np.random.default_rng(0).normal(size=(20, 1024)), ["N", "AFIB"] * 10
    >>> model = DGEC({"wide": WelchSpectrum(512)}, population=4, generations=1).fit(x, labels)
    >>> figure = plot_bands(model)
    >>> [name.get_text() for name in figure.axes[0].get_yticklabels()]
    ['svm, wide', 'knn, wide', 'pnn, wide', 'rbf, wide']
    """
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
