import numpy as np
import pytest

from ecgkit.lessons.neural_networks import descent_explorer, overfitting_explorer

pytestmark = pytest.mark.slow


@pytest.fixture
def points():
    x = np.random.default_rng(0).normal(size=(2000, 2))
    return x, (x[:, 0] + x[:, 1] ** 2 > 1).astype(int)


def test_each_control_steers_the_descent(points, move_every_control):
    explorer = descent_explorer(*points)
    assert explorer.result.losses[-1] <= explorer.result.losses[0]
    move_every_control(explorer)


def test_each_control_changes_the_overfitting(points, move_every_control):
    x, y = points
    move_every_control(overfitting_explorer(x[::2], y[::2], x[1::2], y[1::2]))
