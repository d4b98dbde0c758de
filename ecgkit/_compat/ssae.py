"""`ecgkit.papers.ssae`."""

from typing import Any

from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, index_beats, split
from ecgkit.models import StackedSparseAutoencoder
from ecgkit.systems import get_system
from ecgkit.systems.ssae import Codes

__all__ = ["Codes", "classifier", "encode", "load_split"]


def load_split(protocol: str, size: str | None = None, seed: int = 0) -> tuple[Beats, Beats]:
    """Training and test beats in mV, without baseline wander. "quick" thins the training set."""
    system = get_system("ssae", protocol=protocol, size=size, random_state=seed)
    train, test = split(index_beats(), protocol, seed)
    return system.prepare(train), system.cut(test)


def encode(train: Beats, test: Beats, hidden: tuple[int, ...] = (100, 30), seed: int = 0) -> Codes:
    """Fit the autoencoders and a scaler on the training beats, and encode both sets."""
    autoencoder = StackedSparseAutoencoder(hidden, random_state=seed)
    encoder = make_pipeline(autoencoder, StandardScaler())
    return Codes(
        encoder.fit_transform(train.x), train.labels, encoder.transform(test.x), test.labels
    )


def classifier(
    strategy: str, protocol: str, smote: float = 0.0, size: str | None = None, seed: int = 0
) -> Any:
    """One MLP ("mlp") or a decomposition ("oaa", "oao"), with SMOTE at this ratio."""
    knobs: dict[str, Any] = {
        "strategy": strategy,
        "smote_ratio": float(smote),
        "random_state": seed,
    }
    return get_system("ssae", protocol=protocol, size=size, **knobs).classifier()
