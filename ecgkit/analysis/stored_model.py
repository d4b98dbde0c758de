"""A saved model: lesson 11's network as plain arrays, or a pipeline or a system. No pickle."""

from __future__ import annotations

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
from ecgkit.pipelines.fitted import FittedSystem, LeadClassifier
from ecgkit.systems import System

Model = SequenceClassifier | LeadClassifier

FORMAT = 2
VERSIONS = {"format": FORMAT, "features": FEATURES_VERSION}
FIRST_COLUMNS = 95  # Those that the features' version 1 had.
SHIPPED = files("ecgkit.analysis") / "beat_classifier.npz"


def is_first_release(model: SequenceClassifier) -> bool:
    """Whether the model is one of format 1, which knew one lead and nothing of P waves."""
    return len(model.networks_[0][0]) == FIRST_COLUMNS


def save_model(
    model: System | SequenceClassifier, path: str | Path, overwrite: bool = False
) -> None:
    """Write a trained model to a file that `classify` and `proofread` take as `model`.

    The file holds settings and weights, and no code.

    Parameters
    ----------
    model
        A trained system with a `name`, or lesson 11's network.
    path
        The file to write.
    overwrite
        Whether to replace a file that is no saved model.

    Examples
    --------
    >>> import ecgkit
    >>> from ecgkit.analysis import save_model
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.systems import get_system
    >>> system = get_system("rf-fusion", per_class=100, trees=5).fit(index_beats(["106", "119"]))
    >>> save_model(system, "forest.npz")
    >>> reading = ecgkit.classify(load_record("200").signal[:7200], fs=360, model="forest.npz")
    """
    if isinstance(model, System):
        content = pipelines.pipeline_bytes(FittedSystem.of(model), {})
        pipelines.MODEL_FILE.write(path, content, overwrite)
        return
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
    >>> from ecgkit.analysis import load_model
    >>> model = load_model()
    >>> model.classes_.tolist(), model.data_
    (['N', 'S', 'V', 'F', 'Q'], 'physionet')
    """
    if isinstance(model := load_any_model(path), LeadClassifier):
        raise EcgkitError(
            f"{path} is a workbench's pipeline or a system. Give it to `classify` as `model`."
        )
    return model


def load_any_model(path: str | Path | System | None) -> Model:
    if isinstance(path, System):
        return FittedSystem.of(path)
    source = SHIPPED if path is None else Path(path)
    newest = VERSIONS | {"format": max(pipelines.FORMATS.values())}
    with open_archive(source, newest, "model", "unseen-patients") as (header, stored):
        if header.get("kind") in pipelines.FORMATS:
            return pipelines.read_pipeline(header, stored, source)
        model = SequenceClassifier(**header["parameters"])
        layers = [stored[f"weights{place}"] for place in range(2 * len(model.reaches) + 4)]
        model.networks_ = [list(weights) for weights in zip(*layers, strict=True)]
        model.classes_, model.data_ = np.array(CLASSES), header["data"]
        model.predict_proba([np.zeros((1, len(COLUMN_GROUPS)))])  # Do the shapes fit together?
    return model
