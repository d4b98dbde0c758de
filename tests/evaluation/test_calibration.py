import numpy as np
import pytest

from ecgkit.evaluation import reliability
from ecgkit.evaluation.calibration import calibration_error

RNG = np.random.default_rng(0)
CHANCES = RNG.random(200_000)


def test_honest_chances_lie_on_the_diagonal():
    table = reliability(CHANCES, RNG.random(len(CHANCES)) < CHANCES)
    np.testing.assert_allclose(table["said"], table["true"], atol=0.01)
    assert table["beats"].sum() == len(CHANCES)


def test_the_error_of_chances_that_are_twice_too_high():
    error = calibration_error(CHANCES, RNG.random(len(CHANCES)) < CHANCES / 2)
    assert error == pytest.approx(100 * 0.525 / 2, abs=0.5)
