def evolution_solves_the_toy(history, last, guesses):
    """Both genetic searches find the pattern within 1,500 tries"""
    assert max(history) == last.best[-1] == 40
    assert guesses.max() < 35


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


def evolution_trades_n_for_s(knobs):
    """Evolution finds more S beats, and pays with N beats"""
    se = _curve(knobs)
    assert se.loc[30, "S"] > se.loc[1, "S"] + 10
    assert se.loc[30, "N"] < se.loc[1, "N"]
    assert (se.loc[100] - se.loc[30]).abs().max() < 5


def accuracy_gives_up_s(knobs):
    """Almost no S beat is found any more"""
    assert _moved(knobs, {"goal": "accuracy"})["S"] < 5


def rare_classes_get_low_thresholds(evolved):
    """the search gives the rare classes low thresholds"""
    assert max(0.001 ** evolved[6:]) < 0.001 ** evolved[5] / 2


def the_thresholds_bring_most(table):
    """most of that gain comes from the thresholds"""
    gain = table["mean Se"] - table.loc["plain voting", "mean Se"]
    assert gain["genetic"] > 15
    assert gain["plain voting, thresholds"] > 0.6 * gain["genetic"]
    assert table.loc["genetic", "accuracy"] < table.loc["always N", "accuracy"] + 1
    assert table.loc["genetic", "S +P"] < 50


def evolution_does_not_win(table):
    """Evolution gets fitter than random search, and yet does no better on DS2"""
    fit = table["mean Se in DS1"]
    assert fit["random search"] < fit["genetic"] < fit["stacking"]
    assert table.loc["genetic", "mean Se"] < table.loc["random search", "mean Se"] + 1
