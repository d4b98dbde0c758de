import numpy as np
import pytest

from ecgkit.beats import load_beats
from ecgkit.lessons.convolutional_networks import (
    recurrence_explorer,
    sample_beats,
    scalogram_explorer,
)

pytestmark = pytest.mark.slow


def test_every_cut_samples_the_same_beats():
    plain, filtered = (sample_beats(("208", "209"), 5, filter=f) for f in ("none", "baseline"))
    assert np.array_equal(plain.samples, filtered.samples)
    assert set(plain.labels) == {"N", "S", "V"}
    assert plain.counts()["N"] == 10


def test_hum_reaches_only_the_small_scales(move_every_control):
    explorer = scalogram_explorer(load_beats("208", filter="baseline"))
    clean = explorer.result.image
    explorer.controls["fault"].value = "60 Hz hum"
    change = np.abs(explorer.result.image - clean)[:, 100:180].max(axis=1)
    assert change[0] > 5 * change[explorer.result.scales > 4].max()
    move_every_control(explorer)
    assert "from 22.5 Hz down to 0.7 Hz" in explorer.status.value


def test_the_embedding_sets_what_a_state_spans(move_every_control):
    explorer = recurrence_explorer(load_beats("208", window=(360, 360)))
    move_every_control(explorer, dimension=8, delay=48, size=128)
    assert explorer.result.image.shape == (128, 128)
    assert "A state spans 933 ms, and a pixel 8 ms" in explorer.status.value
    explorer.controls["dimension"].value = 1
    assert "A state spans 0 ms" in explorer.status.value
