"""Lesson 06's still figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.metrics import precision_recall_curve, roc_curve

from ecgkit.beats.pairs import Pairs
from ecgkit.systems.dae import CLASSES, Networks
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS, new_figure

DENOISED = "#9B59D0"
# A is an S beat and P a Q beat, and they keep those colours. R has no class of its own in AAMI.
LOOKS = {
    "A": {"color": COLOURS["S"], "marker": MARKERS["S"]},
    "R": {"color": "#8C6D31", "marker": "D"},
    "P": {"color": COLOURS["Q"], "marker": MARKERS["Q"]},
    "V": {"color": COLOURS["V"], "marker": MARKERS["V"]},
    "N": {"color": COLOURS["N"], "marker": MARKERS["N"]},
}


def draw_beat(
    ax: Axes, time: np.ndarray, noisy: np.ndarray, clean: np.ndarray, denoised: np.ndarray | None
) -> None:
    ax.plot(time, noisy, color=FADED, linewidth=1, label="noisy")
    ax.plot(time, clean, color=INK, linewidth=1.2, label="clean")
    if denoised is not None:
        ax.plot(time, denoised, color=DENOISED, linestyle="--", label="denoised")
    ax.set_xlabel("time from R (s)")


def plot_denoised(pairs: Pairs, denoised: np.ndarray | None = None) -> Figure:
    """Plot a noisy beat of each class with its clean version and, if given, its denoised one.

    Of each class's noisy beats, the one with the median amount of noise is shown. A class without a
    noisy beat is left out.

    Parameters
    ----------
    pairs
        Noisy and clean versions of the same beats, from `ecgkit.systems.dae.load_split`.
    denoised
        A denoiser's output for `pairs.inputs`, with the shape (beats, samples). With None, only the
        noisy and the clean beats are drawn.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each class, with the beats scaled from 0 to 1.

    Examples
    --------
    >>> from scipy.ndimage import uniform_filter1d
    >>> from ecgkit.lessons.denoising_autoencoder import plot_denoised
    >>> from ecgkit.systems.dae import load_split
    >>> train, test = load_split()
    >>> figure = plot_denoised(test, uniform_filter1d(test.inputs, 9))
    >>> [line.get_label() for line in figure.axes[0].lines]
    ['noisy', 'clean', 'denoised']
    """
    inputs, targets = pairs.inputs, pairs.targets
    by_noise = np.argsort(np.sum((inputs - targets) ** 2, axis=1))
    noisy = by_noise[pairs.is_noisy[by_noise]]
    by_class = (noisy[pairs.labels[noisy] == label] for label in CLASSES)
    rows = [own[len(own) // 2] for own in by_class if len(own)]
    figure, (axes,) = new_figure(1, len(rows), size=(9, 2.8), sharey=True, squeeze=False)
    for ax, row in zip(axes, rows, strict=True):
        estimate = None if denoised is None else denoised[row]
        draw_beat(ax, pairs.clean.time, inputs[row], targets[row], estimate)
        ax.set(title=pairs.labels[row], xticks=(0, 0.3))
    axes[0].set_ylabel("scaled amplitude")
    axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def plot_curves(chain: Networks, pairs: Pairs) -> Figure:
    """Plot each class's one-vs-rest ROC curve and precision-recall curve.

    A class with fewer than two beats is left out.

    Parameters
    ----------
    chain
        A fitted denoiser with its classifier, from the method `networks` of a trained "dae".
    pairs
        Noisy and clean versions of the same beats, from `ecgkit.systems.dae.load_split`. The noisy
        ones are scored.

    Returns
    -------
    matplotlib.figure.Figure
        Two panels, with all axes in percent.

    Examples
    --------
    Quick stand-ins take the place of the two networks here.

    >>> from sklearn.naive_bayes import GaussianNB
    >>> from sklearn.preprocessing import FunctionTransformer
    >>> from ecgkit.lessons.denoising_autoencoder import plot_curves
    >>> from ecgkit.systems.dae import Networks, load_split
    >>> train, test = load_split()
    >>> classifier = GaussianNB().fit(train.targets, train.labels)
    >>> figure = plot_curves(Networks(FunctionTransformer(), classifier), test)
    >>> [ax.get_title() for ax in figure.axes]
    ['ROC', 'Precision-recall']
    """
    figure, (left, right) = new_figure(1, 2, size=(9, 3.2))
    for label, scores in zip(chain.classes, chain.predict_proba(pairs.inputs).T, strict=True):
        if (actual := pairs.labels == label).sum() < 2:  # One beat makes no curve.
            continue
        look = {**LOOKS[label], "markevery": 0.2, "label": f"{label} ({actual.sum()})"}
        false_alarms, found, _ = roc_curve(actual, scores)
        left.plot(100 * false_alarms, 100 * found, **look)
        precision, recall, _ = precision_recall_curve(actual, scores)
        right.plot(100 * recall, 100 * precision, drawstyle="steps-post", **look)
    left.set(title="ROC", xlabel="false alarms among other beats (%)", ylabel="Se (%)")
    right.set(title="Precision-recall", xlabel="Se, or recall (%)", ylabel="+P, or precision (%)")
    left.legend(title="class (beats)", frameon=False, loc="lower right")
    return figure
