def low_packets_hold_the_energy(energy):
    """Nearly all of it lies in the lowest four packets"""
    assert energy[:4].sum() > 0.98 * energy.sum()


def all_do_well_on_known_patients(shown):
    """All four beat always-N and find most beats of every class"""
    systems = shown.drop("always N")
    assert systems["accuracy"].min() > shown.loc["always N", "accuracy"]
    assert systems[["N Se", "S Se", "V Se"]].min(axis=None) > 75


def none_beats_always_n(shown):
    """In this small run, none beats always-N on accuracy"""
    assert shown["accuracy"].idxmax() == "always N"
    assert shown["accuracy"].idxmin() == "tqwt-svm"


def only_the_ensemble_keeps_s(shown):
    """keeps most of them, and even its S calls are mostly wrong"""
    systems = shown.drop("always N")
    assert systems["V Se"].min() > 90
    assert systems["S Se"].drop("svm-ensemble").max() < 25
    assert systems.loc["svm-ensemble", "S +P"] < 50 < systems.loc["svm-ensemble", "S Se"]


def the_ensemble_times_s_and_the_forest_looks(losses):
    """The ensemble finds S beats by their timing, and V beats by their shape"""
    ensemble, forest = losses["svm-ensemble"], losses["rf-fusion"]
    assert ensemble["S"].idxmax() == "intervals" != ensemble["V"].idxmax()
    assert forest.loc["packets", "S"] > forest.loc["RR before", "S"] > 5


def the_window_holds_the_rhythm(by_time):
    """there is a second peak about half a second before R"""
    lost = by_time.sum(axis=1).rename(float)
    assert -0.1 < lost.idxmax() < 0.3
    assert -0.7 < lost[lost.index < -0.1].idxmax() < -0.4


def timing_passes_and_averaging_overshoots(forest_ladder, svm_ladder):
    """The SVM passes its paper, and the forest draws level"""
    for ladder in (forest_ladder, svm_ladder):
        paper, honest = ladder.loc["Published", "test"], ladder[ladder["path"] == "improved"]
        assert "RR ratios" in honest["gain"].idxmax()
        assert honest.loc[honest["gain"].idxmax(), "test"] > paper - 0.05 > ladder["test"].iloc[0]
        assert ladder["test"][ladder["path"] == "reason"].iloc[-1] > paper + 0.4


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


def only_q_1_differs(knobs):
    """From Q = 2 up the curves are flat"""
    se = _curve(knobs)
    assert (se.loc[2:].max() - se.loc[2:].min()).max() < 3 < se.loc[3, "S"] - se.loc[1, "S"]


def a_small_c_misses_s(knobs):
    """At 0.01 the boundary is too smooth, and most S beats are missed"""
    assert _moved(knobs, {"C": 0.01})["S"] < 50
