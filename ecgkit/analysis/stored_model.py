"""A saved model: lesson 11's network as plain arrays, or a pipeline or a system. No pickle."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

import numpy as np

from ecgkit.data.archives import archive_bytes, open_archive
from ecgkit.errors import EcgkitError
from ecgkit.features.context import DESCRIBED_COLUMNS, FEATURES_VERSION
from ecgkit.models.ensemble import Ensemble
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.pipelines import stored as pipelines
from ecgkit.pipelines.fitted import FittedSystem, LeadClassifier
from ecgkit.systems import System

Model = Ensemble | LeadClassifier

FORMAT = 5
VERSIONS = {"format": FORMAT, "features": FEATURES_VERSION}
SHIPPED = files("ecgkit.analysis") / "beat_classifier.npz"


def save_model(
    model: System | Ensemble | SequenceClassifier, path: str | Path, overwrite: bool = False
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
    model = model if isinstance(model, Ensemble) else Ensemble(model, [])
    if model.sequence is None:
        raise EcgkitError("This model lacks the networks that read features. Save the whole one.")
    header = {**VERSIONS, "parameters": model.sequence.get_params()}
    header |= {"temperature": model.temperature, **getattr(model, "earlier_versions", {})}
    content = archive_bytes(header, model.arrays())
    pipelines.MODEL_FILE.write(path, content, overwrite)


def load_model(path: str | Path | None = None) -> Ensemble:
    """Read a saved network for labelling beats, or the one that ships with ecgkit.

    Parameters
    ----------
    path
        A file from `ecgkit reproduce unseen-patients --save-model`. The default is the shipped
        network. A pipeline from the workbench is refused: give that to `ecgkit.classify`.

    Returns
    -------
    Ensemble
        The trained networks. Its `data_` says whether they learned from real data ("physionet")
        or from "simulated" data.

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
    with open_archive(source, VERSIONS, "model", "unseen-patients") as (header, stored):
        if header.get("kind") in pipelines.FORMATS:
            return pipelines.read_pipeline(header, stored, source)
        sequence = SequenceClassifier(**header["parameters"])
        if header["format"] == FORMAT:
            model = Ensemble.of_arrays(sequence, stored, float(header["temperature"]))
        else:
            from ecgkit._compat.networks.network import EarlierNetwork

            model = EarlierNetwork(sequence.with_arrays(stored), [])
        model.data_ = header["data"]
        model.read(np.ones((2, 1, DESCRIBED_COLUMNS)))  # Do the shapes fit together?
    return model
