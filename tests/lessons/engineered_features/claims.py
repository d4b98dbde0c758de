def low_packets_hold_the_energy(energy):
    """Nearly all of it lies in the lowest four packets"""
    assert energy[:4].sum() > 0.98 * energy.sum()


def all_do_well_on_known_patients(shown):
    """All four beat always-N and find most beats of every class"""
    systems = shown.drop("always N")
    assert systems["accuracy"].min() > shown.loc["always N", "accuracy"]
    assert systems[["N Se", "S Se", "V Se"]].min(axis=None) > 75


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


def none_clearly_beats_always_n(shown):
    """all four are less accurate than always-N"""
    assert shown["accuracy"].idxmax() == "always N"


def shape_alone_loses_s(shown):
    """The two systems that see only shape lose nearly all the S beats"""
    assert shown["V Se"].drop("always N").min() > 75
    assert shown.loc[["tqwt-svm", "ica-mlp"], "S Se"].max() < 25
    assert shown["S Se"].idxmax() == "svm-ensemble"


def the_forest_knows_s_by_its_shape(losses):
    """for S it leans more on shape"""
    assert losses.loc["packets", "S"] > losses.loc["intervals", "S"] > 5


def the_window_holds_the_next_beat(known, agreement):
    """holds the next beat for about three S beats in ten"""
    assert 0.25 < (known.rr[known.labels == "S", 1] < 0.45).mean() < 0.35
    assert agreement > 0.95
