def n_is_the_control(probe, lost):
    """its patch is another normal beat, so it loses almost nothing"""
    assert lost[probe.labels == "N"].mean(axis=0).max() < 0.1


def the_others_hang_on_one_stretch(probe, lost):
    """With a normal one in its place, they lose much of their probability"""
    for label in set(probe.labels) - {"N"}:
        assert lost[probe.labels == label].mean(axis=0).max() > 0.3, label


def nine_strips_in_ten_are_right(rhythms):
    """About nine strips in ten are right"""
    assert 85 < rhythms.accuracy < 95


def the_small_blstm_trails_its_paper(shown):
    """ends about two points below the published figure"""
    row = shown.loc["wavelet-blstm"]
    assert 1 < row["published"] - row["accuracy"] < 3.5


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def v_needs_few_units(knobs):
    """Four units already find most V beats"""
    se = _curve(knobs)
    assert se.loc[4, "V"] > 75
    assert (se.loc[64] - se.loc[4])[["N", "S"]].mean() > 10


def the_gradient_vanishes(sizes):
    """by a factor of several hundred within one beat"""
    assert sizes[-1] < sizes[0] / 200
