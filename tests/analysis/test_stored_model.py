import json

import numpy as np
import pytest
from scipy.special import softmax

from ecgkit import EcgkitError, classify
from ecgkit.analysis.stored_model import SHIPPED, load_model, save_model
from ecgkit.beats.passages import cut_passage, passage_spans
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.features.context import COLUMN_GROUPS, context_features


def test_the_shipped_model_is_small_real_and_survives_saving(tmp_path):
    assert len(SHIPPED.read_bytes()) < 2_000_000
    model, rows = load_model(), [np.random.default_rng(0).normal(size=(50, 2, len(COLUMN_GROUPS)))]
    assert model.data_ == "physionet"
    save_model(model, tmp_path / "model")
    again = load_model(tmp_path / "model")
    np.testing.assert_array_equal(again.predict_proba(rows), model.predict_proba(rows))


def test_damaged_newer_and_pickled_files_are_refused(tmp_path):
    path = tmp_path / "model.npz"
    save_model(load_model(), path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(EcgkitError, match="damaged"):
        load_model(path)
    np.savez(path, header=json.dumps({"format": 3}))
    with pytest.raises(EcgkitError, match="newer"):
        load_model(path)
    np.savez(path, header=np.array([{"format": 1}], dtype=object))
    with pytest.raises(EcgkitError, match="not an ecgkit model"):
        load_model(path)


def test_a_model_of_format_1_reads_one_lead_and_its_own_columns(tmp_path):
    rng = np.random.default_rng(0)
    shapes = [(95, 4), (4,), (4, 5), (5,)]
    weights = {f"weights{n}": rng.normal(size=(1, *shape)) for n, shape in enumerate(shapes)}
    header = {"format": 1, "features": 1, "data": "physionet", "parameters": {"reaches": []}}
    np.savez(tmp_path / "old.npz", header=json.dumps(header), **weights)
    path, record = locate("mitdb", ["107"]) / "107", load_record("107")
    beats = classify(path, peaks="atr", model=tmp_path / "old.npz").beats
    peaks = beats["sample"].to_numpy()[next(passage_spans(len(beats)))]
    x = context_features(cut_passage(record.signal, record.fs, peaks))[:, :95].clip(-6, 6)
    kernel, bias, last, last_bias = (array[0] for array in weights.values())
    expected = softmax(np.maximum(x @ kernel + bias, 0) @ last + last_bias, axis=1)
    np.testing.assert_allclose(beats.filter(like="p_")[: len(x)], expected, atol=1e-3)
