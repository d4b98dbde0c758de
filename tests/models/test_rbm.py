from itertools import product

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import logsumexp

from ecgkit import EcgkitError
from ecgkit.models import RBM

HIDDEN = np.array(list(product((0, 1), repeat=2)))
VISIBLE = np.array(list(product((0, 1), repeat=3)))
DATA = np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1], [1, 1, 1]], np.float32)


def log_likelihood(flat, visible):
    """Exact: sum over every state, or for Gaussian units integrate in closed form."""
    weights, b, c = flat[:6].reshape(3, 2), flat[6:9], flat[9:]

    def unnormalised(v):
        own = v @ b if visible == "binary" else -((v - b) ** 2).sum(axis=1) / 2
        return own + logsumexp((v @ weights + c) @ HIDDEN.T, axis=1)

    if visible == "binary":
        total = logsumexp(unnormalised(VISIBLE))
    else:
        drive = HIDDEN @ weights.T
        total = logsumexp(HIDDEN @ c + drive @ b + (drive**2).sum(axis=1) / 2)
    return unnormalised(DATA).mean() - total


def flatten(arrays):
    return np.concatenate([array.ravel() for array in arrays])


@pytest.mark.parametrize("visible", ["binary", "gaussian"])
def test_more_gibbs_steps_approach_the_exact_gradient(visible):
    rng = np.random.default_rng(1)
    flat = rng.normal(0, 1.5 if visible == "binary" else 0.9, 11)
    exact = approx_fprime(flat, log_likelihood, 1e-7, visible)
    errors = []
    for steps in (1, 30):
        rbm = RBM(2, visible=visible, gibbs_steps=steps)
        rbm.weights_, rbm.visible_bias_ = flat[:6].reshape(3, 2), flat[6:9]
        rbm.hidden_bias_ = flat[9:]
        estimate = flatten(rbm.gradient(np.tile(DATA, (20_000, 1)), rng))
        assert estimate @ exact > 0
        errors.append(np.abs(estimate - exact).max())
    assert errors[1] < 0.015 < errors[0]


def test_training_nears_the_best_possible_likelihood():
    rbm = RBM(2, epochs=150, gibbs_steps=5, learning_rate=0.1).fit(np.tile(DATA, (64, 1)))
    reached = log_likelihood(flatten([rbm.weights_, rbm.visible_bias_, rbm.hidden_bias_]), "binary")
    assert reached == pytest.approx(-1.5 * np.log(2), abs=0.1)  # Minus the data's entropy.


@pytest.mark.parametrize(
    ("settings", "factor", "message"),
    [
        ({}, 2, "from 0 to 1"),
        ({"gibbs_steps": 0}, 1, "1 or more"),
        ({"visible": "real"}, 1, "Choose one of"),
        ({"visible": "gaussian", "learning_rate": 1e6, "epochs": 20}, 9, "diverged"),
    ],
)
def test_bad_input(settings, factor, message):
    with pytest.raises(EcgkitError, match=message):
        RBM(2, **settings).fit(factor * DATA)
