import numpy as np

from ecgkit.evaluation import reliability
from ecgkit.workbench import difference, trade_off, verdict


def shape_alone_is_poor(shape):
    """This is worse than always-N, whose mean F1 is about 32"""
    assert shape.table()["F1"].mean() < 31 < shape.confusion.baseline().f1.mean() < 33


def each_step_raises_the_mean(shown):
    """Each step raises the mean F1: timing by a lot, and oddness by a few points"""
    timing, oddness = shown["mean"].diff().iloc[1:]
    assert timing > 20
    assert 2 < oddness < 10


def patients_alone_certify_luck(shown):
    """Some of these intervals for V's sensitivity miss zero"""
    assert ((shown["Se low"] > 0) | (shown["Se high"] < 0)).any()


def the_interval_by_hand_agrees_and_holds_zero(by_hand, of_patients, of_seeds, timed, odd):
    """most samples still favour oddness, but the interval contains zero"""
    said = verdict(timed, odd)
    ends = map(float, said.split("95%: ")[1].split(")")[0].split(" to "))
    assert all(abs(ours - theirs) < 1.5 for ours, theirs in zip(by_hand, ends, strict=True))
    assert said.startswith("No clear difference")
    assert ((of_patients + of_seeds) > 0).mean() > 0.8
    assert np.percentile(of_patients, 2.5) > 0


def three_patients_hold_most_errors(odd):
    """Three of the 22 patients hold most of the errors"""
    errors = odd.patients()["errors"]
    assert errors.head(3).sum() > errors.sum() / 2


def no_threshold_saves_s_and_the_scores_overstate(odd):
    """No threshold makes S good"""
    curve = trade_off(odd, "S")
    assert curve[["Se", "+P"]].min(axis=1).max() < 40
    for column, label in ((1, "S"), (2, "V")):
        bins = reliability(odd.scores[:, column], odd.labels == label).query("said > 0.1")
        assert (bins["true"] < bins["said"]).all()


def both_ideas_help_on_ds2(final, timed, odd):
    """both ideas clearly help, and oddness by far more than in DS1"""
    assert all("is better" in verdict(*pair) for pair in (final[:2], final[1:]))
    assert difference(*final[1:])["F1"].mean() > 2 * difference(timed, odd)["F1"].mean()
    assert final[2].table().loc["V", "Se"] > 90
    assert 68 < final[2].table().loc["V", "+P"] < 80
    fall = timed.table()["F1"].mean() - final[1].table()["F1"].mean()
    assert fall > final[2].table()["F1"].mean() - odd.table()["F1"].mean()
    assert final[2].table().loc["S", "F1"] < 40


def timing_helps_a_strong_baseline_less(shape, timed, waveform, with_timing):
    """Timing still clearly helps, but by about a third as much"""
    assert "is better" in verdict(waveform, with_timing)
    share = difference(waveform, with_timing)["F1"].mean() / difference(shape, timed)["F1"].mean()
    assert 0.25 < share < 0.45
