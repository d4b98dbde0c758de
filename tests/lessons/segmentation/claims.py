def both_detectors_do_well(totals):
    """Both find about 99 beats in 100, and over 98 in 100 of their detections are real"""
    assert totals["Se"].round().eq(99).all()
    assert totals["+P"].gt(98).all()


def the_threshold_lets_flutter_in(shown):
    """The typical false peak is under a third as tall as a real beat"""
    share = shown["false peaks"] / shown["real beats"]
    assert share["peak"] < 1 / 3
    assert 0.4 < share["threshold"] < 0.6


def abnormal_beats_are_missed_more(share):
    """The detector misses the abnormal beats several times as often as the normal ones"""
    assert share[["S", "V"]].min() > 3 * share["N"]


def the_wide_window_holds_neighbours(percentages):
    """Altan's window holds a neighbour for about four in ten N beats"""
    assert 35 < percentages.loc["N", "altan"] < 45
    assert percentages.loc[["S", "V"], "altan"].round().min() >= 90


def the_forest_wins_except_in_flutter(shown):
    """together, the forest makes under half as many mistakes"""
    ten, flutter = shown.loc["the other ten"], shown.loc["record 207"]
    assert ten["forest"].sum() < ten["threshold"].sum() / 2
    assert flutter["forest", "false"] > flutter["threshold", "false"]


def the_network_is_harder_to_fool(shown):
    """The network finds the small beats"""

    def mistakes(**values):
        for name, value in values.items():
            shown.controls[name].value = value
        return [[*map(len, one)] for one in shown.result[1].values()]

    (missed, _), network = mistakes()
    assert missed > 5
    assert network == [0, 0]
    (_, false), network = mistakes(size=100, t_wave=4)
    assert false > 20
    assert network == [0, 0]
    (_, false), (_, invented) = mistakes(size=0, t_wave=0, hiss=1)
    assert false >= 3 > invented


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


def s_needs_the_time_before(knobs):
    """S beats need more of the time before R"""
    se = _curve(knobs)
    assert se.loc[50, "V"] > 80
    assert se.loc[250, "S"] > se.loc[50, "S"] + 10


def a_misplaced_peak_costs(knobs):
    """At 40 ms the sensitivities of S and V fall sharply"""
    exact, near, far = (_moved(knobs, {"peak_error_ms": ms}) for ms in (0, 10, 40))
    assert (exact - near).max() < 8
    assert (exact - far)[["S", "V"]].min() > 15


def new_patients_hide_s(knobs):
    """Nearly all S beats are now missed"""
    assert _moved(knobs, {"test on": "new"})["S"] < 12
