import numpy as np


def the_model_finds_the_v_beats(shown):
    """The model is better than always-N, because it finds the V beats"""
    assert shown.loc["accuracy", "ecgkit"] > shown.loc["accuracy", "always N"] + 20
    assert shown.loc["V Se", "ecgkit"] > 95


def unit_and_polarity_change_nothing(readings):
    """Neither the unit nor the polarity (which way up the signal is) matters"""
    for name in ("as raw counts", "upside down"):
        assert readings[name].beats["label"].equals(readings["as it is"].beats["label"])
    assert readings["30 s missing"].warnings


def half_the_rate_goes_unnoticed(table, readings):
    """Its warnings speak of noise and of wide beats, and nothing points to the rate"""
    assert table.loc["rate given as 180", "heart rate"] < 60
    assert table.loc["rate given as 180", "V"] < table.loc["as it is", "V"]
    on_noise, on_width = readings["rate given as 180"].warnings
    assert "noisy" in on_noise
    assert "wide" in on_width
    assert "rate" not in on_noise + on_width
    assert table.loc["rate given as 1000", "warned"]
    found = table[["N", "S", "V"]].sum(axis=1)
    assert found["rate given as 1000"] < 0.8 * found["as it is"]


def v_lies_above_the_diagonal(points, said):
    """it lies above the diagonal, to the left"""
    before, after = points[said[1:-1] == "V"].to_numpy().T
    assert np.mean(after > before) > 0.9
