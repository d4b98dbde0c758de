import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ecgkit.lessons.denoising_autoencoder import (
    leak_explorer,
    noise_explorer,
    plot_curves,
    plot_denoised,
)
from ecgkit.systems.dae import Networks, load_split

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def trained():
    train, test = load_split()
    classifier = make_pipeline(LinearDiscriminantAnalysis()).fit(train.targets, train.labels)
    return *(Networks(FunctionTransformer(step), classifier) for step in (np.copy, np.sqrt)), test


def test_every_control_changes_the_picture_and_noise_costs_sensitivity(trained, move_every_control):
    plain, other, test = trained
    explorer = noise_explorer({"plain": plain, "other": other}, test)
    found = explorer.result.sensitivity["R"]
    assert found[0.25] > found[16] + 10
    move_every_control(explorer)


def test_the_leak_is_labelled(trained, move_every_control):
    explorer = leak_explorer(*trained)
    assert "LEAK" in explorer.status.value
    move_every_control(explorer)
    assert "LEAK" not in explorer.status.value


def test_plots_leave_out_a_class_without_beats(trained):
    chain, _, test = trained
    two = test[np.isin(test.labels, ["R", "N"])]
    assert [ax.get_title() for ax in plot_denoised(two, two.targets).axes] == ["R", "N"]
    assert len(plot_curves(chain, two).axes[0].lines) == 2


def test_the_beat_shown_is_as_noisy_as_most(trained):
    test = trained[-1]
    noisy = test[test.is_noisy & (test.labels == "R")]
    errors = np.sum((noisy.inputs - noisy.targets) ** 2, axis=1)
    shown, clean = (line.get_ydata() for line in plot_denoised(noisy).axes[0].lines)
    assert np.mean(errors < np.sum((shown - clean) ** 2)) == pytest.approx(0.5, abs=0.05)


def test_grey_means_no_leak_and_nothing_else(trained):
    fair, _, chosen, _ = leak_explorer(*trained).stage.scene.panels[1].marks
    assert len({fair.colour, *chosen.colour}) == 1 + len(chosen.x) == 6
