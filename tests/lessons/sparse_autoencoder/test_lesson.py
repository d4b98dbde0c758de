import pytest

from ecgkit._compat.explorers.sparse_autoencoder import autoencoder_explorer
from ecgkit.beats import load_beats, random_split

pytestmark = pytest.mark.slow


def test_each_control_retrains_the_autoencoder(move_every_control):
    widget = autoencoder_explorer(*random_split(load_beats([208, 209], filter="baseline")[::3]))
    move_every_control(widget, sparsity=0.02, depth=1, code=10)
    sparse = widget.result.codes
    assert sparse.shape[1] == 10
    widget.controls["sparsity"].value = 0.5
    widget.button.click()
    assert widget.result.codes.mean() > sparse.mean() + 0.1
