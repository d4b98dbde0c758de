from ecgkit.beats import load_beats, random_split
from ecgkit.views.lesson05 import autoencoder_explorer


def test_each_control_retrains_the_autoencoder(move_every_control):
    widget = autoencoder_explorer(*random_split(load_beats([208, 209], filter="baseline")[::3]))
    before = widget.result.codes
    move_every_control(widget, sparsity=0.02, depth=1, code=10)
    assert widget.result.codes.shape[1] == 10
    assert widget.result.codes.mean() < before.mean() / 2
