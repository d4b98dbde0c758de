def smote_trades(table):
    """SMOTE raises their sensitivity and lowers their positive predictivity"""
    change = table.loc["mlp-smote"] - table.loc["mlp"]
    assert change[["S Se", "F Se"]].mean() > 0 > change[["S +P", "F +P"]].max()


def decomposition_gains_less_than_published(table):
    """both strategies gain less here than in the paper"""
    gains = table.loc[["oaa", "oao"]] - table.loc["mlp"]
    assert (gains["accuracy"] < gains["published"]).all()


def new_patients_are_hard(table):
    """Even the best rows are about level with always-N in accuracy"""
    assert abs(table["accuracy"].drop("always N").max() - table.loc["always N", "accuracy"]) < 3


def each_step_has_its_own_gain(steps):
    """Timing helps S, and needs no test labels"""
    plain, timed, leaky = steps.values()
    assert timed.f1["S"] > plain.f1["S"] + 3
    assert leaky.accuracy < plain.accuracy
    assert leaky.sensitivity["F"] > plain.sensitivity["F"] + 2


def only_a_gross_leak_passes(same):
    """The honest steps end a tenth of a point short of the paper"""
    paper = same.loc["Published", "test"]
    assert 0.05 < paper - same["test"][same["path"] == "improved"].iloc[-1] < 0.15
    assert (same["test"][same["path"] == "reason"] > paper).tolist() == [False, False, True]


def honest_steps_beat_the_leaks(new):
    """the honest steps gain more than all the leaks together, and pass the paper"""
    honest, leaks = (new[new["path"] == path] for path in ("improved", "reason"))
    assert honest["test"].iloc[-1] > new.loc["Published", "test"] > leaks["test"].iloc[-1]
    assert honest["gain"].argmax() == 0
    assert honest["S Se"].iloc[0] < 2 < honest["S Se"].iloc[2] < honest["S Se"].iloc[1] < 50


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def the_ratio_trades(knobs):
    """As the SMOTE ratio rises, S gains sensitivity and loses positive predictivity"""
    se, right = _curve(knobs)["S"], _curve(knobs, "+P")["S"]
    assert se[1] > se[0] + 3
    assert right[1] < right[0] - 10
