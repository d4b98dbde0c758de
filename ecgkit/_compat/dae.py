"""`ecgkit.papers.dae`."""

from typing import Any

import numpy as np

from ecgkit.beats.pairs import Pairs
from ecgkit.models import DenoisingAutoencoder
from ecgkit.systems import get_system
from ecgkit.systems.dae import DenoisingChain, Networks, compare_denoisers, load_split

__all__ = ["Networks", "augment", "compare_denoisers", "fit_augmented", "fit_model", "load_split"]


def augment(train: Pairs, copies: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Inputs, targets and labels: copies of the clean beats, with noise added."""
    inputs = DenoisingChain(augment=True, copies=copies, random_state=seed).training_inputs(train)
    return inputs, np.tile(train.targets, (copies, 1)), np.tile(train.labels, copies)


def fit_model(
    name: str,
    train: Pairs,
    size: str | None = None,
    seed: int = 0,
    *,
    denoiser: DenoisingAutoencoder | None = None,
) -> Networks:
    """Train "model-1" to "model-6" or "no-ae". A fitted `denoiser` replaces the model's own."""
    system: Any = get_system("dae", name, protocol="intra", size=size, random_state=seed)
    fitted: DenoisingChain = (
        system.fit(train) if denoiser is None else system.fit_after(denoiser, train)
    )
    return fitted.networks()


def fit_augmented(train: Pairs, size: str | None = None, seed: int = 0) -> Networks:
    """Train "model-1", with a deeper denoiser, on clean training beats with noise added."""
    return fit_model("augmented", train, size, seed)
