import jax.numpy as jnp
import numpy as np
import pytest
from scipy.special import softmax

from ecgkit.analysis import load_model
from ecgkit.features.context import DESCRIBED_COLUMNS
from ecgkit.models import wave_network
from ecgkit.models.ensemble import Ensemble
from ecgkit.models.wave_network import initial_weights, logits, train_wave_networks

RNG = np.random.default_rng(0)


def network(inputs=4):
    weights = initial_weights(inputs, RNG)
    return weights | {"last": RNG.normal(size=weights["last"].shape).astype("float32")}


def test_numpy_runs_it_as_jax_does_and_the_filling_of_a_short_piece_changes_nothing():
    weights, x = network(), RNG.normal(size=(1, 90, 4)).astype("float32")
    present = (np.arange(90) < 30).astype("float32")[None]
    short = logits(weights, x[:, :30], present[:, :30])
    np.testing.assert_allclose(logits(weights, x, present, jnp)[:, :30], short, atol=1e-3)


def test_only_attention_reaches_further_than_the_dilations():
    weights, x = network(), RNG.normal(size=(2, 120, 4)).astype("float32")
    x[1, 1:], present = x[0, 1:], np.ones((2, 120), "float32")

    def last_beat_that_feels_the_first(weights):
        one, other = logits(weights, x, present)
        return np.flatnonzero(np.abs(one - other).max(axis=1) > 1e-7).max()

    deaf = weights | {"heard": 0 * weights["heard"]}
    assert last_beat_that_feels_the_first(deaf) == sum(wave_network.DILATIONS)
    assert last_beat_that_feels_the_first(weights) > 100


@pytest.mark.slow
def test_it_learns_classes_and_the_rhythm_only_from_the_beats_that_have_a_label():
    def draw(count):
        x = RNG.normal(size=(count, 40, 4)).astype("float32")
        is_asked = RNG.random((count, 40)) < 0.3
        classes = np.where(is_asked, 1 + (np.roll(x[..., 0], 1, axis=1) > 0), -1)
        return (
            x,
            np.ones((count, 40), "float32"),
            classes,
            np.where(is_asked, x[..., 1] > 0, np.nan),
        )

    first, second = train_wave_networks(draw, 2, 300, 0.3, RNG)
    x, present, classes, _ = draw(20)
    outputs = logits(first, x, present)
    assert np.mean((outputs[..., :-1].argmax(axis=2) == classes)[classes >= 0]) > 0.9
    assert np.mean((outputs[..., -1] > 0) == (x[..., 1] > 0)) > 0.85
    assert not np.allclose(first["first"], second["first"], atol=0.01)


def test_the_ensemble_is_the_geometric_mean_of_its_two_kinds_in_any_order_of_the_leads():
    model, rows = load_model(), RNG.uniform(0.5, 1, size=(60, 2, DESCRIBED_COLUMNS))
    rows[:, 1, -1] = rows[:, 0, -1]  # The leads share their RR intervals.
    parts = Ensemble(model.sequence, []), Ensemble(None, model.waves)
    logs = np.log([part.predict_proba([rows]) for part in parts])
    logs[0, model.read(rows)[1], 1] += np.log(0.1)  # The features alone know of no fibrillation.
    expected = softmax(logs.mean(axis=0) / model.temperature, axis=1)
    np.testing.assert_allclose(model.predict_proba([rows]), expected, atol=1e-6)
    np.testing.assert_allclose(model.predict_proba([rows[:, ::-1]]), expected, atol=1e-4)
