import numpy as np
import pytest
from sklearn.datasets import make_circles
from sklearn.decomposition import PCA

from ecgkit import EcgkitError
from ecgkit.models import MLP, StackedSparseAutoencoder, compiled, mlp

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
PLANE = RNG.normal(size=(1500, 2)) @ RNG.normal(size=(2, 12)) + RNG.normal(40, 0.1, (1500, 12))


def test_the_mlp_learns_a_curved_boundary_and_a_seed_repeats_it():
    x, y = make_circles(600, noise=0.05, factor=0.5, random_state=0)
    first, same, other = (MLP(16, epochs=60, random_state=s).fit(x, y) for s in (1, 1, 2))
    assert first.score(*make_circles(200, noise=0.05, factor=0.5, random_state=1)) > 0.98
    assert first.history_ == same.history_ != other.history_


@pytest.mark.parametrize(("weights", "share"), [(None, 0.1), ("balanced", 0.5), ({1: 3}, 0.25)])
def test_with_nothing_to_learn_the_mlp_gives_the_weighted_class_share(weights, share):
    y = np.arange(1000) % 10 == 0
    model = MLP(16, epochs=60, class_weight=weights).fit(np.zeros((1000, 2)), y.astype(int))
    assert model.predict_proba([[0, 0]])[0, 1] == pytest.approx(share, abs=0.01)


def test_the_autoencoder_rebuilds_nearly_as_well_as_pca():
    options = {"epochs": 150, "learning_rate": 0.02, "sparsity_weight": 0, "sparsity": 0.5}
    model = StackedSparseAutoencoder((8, 4), **options).fit(PLANE)
    pca = PCA(2).fit(PLANE)
    ours, best = (
        np.mean((m.inverse_transform(m.transform(PLANE)) - PLANE) ** 2) for m in (model, pca)
    )
    assert ours < best + 0.02 * PLANE.var(axis=0).mean()
    assert model.filters_.shape == (8, 12)


@pytest.mark.parametrize("target", [0.05, 0.4])
def test_units_are_as_active_as_the_sparsity_target(target):
    model = StackedSparseAutoencoder(8, sparsity=target, sparsity_weight=5, epochs=100)
    model.set_params(learning_rate=0.03).fit(PLANE)
    np.testing.assert_allclose(model.transform(PLANE).mean(axis=0), target, atol=0.02)


@pytest.mark.parametrize(
    "model",
    [
        MLP(0),
        MLP(()),
        MLP(activation="step"),
        MLP(weight_decay=-1),
        StackedSparseAutoencoder(sparsity=1),
    ],
)
def test_bad_settings_get_a_clear_error(model):
    with pytest.raises(EcgkitError):
        model.fit(PLANE[:10], [0, 1] * 5)


def test_narrow_networks_share_one_step_and_learn_what_they_would_alone(monkeypatch):
    x = np.random.default_rng(0).normal(size=(200, 6))
    y, options = x[:, 0] * x[:, 1] > 0, {"epochs": 3, "weight_decay": 1e-3}
    monkeypatch.setattr(compiled, "_loops", type(compiled._loops)())
    MLP(9, **options).fit(x, y)
    shared = MLP(7, **options).fit(x, y)
    assert len(compiled._loops) == 1
    monkeypatch.setattr(mlp, "SHARED_WIDTH", 0)
    alone = MLP(7, **options).fit(x, y)
    for ours, theirs in zip(shared.layers_, alone.layers_, strict=True):
        np.testing.assert_allclose(ours.weights, theirs.weights, atol=1e-5, strict=True)
