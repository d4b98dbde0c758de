import json
from pathlib import Path

import numpy as np
import pytest
from scipy.special import softmax

from ecgkit import EcgkitError, classify
from ecgkit._compat.networks.features import earlier_context
from ecgkit.analysis.stored_model import SHIPPED, load_model, save_model
from ecgkit.beats import reference_beats
from ecgkit.beats.passages import cut_passage, passage_spans
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.features.context import DESCRIBED_COLUMNS


def test_the_shipped_model_is_small_real_and_survives_saving(tmp_path):
    assert len(SHIPPED.read_bytes()) < 2_000_000
    model, rows = (
        load_model(),
        [np.random.default_rng(0).normal(size=(50, 2, DESCRIBED_COLUMNS)) ** 2],
    )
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
    np.savez(path, header=json.dumps({"format": 99}))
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
    x = earlier_context(cut_passage(record.signal, record.fs, peaks))[:, :95].clip(-6, 6)
    kernel, bias, last, last_bias = (array[0] for array in weights.values())
    expected = softmax(np.maximum(x @ kernel + bias, 0) @ last + last_bias, axis=1)
    np.testing.assert_allclose(beats.filter(like="p_")[: len(x)], expected, atol=1e-3)


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["network_format_2", "pipeline_context_format_3"])
def test_a_model_with_the_removed_features_gives_the_probabilities_of_its_release(name):
    """The release eaf80ab saved each model, and these probabilities for two minutes of 201."""
    record, folder = load_record("201"), Path(__file__).parent / "released"
    peaks = reference_beats(record)[0]
    given = {"fs": 360, "peaks": peaks[peaks < 43_000], "model": folder / f"{name}.npz"}
    beats = classify(record.signal[:43_200], **given).beats
    np.testing.assert_allclose(beats.filter(like="p_"), np.load(folder / f"{name}.npy"), atol=2e-3)


def test_a_model_of_format_2_is_saved_as_it_was(tmp_path):
    old = load_model(Path(__file__).parent / "released/network_format_2.npz")
    save_model(old, tmp_path / "again")
    rows = [np.random.default_rng(0).normal(size=(50, 2, DESCRIBED_COLUMNS)) ** 2]
    again = load_model(tmp_path / "again")
    np.testing.assert_array_equal(again.predict_proba(rows), old.predict_proba(rows))
