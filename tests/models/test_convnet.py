import copy
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.signal import correlate2d
from sklearn.dummy import DummyClassifier
from sklearn.neighbors import KNeighborsClassifier

from ecgkit import EcgkitError
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.features.scalogram import Scalogram
from ecgkit.models import pretrained
from ecgkit.models.convnet import ConvNet, ResidualNet
from ecgkit.models.sizes import stored_numbers
from ecgkit.models.thinning import Thinned
from ecgkit.models.two_stage import TwoStage

pytestmark = pytest.mark.slow


def bumps(count, seed):
    """Narrow and wide bumps. A last column, of another scale, tells two kinds of narrow apart."""
    rng = np.random.default_rng(seed)
    kinds = rng.integers(3, size=count)
    time = np.arange(-16, 16) - rng.uniform(-3, 3, (count, 1))
    x = np.exp(-((time / np.where(kinds == 2, 6, 2)[:, None]) ** 2)) + rng.normal(
        0, 0.05, time.shape
    )
    return np.column_stack([x, 900 - 300 * (kinds == 1)]), np.array(["N", "S", "V"])[kinds]


@pytest.mark.parametrize(("size", "stride"), [(3, 2), (4, 4)])
def test_training_and_prediction_compute_the_same_convolution(size, stride):
    import jax

    from ecgkit.models.convolutions import PatchConv

    rng = np.random.default_rng(0)
    x, kernel = (rng.normal(size=s).astype("f") for s in ((2, 7, 10, 2), (size, size, 2, 3)))
    layer = PatchConv(3, size, stride)
    layer.build(x.shape)
    layer.set_weights([kernel, np.ones(3)])
    patches, native = jax.jit(lambda x: (layer(x, training=True), layer(x)))(x)
    assert np.allclose(patches, native, atol=1e-4)
    padded = np.pad(x[1], [(1, 1), (0, 1), (0, 0)] if size == 3 else [(0, 1), (1, 1), (0, 0)])
    expected = 1 + sum(correlate2d(padded[..., c], kernel[..., c, 2], "valid") for c in (0, 1))
    assert np.allclose(patches[1, ..., 2], expected[::stride, ::stride], atol=1e-4)


def test_a_network_uses_image_and_extras_and_repeats_with_its_seed():
    (x, labels), (new, truth) = bumps(300, 0), bumps(300, 1)
    options = {"extras": 1, "filters": (8,), "epochs": 12, "learning_rate": 0.01}
    picture = Scalogram(1, 8, height=4, width=16)
    model, twin, other = (
        ConvNet(picture, random_state=seed, **options).fit(x, labels) for seed in (0, 0, 1)
    )
    said = model.predict_proba(new)
    assert model.score(new, truth) > 0.95
    assert stored_numbers(model) == (16 + 1 + 4) * 8 + (4 * 8 + 1 + 1) * 64 + (64 + 1) * 3
    assert np.array_equal(said, twin.predict_proba(new))
    assert not np.allclose(said, other.predict_proba(new))
    assert np.allclose(said[-3:], copy.deepcopy(model).predict_proba(new[-3:]), atol=1e-5)


def test_the_residual_network_learns_from_plain_rows():
    (x, labels), (new, truth) = bumps(300, 0), bumps(100, 1)
    model = ResidualNet(filters=(8, 8), epochs=15, learning_rate=0.01)
    assert model.fit(x[:, :-1], labels == "V").score(new[:, :-1], truth == "V") > 0.95


@pytest.mark.parametrize(
    "wrong", [{"extras": 33}, {"filters": ()}, {"dense": 0}, {"dropout": 1}, {"picture": "cwt"}]
)
def test_bad_settings_are_named(wrong):
    with pytest.raises(EcgkitError, match=next(iter(wrong))):
        ConvNet(**wrong).fit(*bumps(9, 0))


def test_thinning_gives_back_the_true_shares():
    labels = np.repeat(["N", "S", "V"], [85, 5, 10])
    model = Thinned(DummyClassifier(), 10).fit(np.zeros((100, 1)), labels)
    assert np.allclose(model.estimator_.class_prior_, [0.4, 0.2, 0.4])
    assert np.allclose(model.predict_proba([[0]]), [0.85, 0.05, 0.1])


def test_the_second_stage_sees_only_what_the_first_lets_through():
    x, labels = np.arange(5.0)[:, None], np.array(["noise", "VF", "N", "N", "V"])
    model = TwoStage(KNeighborsClassifier(1), DummyClassifier(), ("noise", "VF")).fit(x, labels)
    assert model.second_.classes_.tolist() == ["N", "V"]
    assert model.predict(x).tolist() == ["noise", "VF", "N", "N", "N"]
    assert model.predict(x[:1]).tolist() == ["noise"]
    assert model.stage_scores(x, ["N", "VF", "N", "V", "V"]) == (0.8, 0.5)
    with pytest.raises(EcgkitError, match="nothing to learn"):
        model.fit(x[2:], labels[2:])


def random_stage():
    """Weights for the stem and first stage of a ResNet-18 with two channels."""
    rng, weights = np.random.default_rng(0), {}
    blocks = [(f"layer1.{block}.", n, (2, 2, 3, 3)) for block in (0, 1) for n in (1, 2)]
    for prefix, n, shape in [("", 1, (2, 3, 7, 7)), *blocks]:
        weights[f"{prefix}conv{n}.weight"] = rng.normal(0, 0.2, shape)
        for part in ("weight", "bias", "running_mean", "running_var"):
            weights[f"{prefix}bn{n}.{part}"] = rng.uniform(0.5, 1.5, 2)
    return weights


def test_pretrained_features_follow_the_definition_of_a_resnet(monkeypatch):
    weights = random_stage()

    def convolve(x, prefix, n):
        kernels = weights[f"{prefix}conv{n}.weight"]
        sums = np.array([sum(map(correlate2d, x, k, ["same"] * len(x))) for k in kernels])
        parts = ("weight", "bias", "running_mean", "running_var")
        gain, bias, mean, variance = (weights[f"{prefix}bn{n}.{p}"][:, None, None] for p in parts)
        return gain * (sums - mean) / np.sqrt(variance + 1e-5) + bias

    beats, picture = bumps(2, 0)[0][:, :-1], RecurrencePlot(size=16)
    grey = picture.fit_transform(beats)[1].reshape(16, 16)
    x = [(grey - m) / s for m, s in ((0.485, 0.229), (0.456, 0.224), (0.406, 0.225))]
    x = np.pad(convolve(x, "", 1)[:, ::2, ::2].clip(0), [(0, 0), (1, 1), (1, 1)])
    x = np.max([x[:, i : i + 8 : 2, j : j + 8 : 2] for i, j in np.ndindex(3, 3)], axis=0)
    for block in ("layer1.0.", "layer1.1."):
        x = (x + convolve(convolve(x, block, 1).clip(0), block, 2)).clip(0)
    expected = x.reshape(2, 2, 2, 2, 2).mean(axis=(2, 4)).transpose(1, 2, 0).ravel()

    monkeypatch.setattr(pretrained, "download_weights", lambda: weights)
    pretrained._frozen.cache_clear()
    found = pretrained.PretrainedFeatures(picture, 1).fit_transform(beats)
    pretrained._frozen.cache_clear()
    assert expected.std() > 0.1
    assert np.allclose(found[1], expected, atol=1e-3)


def test_a_missing_extra_and_a_failed_download_name_their_cure(monkeypatch):
    def offline(*_):
        raise OSError

    monkeypatch.setattr(pretrained, "transfer_installed", lambda: False)
    with pytest.raises(EcgkitError, match=r'pip install "\.\[transfer\]"'):
        pretrained.download_weights()
    monkeypatch.setattr(pretrained, "transfer_installed", lambda: True)
    monkeypatch.setitem(sys.modules, "huggingface_hub", SimpleNamespace(hf_hub_download=offline))
    monkeypatch.setitem(sys.modules, "safetensors.numpy", SimpleNamespace(load_file=None))
    with pytest.raises(EcgkitError, match="Check the connection"):
        pretrained.download_weights()
