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


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def the_ratio_trades(knobs):
    """As the SMOTE ratio rises, S gains sensitivity and loses positive predictivity"""
    se, right = _curve(knobs)["S"], _curve(knobs, "+P")["S"]
    assert se[1] > se[0] + 3
    assert right[1] < right[0] - 10


def every_cure_trades(shown):
    """All the cures make the same kind of trade"""
    change = shown.drop("nothing") - shown.loc["nothing"]
    assert change["S Se"].min() > 0 > change["S +P"].max()
    assert change["mean F1"].max() < 1.5
    assert abs(change.loc["SMOTE", "mean F1"] - change.loc["moved half as far", "mean F1"]) < 3
