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
