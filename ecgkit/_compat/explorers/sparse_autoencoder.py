"""Lesson 05's widget."""

import numpy as np

from ecgkit.beats import Beats, subsample
from ecgkit.lessons.sparse_autoencoder.figures import SHOWN_PER_CLASS, Inspection, draw, inspect
from ecgkit.models import StackedSparseAutoencoder
from ecgkit.views.controls import steps
from ecgkit.views.explorer import Explorer

FIRST_LAYERS = {1: (), 2: (100,), 3: (100, 60)}


def describe(seen: Inspection) -> str:
    error = np.sqrt(np.mean((seen.beats.x - seen.reconstructions) ** 2))
    return (
        f"Typical error on held-out beats {error:.3f} mV. "
        f"Mean activation of the {seen.codes.shape[1]} code units {seen.codes.mean():.2f}; "
        f"{np.mean(seen.codes < 0.05):.0%} of the activations are off."
    )


def autoencoder_explorer(train: Beats, held_out: Beats) -> Explorer:
    """Train a sparse autoencoder with another sparsity, depth or code size, and inspect it.

    The charts are those of `view_autoencoder`. The widget trains once when it is made, and again
    when you press Train with new settings.

    Parameters
    ----------
    train
        The training beats, in mV. A random sample of at most 1,200 of each class is used.
    held_out
        The beats to show, cut like the training beats. At most 150 of each class are used.

    Returns
    -------
    Explorer
        The widget. Its controls are `sparsity` (the target for the mean activation), `depth` (the
        number of encoder layers) and `code` (the number of code units).
    """
    sample, shown = subsample(train, 1200), subsample(held_out, SHOWN_PER_CLASS)

    def compute(sparsity: float, depth: int, code: int) -> Inspection:
        model = StackedSparseAutoencoder(
            (*FIRST_LAYERS[depth], code),
            sparsity=sparsity,
            sparsity_weight=0.03,
            weight_decay=2e-4,
            epochs=25,
        )
        return inspect(model.fit(sample.x), shown)

    controls = {
        "sparsity": steps("Mean activation ρ", 0.05, (0.02, 0.05, 0.1, 0.2, 0.5), width=290),
        "depth": steps("Depth", 2, tuple(FIRST_LAYERS), width=210),
        "code": steps("Code size", 30, (2, 5, 10, 30, 50, 80), width=270),
    }
    return Explorer(controls, compute, draw, describe, button="Train")
