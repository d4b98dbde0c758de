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


def only_the_sodp_gains(gains):
    """The interval of the SODP features lies above zero"""
    assert gains["Pretraining"].low < 0 < min(gains["Pretraining"].high, gains["SODP"].low)
