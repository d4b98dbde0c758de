import numpy as np


def f_is_two_patients(held_out):
    """Nearly all F beats come from records 208 and 213"""
    assert np.isin(held_out.records[held_out.labels == "F"], ["208", "213"]).mean() > 0.85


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


def sparsity_costs_s(knobs):
    """A very sparse code finds fewer S beats"""
    lost = _curve(knobs).loc[0.5] - _curve(knobs).loc[0.02]
    assert lost["S"] > 5 > lost[["N", "V"]].abs().max()


def three_units_keep_only_v(knobs):
    """With a code of 3 units most V beats are still found"""
    se = _moved(knobs, {"code_size": 3})
    assert se["V"] > 70
    assert se["S"] < 15


def new_patients_hide_s(knobs):
    """On new patients the S beats are nearly all missed"""
    assert _moved(knobs, {"test on": "new"})["S"] < 12


def sparsity_is_what_costs(results, errors):
    """The plain autoencoder classifies about as well as PCA does"""
    f1 = {name: result.f1.mean() for name, result in results.items()}
    assert f1["30 sparse units, stacked"] + 2 < f1["30 plain units"] > f1["30 components"] - 4
    assert f1["30 sparse units, stacked"] < f1["30 components"]
    assert errors["PCA"] < errors["plain"] < errors["sparse"] / 4  # These are squared errors.


def the_codes_find_most_beats(predicted, held_out):
    """enough to find most beats of every class"""
    assert min(np.mean(predicted[held_out.labels == one] == one) for one in "NSVFQ") > 0.5
