def sodp_gains_more(accuracy):
    """The SODP features gain more than pretraining does"""
    assert accuracy["dbn-waveform"].mean() < accuracy["no-pretraining"].mean()


def pretraining_is_too_small_to_show(accuracy):
    """Whatever pretraining does here is too small to show"""
    gain = (accuracy["dbn-sodp"] - accuracy["no-pretraining"]).mean()
    assert abs(gain) < 2 * accuracy[["dbn-sodp", "no-pretraining"]].std().max()
