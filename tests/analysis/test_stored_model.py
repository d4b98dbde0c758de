import json

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.analysis.stored_model import SHIPPED, load_model, save_model


def test_the_shipped_model_is_small_real_and_survives_saving(tmp_path):
    assert len(SHIPPED.read_bytes()) < 2_000_000
    model, rows = load_model(), [np.random.default_rng(0).normal(size=(50, 95))]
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
    np.savez(path, header=json.dumps({"format": 2}))
    with pytest.raises(EcgkitError, match="newer"):
        load_model(path)
    np.savez(path, header=np.array([{"format": 1}], dtype=object))
    with pytest.raises(EcgkitError, match="not an ecgkit model"):
        load_model(path)
