def the_control_is_empty(control, few, lost):
    """The shuffled network's map is empty"""
    v = few.labels == "V"
    assert abs(control[v].mean(axis=0)).max() < lost[v].mean(axis=0).max() / 3


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def narrow_wavelets_raise_false_alarms(knobs):
    """With only narrow wavelets most V beats are still found"""
    right = _curve(knobs, "+P")[["S", "V"]]
    assert _curve(knobs).loc[2, "V"] > 85
    assert (right.loc[2] < right.loc[64]).all()


def v_is_known_by_its_qrs_and_s_by_what_came_before(few, lost):
    """For V, the network loses most at the QRS complex"""
    assert 160 <= lost[few.labels == "V"].mean(axis=0).argmax() < 200
    assert lost[few.labels == "S"].mean(axis=0).argmax() < 160


def s_falls_furthest(shown):
    """All three fall on new patients, and S falls furthest"""
    same, new = shown.to_numpy().reshape(2, 3, 3)
    assert same.min() > 80
    assert ((same - new).argmax(axis=1) == 1).all()
