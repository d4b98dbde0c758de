"""Which parts of a beat a classifier relies on."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.views.style import COLOURS, FADED, INK, new_figure


def plot_saliency(panels: Mapping[str, tuple[Beats, np.ndarray]]) -> Figure:
    """Draw which parts of a beat a classifier relies on, for each class.

    The coloured area is the mean probability that the true class loses when that part of the beat
    is hidden, in percentage points. The line is the mean beat of the class.

    Parameters
    ----------
    panels
        For each row of the figure, a name and a pair: the `Beats`, and the result of `occlusion`
        for them, of shape (beats, samples). The classes of the first pair make the columns.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from sklearn.naive_bayes import GaussianNB
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.evaluation.saliency import occlusion
    >>> from ecgkit.views import plot_saliency
    >>> beats = load_beats(119)
    >>> model = GaussianNB().fit(beats.x, beats.labels)
    >>> lost = occlusion(model, beats.x, beats.labels, width=60)
    >>> figure = plot_saliency({"naive Bayes": (beats, lost)})
    """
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
