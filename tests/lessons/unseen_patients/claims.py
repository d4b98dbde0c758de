import numpy as np


def two_numbers_part_the_classes(timing, likeness, labels):
    """S beats look usual and come early"""
    assert abs(np.median(timing[labels == "N"])) < 0.02
    assert np.median(timing[labels == "S"]) < -0.1
    assert np.median(likeness[labels != "V"]) > 0.95
    assert np.median(likeness[labels == "S"]) > 0.9


def fibrillation_leaves_nothing_steady(early, fibrillating):
    """We used labels for that picture"""
    steady, irregular = (
        np.percentile(np.abs(np.diff(np.log(beats.rr[:300]))), 25)
        for beats, _ in (early, fibrillating)
    )
    assert irregular > 4 * steady


def own_beats_bring_the_largest_gain(shown):
    """The patient's own beats bring the largest gain"""
    gains = shown[["S F1", "V F1"]].diff()
    assert gains.iloc[1].min() > 15
    assert gains.iloc[2:].abs().max(axis=None) < 8


def the_interval_for_s_is_wide(shown):
    """The interval for S is tens of points wide"""
    assert shown.loc["S", "F1 high"] - shown.loc["S", "F1 low"] > 20


def s_is_not_solved(shown):
    """about half of its S calls are false alarms"""
    assert 40 < shown.loc["without 232", "S +P"] < 60
    assert shown.loc["232 alone", "S Se"] < 50
    assert shown.loc["DS2", "S F1"] < 65
    assert shown.loc["DS2", "V F1"] > 95


def the_finder_sees_none_in_half_of_fibrillation(early, fibrillating):
    """In fibrillation it finds none about half of the time"""
    from ecgkit.features.finders.p_waves import find_p_waves

    assert 0.35 < find_p_waves(fibrillating[0].waves[:300])[:, -1].mean() < 0.65
    assert find_p_waves(early[0].waves)[:, -1].mean() < 0.2


def the_temperature_leaves_s_too_sure(lines, is_true):
    """The temperature brings V close, and S only closer"""
    from ecgkit.evaluation.calibration import calibration_error

    before, after = (
        [calibration_error(p[:, n], is_true[:, n]) for n in (1, 2)] for p in lines.values()
    )
    assert after[1] < 6 < after[0] < before[0]


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def s_needs_retiming(knobs):
    """Without it, S loses much of its F1"""
    without, full = _curve(knobs, "F1")["S"]
    assert without < full - 15
