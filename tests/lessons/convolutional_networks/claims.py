def a_flat_line_is_not_neutral(cnn, flat):
    """It gives a flat line a large chance of being V"""
    assert cnn.predict_proba(flat)[0, list(cnn.classes_).index("V")] > 0.2


def the_control_is_empty(control, few, lost):
    """The shuffled network's map is empty"""
    v = few.labels == "V"
    assert abs(control[v].mean(axis=0)).max() < lost[v].mean(axis=0).max() / 3


def v_is_known_by_its_qrs(few, lost):
    """For V, both networks lose most at the QRS complex"""
    assert 80 <= lost[few.labels == "V"].mean(axis=0).argmax() < 120


def s_needs_timing(same, blind):
    """S loses over a third of its sensitivity, and V little"""
    kept = blind.sensitivity / same["cwt-cnn"].sensitivity
    assert kept["S"] < 2 / 3
    assert kept["V"] > 0.9


def accuracy_rises_and_s_falls(ladder):
    """its S F1 is less than half of what it was"""
    honest, reasons = (ladder[ladder["path"] == path] for path in ("improved", "reason"))
    assert honest["S F1"].iloc[-1] < ladder["S F1"].iloc[0] / 2
    assert round(honest["gain"].iloc[0]) == round(reasons["gain"].iloc[-1]) == 4
    assert honest["test"].iloc[-1] < ladder.loc["Published, as plain accuracy", "test"]
    assert reasons["test"].iloc[-1] < ladder.loc["Published", "test"]


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def narrow_wavelets_raise_false_alarms(knobs):
    """With only narrow wavelets most V beats are still found"""
    right = _curve(knobs, "+P")[["S", "V"]]
    assert _curve(knobs).loc[2, "V"] > 85
    assert (right.loc[2] < right.loc[64]).all()
