def both_detectors_do_well(totals):
    """Both find about 99 beats in 100, and over 98 in 100 of their detections are real"""
    assert totals["Se"].round().eq(99).all()
    assert totals["+P"].gt(98).all()


def the_threshold_lets_flutter_in(shown):
    """The typical false peak is under a third as tall as a real beat"""
    share = shown["false peaks"] / shown["real beats"]
    assert share["hump"] < 1 / 3
    assert 0.4 < share["threshold"] < 0.6


def abnormal_beats_are_missed_more(share):
    """The detector misses the abnormal beats several times as often as the normal ones"""
    assert share[["S", "V"]].min() > 3 * share["N"]


def the_wide_window_holds_neighbours(percentages):
    """Altan's window holds a neighbour for about four in ten N beats"""
    assert 35 < percentages.loc["N", "altan"] < 45
    assert percentages.loc[["S", "V"], "altan"].round().min() >= 90
