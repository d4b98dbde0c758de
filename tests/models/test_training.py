import json
import os
import subprocess
import sys
import weakref

import keras
import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit._runtime.progress import report_progress
from ecgkit.models import compiled, dense, keras_steps, train, training
from ecgkit.models.keras_steps import KerasTrainer
from ecgkit.models.penalties import SparsityPenalty
from ecgkit.models.training import FitTrainer

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
X = RNG.normal(size=(203, 4)).astype("float32")
Y = X @ np.array([[1.0], [-2.0], [0.5], [3.0]]) + 1 + RNG.normal(0, 0.3, (203, 1))


def linear(**options):
    layer = keras.layers.Dense(1, kernel_initializer="zeros", **options)
    return keras.Sequential([keras.Input((4,)), layer])


def test_it_finds_the_weighted_least_squares_solution():
    weights = np.where(X[:, 0] > 1, 20.0, 1.0)
    model = linear()
    train(model, X, Y, epochs=300, batch_size=203, learning_rate=0.2, sample_weight=weights)
    root = np.sqrt(weights)[:, None]
    exact = np.linalg.lstsq(np.c_[X, np.ones(203)] * root, Y * root)[0]
    kernel, bias = model.get_weights()
    np.testing.assert_allclose(np.r_[kernel.ravel(), bias], exact.ravel(), atol=2e-3)


@pytest.mark.parametrize("steps_in_a_block", [512, 3])
def test_compiled_steps_equal_keras_fit(monkeypatch, steps_in_a_block):
    monkeypatch.setattr(compiled, "MOST_STEPS", steps_in_a_block)
    options = {"epochs": 3, "batch_size": 16, "learning_rate": 0.05, "seed": 4}
    options["sample_weight"] = np.linspace(0.5, 2, 203)
    ours, theirs = linear(kernel_regularizer="l2"), linear(kernel_regularizer="l2")
    history = train(ours, X, Y, **options)
    monkeypatch.setattr(training, "is_on_jax", lambda: False)
    expected = train(theirs, X, Y, **options)
    np.testing.assert_allclose(ours.get_weights()[0], theirs.get_weights()[0], rtol=1e-4)
    np.testing.assert_allclose(history, expected, rtol=0.03)


@pytest.mark.parametrize(
    ("activations", "classifies", "penalties"),
    [
        (["relu", "linear"], True, {}),
        (["tanh", "linear"], True, {"weight_decay": 0.01}),
        (["sigmoid", "sigmoid"], False, {"weight_decay": 0.001, "sparsity": (0.1, 0.5)}),
    ],
)
def test_dense_layers_learn_in_jax_what_they_learn_in_keras(
    monkeypatch, activations, classifies, penalties
):
    x = X[:192]  # Whole batches: the sparsity penalty would see the rows that fill up the last.
    y = np.argmax(x, axis=1) if classifies else x
    start = dense.random_layers((4, 6, 4), activations, np.random.RandomState(0))
    options = {"epochs": 3, "batch_size": 16, "learning_rate": 0.05, "seed": 4, "label": "Fit"}
    options |= {"sample_weight": np.linspace(0.5, 2, len(x)), **penalties}
    ours, history = dense.fit_layers(start, x, y, **options)
    monkeypatch.setattr(dense, "is_on_jax", lambda: False)
    theirs, expected = dense.fit_layers(start, x, y, **options)
    np.testing.assert_allclose(history, expected, rtol=1e-4)
    for our, their in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(our.weights, their.weights, atol=1e-4)
        np.testing.assert_allclose(our.bias, their.bias, atol=1e-4)


def test_an_xla_without_the_quick_generator_still_trains(monkeypatch):
    start = dense.random_layers((4, 1), ["linear"], np.random.RandomState(0))
    options = {"epochs": 2, "batch_size": 16, "learning_rate": 0.05, "seed": 0, "label": "Fit"}
    expected = dense.fit_layers(start, X, Y, **options)[1]
    monkeypatch.setattr(compiled, "_loops", type(compiled._loops)())
    monkeypatch.setattr(compiled, "compiler_options", lambda _: {"xla_cpu_gone_long_ago": False})
    assert dense.fit_layers(start, X, Y, **options)[1] == pytest.approx(expected)


def test_another_backend_gets_keras_fit(monkeypatch):
    model = linear()
    monkeypatch.setattr(keras.backend, "backend", lambda: "torch")
    assert isinstance(training._keras_trainer(model, "mse", None, steps=1), FitTrainer)


def test_a_shared_loop_compiles_once_and_carries_nothing_over():
    first, other, again = linear(), linear(), linear()
    train(first, X, Y, share="test", epochs=2)
    train(other, X[:50], -Y[:50], share="test", epochs=2)
    train(again, X, Y, share="test", epochs=2)
    np.testing.assert_array_equal(first.get_weights()[0], again.get_weights()[0])
    assert compiled._loops["test", "mse", True].compiled._cache_size() == 1


def test_only_a_few_loops_are_kept(monkeypatch):
    monkeypatch.setattr(compiled, "_loops", type(compiled._loops)())
    monkeypatch.setattr(compiled, "KEPT_LOOPS", 2)
    for key in "abac":
        KerasTrainer(linear(), "mse", key, steps=1)
    assert [key for key, *_ in compiled._loops] == ["a", "c"]


def test_a_dropped_loop_is_freed_without_a_garbage_collection(monkeypatch):
    monkeypatch.setattr(compiled, "_loops", type(compiled._loops)())
    with compiled._without_collections():
        train(linear(), X, Y, share="dropped", epochs=1)
        code = weakref.ref(compiled._loops.popitem()[1].compiled)
        assert code() is None


def test_a_short_and_a_long_training_get_their_own_loops_and_learn_the_same(monkeypatch):
    short, long = linear(), linear()
    train(short, X, Y, share="length", epochs=2)
    monkeypatch.setattr(keras_steps, "SHORT_TRAINING", 0)
    train(long, X, Y, share="length", epochs=2)
    assert {("length", "mse", True), ("length", "mse", False)} <= set(compiled._loops)
    np.testing.assert_allclose(short.get_weights()[0], long.get_weights()[0], rtol=1e-5)


def test_several_inputs_and_layers_with_state():
    left, right = keras.Input((3,)), keras.Input((1,))
    norm = keras.layers.BatchNormalization(momentum=0.5)
    joined = norm(keras.layers.Concatenate()([left, right]))
    model = keras.Model([left, right], keras.layers.Dense(1)(joined))
    history = train(model, (X[:, :3] + 5, X[:, 3:]), Y, epochs=30, learning_rate=0.3)
    assert history[-1] < history[0] / 10
    np.testing.assert_allclose(norm.moving_mean.numpy(), [5, 5, 5, 0], atol=0.3)


def test_drawing_an_autoencoder_with_state_leaves_its_training_alone(monkeypatch):
    def fit():
        keras.utils.set_random_seed(0)
        layers = keras.layers.BatchNormalization(), keras.layers.Dense(4)
        return train(keras.Sequential([keras.Input((4,)), *layers]), X, X, epochs=3, share="drawn")

    unwatched, drawn = fit(), []
    monkeypatch.setattr(training, "report_epoch", lambda *args: drawn.append(args[-1]()[1][1]))
    assert fit() == unwatched
    assert np.ptp(drawn, axis=0).all()


def test_progress_is_reported_for_each_epoch():
    seen = []
    with report_progress(lambda label, done: seen.append((label, done))):
        train(linear(), X, Y, epochs=4, label="Fit", share="test")
    assert seen == [("Fit", 0), ("Fit", 0.25), ("Fit", 0.5), ("Fit", 0.75)]


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [(X[:5], {}, "same number"), (X, {"epochs": 0}, "epochs"), (X * np.nan, {}, "gaps")],
)
def test_bad_input_is_named(x, options, message):
    with pytest.raises(EcgkitError, match=message):
        train(linear(), x, Y, share="test", **options)


def test_the_sparsity_penalty_is_the_kl_divergence():
    from scipy.stats import entropy

    layer = SparsityPenalty(0.1, 2.0)
    layer(np.array([[0.2, 0.1], [0.6, 0.1]], "float32"))
    assert float(layer.losses[0]) == pytest.approx(2 * entropy([0.1, 0.9], [0.4, 0.6]), rel=1e-4)


def test_dense_layers_train_without_loading_keras():
    code = (
        "from ecgkit.models import MLP; import sys;"
        "MLP(epochs=1).fit([[0], [1]], [0, 1]);"
        "print('keras' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_imports_stay_light_and_a_chosen_backend_stays():
    code = (
        "import ecgkit.models, ecgkit.systems.ssae, json, os, sys;"
        "heavy = sorted({'keras', 'jax', 'matplotlib'} & set(sys.modules));"
        "print(json.dumps([heavy, os.environ['KERAS_BACKEND']]))"
    )
    env = os.environ | {"KERAS_BACKEND": "torch"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=env)
    assert json.loads(printed) == [[], "torch"]
