import numpy as np
import pytest

from ecgkit.evaluation import reliability
from ecgkit.evaluation.calibration import calibration_error

RNG = np.random.default_rng(0)
PROBABILITIES = RNG.random(200_000)


def test_honest_probabilities_lie_on_the_diagonal():
    table = reliability(PROBABILITIES, RNG.random(len(PROBABILITIES)) < PROBABILITIES)
    np.testing.assert_allclose(table["said"], table["true"], atol=0.01)
    assert table["beats"].sum() == len(PROBABILITIES)


def test_the_error_of_probabilities_that_are_twice_too_high():
    error = calibration_error(PROBABILITIES, RNG.random(len(PROBABILITIES)) < PROBABILITIES / 2)
    assert error == pytest.approx(100 * 0.525 / 2, abs=0.5)
