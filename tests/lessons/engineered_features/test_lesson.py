from itertools import product

import numpy as np
import pytest

from ecgkit.beats import load_beats
from ecgkit.lessons.engineered_features import q_explorer
from ecgkit.lessons.engineered_features.widgets import tune

pytestmark = pytest.mark.slow


def test_every_control_changes_the_picture(move_every_control):
    move_every_control(q_explorer(load_beats("208", window="nurmaini", filter="baseline")))


def test_the_parts_add_up_to_the_beat_and_a_higher_q_rings_longer():
    beat = load_beats("208", window="nurmaini", filter="baseline")[5]
    for q, redundancy in product((1, 1.5, 2, 3, 4, 6), (2, 3, 4, 6)):
        assert np.allclose(tune(beat, q, redundancy, 5).parts.sum(axis=0), beat.x[0])

    def duration(q):
        tuning = tune(beat, q, 3, 40)
        power = tuning.wavelets[tuning.level] ** 2
        return np.sqrt(np.cov(beat.time, aweights=power))

    assert duration(1) < duration(2) < duration(4)
