import numpy as np
import pytest
from sklearn.pipeline import make_pipeline

from ecgkit.beats import load_beats, subsample
from ecgkit.lessons.recurrent_networks import context_explorer, plot_occlusion, plot_subbands
from ecgkit.systems import get_system

pytestmark = pytest.mark.slow


def test_hiding_the_end_leaves_the_early_forward_states_alone(move_every_control):
    beats = subsample(load_beats("119", window=(140, 140), filter="baseline"), 100)
    system = get_system("wavelet-blstm", hidden=4, layers=1).fit(beats)
    model = make_pipeline(system.features_, system.classifier_)
    explorer = context_explorer(model, beats)
    move_every_control(explorer, before=200, after=300)  # The transform wraps around the end.
    whole = explorer.result
    explorer.controls["after"].value = 0
    cut = explorer.result
    assert not cut.seen[141:].any()
    assert np.array_equal(cut.forward[:15], whole.forward[:15])
    assert not np.array_equal(cut.backward[:15], whole.backward[:15])


def test_each_drop_is_drawn_over_its_own_stretch():
    beats = subsample(load_beats("119", window=(140, 140)), 3)
    drops = np.outer([0, 0.4], beats.labels == "V")
    normal, ventricular = plot_occlusion(beats, np.array([0, 140]), 20, drops).axes[:2]
    time, points = ventricular.collections[0].get_paths()[0].vertices.T
    assert np.allclose(np.unique(time[np.isclose(points, 40)]), beats.time[140:160])
    assert not normal.collections[0].get_paths()[0].vertices[:, 1].any()


def test_subbands_of_a_single_class_are_drawn():
    beats = load_beats("119")
    assert len(plot_subbands(beats[beats.labels == "N"]).axes) == 5
