import numpy as np
import pytest

from ecgkit.beats import load_beats
from ecgkit.features import ellipse, sodp
from ecgkit.lessons.sodp_features import sodp_explorer

pytestmark = pytest.mark.slow


def test_every_control_changes_the_picture_and_noise_widens_the_ellipse(move_every_control):
    explorer = sodp_explorer(load_beats("208", window="altan", filter="baseline", scaling="minmax"))
    move_every_control(explorer, sample=498, noise=0.04)
    noisy = explorer.result.beat
    explorer.controls["noise"].value = 0
    assert ellipse(*sodp(noisy)).sd2 > 2 * ellipse(*sodp(explorer.result.beat)).sd2
    assert f"Y {np.diff(explorer.result.beat)[-1]:.3f}" in explorer.status.value
