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


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def _moved(knobs, values):
    """Each class's sensitivity with these controls changed."""
    start = {name: knobs.controls[name].value for name in values}
    for name, value in values.items():
        knobs.controls[name].value = value
    found = knobs.result.now.confusion.sensitivity
    for name, value in start.items():
        knobs.controls[name].value = value
    return found


def three_features_are_too_few(knobs):
    """With 3 of them, most N beats are called abnormal"""
    assert _moved(knobs, {"selected_features": 3})["N"] < 50


def pretraining_moves_little(knobs):
    """Pretraining moves the sensitivities by only a few points"""
    assert (_curve(knobs).max() - _curve(knobs).min()).max() < 10
