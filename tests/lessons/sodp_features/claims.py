import pandas as pd


def patients_differ_more_than_classes(medians, quiet, train):
    """Patients differ far more than classes do"""
    by_class = pd.Series(quiet).groupby(train.labels).median()
    assert medians.max() - medians.min() > 2 * (by_class.max() - by_class.min())


def selection_loses_nothing(results):
    """The 93 selected features do at least as well as all 504"""
    assert results["93 selected"].accuracy >= results["all 504"].accuracy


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


def no_radius_helps(knobs):
    """The curves are nearly flat"""
    assert (_curve(knobs).max() - _curve(knobs).min()).max() < 6


def v_needs_the_ellipse(knobs):
    """V loses much of its sensitivity, and N gains some"""
    change = _moved(knobs, {"sodp": False}) - _moved(knobs, {})
    assert change["V"] < -10
    assert change["N"] > 0
