import numpy as np


def half_is_left_at_the_cut_offs(frequencies, kept):
    """At the two cut-offs (dotted) half the amplitude is left"""
    assert np.allclose(np.interp([0.5, 40], frequencies, kept), 0.5, atol=0.05)


def wavelets_shorten_the_tips(level, denoised):
    """They are shorter, because the large coefficients shrank too"""
    tips = np.abs(level) > np.percentile(np.abs(level), 99)
    assert np.abs(denoised[tips]).mean() < 0.97 * np.abs(level[tips]).mean()


def medians_halve_the_st_shift(shown):
    """They also halve this patient's ST shift"""
    medians = shown.loc["two medians"]
    assert 0.4 < medians["ST level (mV)"] / shown.loc["none", "ST level (mV)"] < 0.6
    assert medians["wander left (%)"] < 25 < 95 < medians["white noise left (%)"]


def the_wide_band_costs_little(shown):
    """It keeps the ST level and nearly all of the R height"""
    kept = shown.loc["band-pass 0.5 to 40 Hz"] / shown.loc["none"]
    assert kept[["R height (mV)", "ST level (mV)"]].between(0.9, 1.1).all()
    assert kept[["wander left (%)", "white noise left (%)"]].max() < 0.5


def a_low_top_costs_height(shown):
    """over a third of the R height with it"""
    height = shown["R height (mV)"]
    assert height["band-pass 0.5 to 15 Hz"] < 2 / 3 * height["none"]


def a_high_bottom_invents_an_illness(shown):
    """turns a low ST level into a raised one"""
    st = shown["ST level (mV)"]
    assert st["none"] < -0.1 < 0.1 < st["band-pass 5 to 40 Hz"]


def normal_beats_differ_in_height(typical):
    """the tallest is over three times the shortest"""
    assert typical.max() >= 3 * typical.min()


def each_patient_has_a_rule_for_height(shown):
    """height alone tells V from N in record 119"""
    assert shown.loc["none", "record 223"] < 50 < shown.loc["none", "record 203"]
    assert shown.loc["none", "record 119"] == 100
    assert shown.loc["minmax"].eq(50).all()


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


def only_a_low_cut_off_costs(knobs):
    """Removing everything above 40 Hz costs almost nothing"""
    se = _curve(knobs)
    assert (se.loc[180] - se.loc[40]).max() < 2
    assert (se.loc[180] - se.loc[3])[["S", "V"]].min() > 15


def s_needs_the_slow_waves(knobs):
    """The slow P and T waves go, and S suffers most"""
    assert (_moved(knobs, {}) - _moved(knobs, {"low_hz": 10})).idxmax() == "S"
