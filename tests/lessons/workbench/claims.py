from ecgkit.workbench import difference


def shape_alone_is_poor(shape):
    """three numbers of shape do not carry over to new patients"""
    assert shape.confusion.mean_sensitivity < 40


def rhythm_helps_all_but_s(shown):
    """Rhythm helps N and V greatly, though it finds no more S beats"""
    assert shown.loc["+ rhythm", "S Se"] < shown.loc["shape", "S Se"] + 2
    mean_se = shown["mean Se"]
    assert mean_se["shape"] + 25 < mean_se["+ rhythm"] < mean_se["+ oddness"]
    assert abs(shown.loc["+ oddness", "accuracy"] - shown.loc["always N", "accuracy"]) < 2


def the_gain_for_s_is_clear(timed, odd):
    """Where a line stays clear of zero, as for the sensitivity to S"""
    assert difference(timed, odd).loc["S", "Se low"] > 0
    assert 0 < difference(timed, odd).loc["V", "Se low"] < 3


def v_is_found_and_s_is_not(shown):
    """V is found well. S stays hard"""
    assert shown.loc["V", "Se"] > 90
    assert shown.loc["S", "F1"] < 40
