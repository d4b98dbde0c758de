def rare_classes_come_from_few(overview):
    """Two records hold over half of the S beats, and two hold about nine in ten of the F beats"""
    assert overview.loc["S", "% in richest two"] > 50
    assert 85 < overview.loc["F", "% in richest two"] < 95


def classes_are_unequal(overview):
    """More than four beats in five are N, and fewer than one in a hundred is F"""
    assert overview.loc["N", "% of all"] > 80
    assert overview.loc["F", "% of all"] < 1
