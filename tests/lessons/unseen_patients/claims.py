import numpy as np


def the_interval_for_s_is_wide(shown):
    """The interval for S is tens of points wide"""
    assert shown.loc["S", "F1 high"] - shown.loc["S", "F1 low"] > 20


def s_is_not_solved(shown):
    """about two thirds of its S calls are false alarms"""
    assert 27 < shown.loc["without 232", "S +P"] < 40
    assert shown.loc["without 232", "S Se"] < 50
    assert 73 < shown.loc["DS2", "S F1"] < 85 < shown.loc["232 alone", "S F1"]
    assert shown.loc["DS2", "V F1"] > 95


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def s_needs_retiming(knobs):
    """Without it, S loses much of its F1"""
    without, full = _curve(knobs, "F1")["S"]
    assert without < full - 15


def two_numbers_part_the_classes(earliness, likeness, labels):
    """S beats look usual and come early"""
    assert abs(np.median(earliness[labels == "N"])) < 0.02
    assert np.median(earliness[labels == "S"]) < -0.1
    assert np.median(likeness[labels == "S"]) > max(0.9, np.median(likeness[labels == "V"]))


def fibrillation_leaves_nothing_steady(irregularity, recordings):
    """Fibrillation leaves nothing steady"""
    steady, irregular = (irregularity(*recordings[name][:2]) for name in ("209", "201"))
    assert np.median(irregular[:300]) > 3 * np.median(steady[800:1100])


def the_template_brings_the_largest_gain(shown):
    """The template brings the largest gain"""
    alone, raw, template, irregular, augmented = (row for _, row in shown.iterrows())
    assert raw["mean"] < alone["mean"] + 5 < template["mean"] - 8
    assert 1 < irregular["mean"] - template["mean"] < 6
    assert augmented["S"] > irregular["S"] + 2
    assert augmented["V"] < irregular["V"]
    assert abs(augmented["mean"] - irregular["mean"]) < 3


def a_run_starts_abruptly(run, exercise):
    """Both reach about the same short intervals"""
    assert abs(np.percentile(run, 10) - np.percentile(exercise, 10)) < 0.08
    steps = [-np.diff(np.log(rr)).min() for rr in (run, exercise)]
    assert steps[0] > 0.3 > 2 * steps[1]
