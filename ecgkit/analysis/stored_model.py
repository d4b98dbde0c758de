"""A saved model: lesson 11's network as plain arrays, or a workbench's pipeline. No pickle."""

from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.data.archives import archive_bytes, open_archive
from ecgkit.errors import EcgkitError
from ecgkit.features.context import COLUMN_GROUPS, FEATURES_VERSION
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.pipelines import stored as pipelines
from ecgkit.pipelines.fitted import Pipeline

Model = SequenceClassifier | Pipeline

FORMAT = 2
VERSIONS = {"format": FORMAT, "features": FEATURES_VERSION}
FIRST_COLUMNS = 95  # Those that the features' version 1 had.
SHIPPED = files("ecgkit.analysis") / "beat_classifier.npz"


def is_first_release(model: SequenceClassifier) -> bool:
    """Whether the model is one of format 1, which knew one lead and nothing of P waves."""
    return len(model.networks_[0][0]) == FIRST_COLUMNS


def save_model(model: SequenceClassifier, path: str | Path, overwrite: bool = False) -> None:
    """Write the model's settings and weights."""
    arrays: dict[str, Any] = {
        f"weights{place}": np.stack(members)
        for place, members in enumerate(zip(*model.networks_, strict=True))
    }
    content = archive_bytes({**VERSIONS, "parameters": model.get_params()}, arrays)
    pipelines.MODEL_FILE.write(path, content, overwrite)


def load_model(path: str | Path | None = None) -> SequenceClassifier:
    """Read a saved network for labelling beats, or the one that ships with ecgkit.

    Parameters
    ----------
    path
        A file from `ecgkit reproduce unseen-patients --save-model`. The default is the shipped
        network. A pipeline from the workbench is refused: give that to `ecgkit.classify`.

    Returns
    -------
    SequenceClassifier
        The fitted network. Its `data_` says whether it was trained on real data ("physionet") or
        on "simulated" data.

    Examples
    --------
    >>> from ecgkit.papers.unseen_patients import load_model
    >>> model = load_model()
    >>> model.classes_.tolist(), model.data_
    (['N', 'S', 'V', 'F', 'Q'], 'physionet')
    """
    if isinstance(model := load_any_model(path), Pipeline):
        raise EcgkitError(f"{path} is a workbench's pipeline. Give it to `classify` as `model`.")
    return model


def load_any_model(path: str | Path | None) -> Model:
    source = SHIPPED if path is None else Path(path)
    newest = VERSIONS | {"format": pipelines.FORMAT}
    with open_archive(source, newest, "model", "unseen-patients") as (header, stored):
        if header.get("kind") == pipelines.KIND:
            return pipelines.read_pipeline(header, stored, source)
        model = SequenceClassifier(**header["parameters"])
        layers = [stored[f"weights{place}"] for place in range(2 * len(model.reaches) + 4)]
        model.networks_ = [list(weights) for weights in zip(*layers, strict=True)]
        model.classes_, model.data_ = np.array(CLASSES), header["data"]
        model.predict_proba([np.zeros((1, len(COLUMN_GROUPS)))])  # Do the shapes fit together?
    return model
