"""A fitted `SequenceClassifier` as a file: a NumPy archive of plain arrays, with no pickle."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit import __version__
from ecgkit.beats import CLASSES
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.features.context import COLUMN_GROUPS, FEATURES_VERSION
from ecgkit.files import atomic_path
from ecgkit.models.sequence import SequenceClassifier

FORMAT = 1
SHIPPED = files("ecgkit.analysis") / "beat_classifier.npz"


def save_model(model: SequenceClassifier, path: str | Path) -> None:
    """Write the model's settings and weights."""
    header = {
        "format": FORMAT,
        "features": FEATURES_VERSION,
        "version": __version__,
        "data": source_name(),
        "parameters": model.get_params(),
    }
    arrays: dict[str, Any] = {
        f"weights{place}": np.stack(members)
        for place, members in enumerate(zip(*model.networks_, strict=True))
    }
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, header=np.array(json.dumps(header)), **arrays)


def load_model(path: str | Path | None = None) -> SequenceClassifier:
    """Read a saved model, or without a path the one that ships with ecgkit."""
    source = SHIPPED if path is None else Path(path)
    try:
        with source.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            header = json.loads(stored["header"].item())
            if header["format"] > FORMAT or header["features"] > FEATURES_VERSION:
                raise EcgkitError(f"{source} was saved by a newer ecgkit. Upgrade to open it.")
            model = SequenceClassifier(**header["parameters"])
            layers = [stored[f"weights{place}"] for place in range(2 * len(model.reaches) + 4)]
        model.networks_ = [list(weights) for weights in zip(*layers, strict=True)]
        model.classes_, model.data_ = np.array(CLASSES), header["data"]
        model.predict_proba([np.zeros((1, len(COLUMN_GROUPS)))])  # Do the shapes fit together?
    except EcgkitError:
        raise
    except Exception as error:  # Damage can surface as almost any exception.
        raise EcgkitError(
            f"{source} is missing, damaged or not an ecgkit model. Rebuild it with "
            "`ecgkit reproduce unseen-patients --size full --save-model FILE`."
        ) from error
    return model
