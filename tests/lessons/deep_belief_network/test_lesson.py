import pytest

from ecgkit._compat.explorers.deep_belief_network import pretraining_explorer
from ecgkit.beats import load_beats, subsample

pytestmark = pytest.mark.slow


def test_every_control_changes_the_picture(move_every_control):
    beats = subsample(load_beats("208", window="altan", filter="baseline", scaling="minmax"), 60)
    explorer = pretraining_explorer(beats)
    assert explorer.result.beats + explorer.result.result.support.sum() == len(beats)
    move_every_control(explorer)
    explorer.controls["pretrain_epochs"].value = 0
    explorer.button.click()
    assert explorer.error is None
    assert explorer.result.network.rbms_ == []
