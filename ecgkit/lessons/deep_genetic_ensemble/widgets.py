"""Lesson 10b's widget."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ecgkit.evaluation import Confusion, confusion
from ecgkit.views.charts import Scene
from ecgkit.views.controls import slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import score_panel
from ecgkit.views.style import INK


def bands_explorer(spectra: np.ndarray, labels: np.ndarray) -> Explorer:
    """Explore which frequencies a nearest-neighbour classifier of fragments needs.

    Parameters
    ----------
    spectra
        A spectrum from 0 to 180 Hz in each row.
    labels
        The class of each row.

    Returns
    -------
    Explorer
        The widget. Its controls are `lowest` and `width`, in Hz. Its `result` is the leave-one-out
        confusion matrix, of which it draws the four commonest classes.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.deep_genetic_ensemble import bands_explorer
    >>> spectra = np.repeat([[0.0], [0.1], [5], [5.1]], 37, axis=1)
    >>> float(bands_explorer(spectra, np.array(list("NNBB"))).result.accuracy)
    100.0
    """
    hertz = np.linspace(0, 180, spectra.shape[1])
    common = pd.Series(labels).value_counts().index[:4]

    @cache
    def compute(lowest: int, width: int) -> Confusion:
        used = spectra[:, (hertz >= lowest) & (hertz <= lowest + width)]
        distances = cdist(used, used)
        np.fill_diagonal(distances, np.inf)
        return confusion(labels, labels[distances.argmin(axis=1)])

    def draw(result: Confusion) -> Scene:
        found, whole = result.sensitivity[common], compute(0, 180).sensitivity
        return Scene(
            [score_panel(found, "Se (grey: all frequencies)", whole, 1, [INK] * len(found))]
        )

    def describe(result: Confusion) -> str:
        return f"Leave-one-out accuracy over all classes: {result.accuracy:.1f}%"

    controls = {
        "lowest": slider("Lowest frequency (Hz)", 0, 0, 150, 5),
        "width": slider("Width of the range (Hz)", 40, 5, 180, 5),
    }
    return Explorer(controls, compute, draw, describe)
