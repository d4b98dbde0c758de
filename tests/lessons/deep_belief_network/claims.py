def sodp_gains_more(accuracy):
    """The SODP features gain more than pretraining does"""
    assert accuracy["dbn-waveform"].mean() < accuracy["no-pretraining"].mean()


def pretraining_is_too_small_to_show(accuracy):
    """Whatever pretraining does here is too small to show"""
    gain = (accuracy["dbn-sodp"] - accuracy["no-pretraining"]).mean()
    assert abs(gain) < 2 * accuracy[["dbn-sodp", "no-pretraining"]].std().max()


def timing_gains_most(ladder):
    """Among the honest steps, timing gains most"""
    honest = ladder[ladder["path"] == "improved"]
    assert "timing" in honest["gain"].idxmax()
    assert honest["gain"].iloc[-1] < 0 < honest["validation"].diff().iloc[-1]
    assert abs(honest["test"].iloc[-1] - ladder.loc["Published", "test"]) < 0.3


def the_draw_passes_the_paper(ladder):
    """its largest step is no leak"""
    largest = ladder.loc[ladder["gain"][ladder["path"] == "reason"].idxmax()]
    assert "first beats" in largest.name
    assert not largest["leak"]
    assert largest["test"] > ladder.loc["Published", "test"]
