import numpy as np
import pytest

from ecgkit._runtime.progress import watch_epochs
from ecgkit.models import RBM, StackedSparseAutoencoder
from ecgkit.views import watch_training
from ecgkit.views.training import training_scene

X = np.random.default_rng(0).random((64, 12), dtype=np.float32)


def scenes_of(model):
    scenes = []
    with watch_epochs(lambda epoch: scenes.append(training_scene(epoch))):
        model.fit(X)
    return scenes


def test_the_last_picture_is_the_fitted_machine():
    rbm = RBM(5, epochs=3, random_state=0)
    scenes = scenes_of(rbm)
    loss, weights, rebuilt = scenes[-1].panels
    assert len(scenes) == 3
    assert list(loss.marks[0].y) == rbm.history_
    np.testing.assert_array_equal(weights.marks[0].image, rbm.weights_.T)
    np.testing.assert_allclose(rebuilt.marks[1].y, rbm.inverse_transform(rbm.transform(X[:1]))[0])
    assert not np.array_equal(scenes[0].panels[1].marks[0].image, rbm.weights_.T)


def test_watching_changes_nothing_and_shows_the_autoencoders_own_copy():
    watched, plain = (StackedSparseAutoencoder((4,), epochs=3, random_state=0) for _ in range(2))
    wanted, got = (line.y for line in scenes_of(watched)[-1].panels[2].marks)
    # It trains on centred and rescaled inputs.
    rebuilt = X.mean(axis=0) + got * (X[0] - X.mean(axis=0)) / wanted
    np.testing.assert_array_equal(watched.transform(X), plain.fit(X).transform(X))
    np.testing.assert_allclose(rebuilt, plain.inverse_transform(plain.transform(X[:1]))[0], 1e-3)


def test_a_stop_ends_the_cell_with_one_line():
    with pytest.raises(KeyboardInterrupt) as stopped, watch_training():
        raise KeyboardInterrupt
    [line] = stopped.value._render_traceback_()
    assert "Run the cell again" in line
