import numpy as np


def the_model_finds_no_f(first, true):
    """This patient has hundreds"""
    assert "F" not in first[true == "F"]
    assert np.sum(true == "F") > 200


def ten_answers_find_most_f_beats(shown):
    """Ten answers find most of the F beats"""
    _, before, after = (shown[name] for name in shown)
    assert after["F Se"] > 50
    assert 2 < before["V Se"] - after["V Se"] < 8


def the_points_have_about_thirty_numbers(points):
    """The reader says that beat"""
    assert 27 <= points.shape[1] <= 33


def most_f_beats_are_called_n(first, true):
    """the first reading calls most of that bridge N"""
    assert np.mean(first[true == "F"] == "N") > 0.5


def chance_does_less_and_the_two_rules_are_level(shown):
    """Ten random questions hardly help S"""
    none, chance, doubt, teaching = shown[["S F1", "F F1"]].to_numpy()
    assert (chance - none < (np.minimum(doubt, teaching) - none) / 2).all()
    assert chance[0] - none[0] < 5
    assert np.abs(doubt - teaching).max() < 3


def one_wrong_in_ten_still_helps(shown, curves):
    """With one answer in ten wrong, ten answers still help"""
    assert (shown.result.loc[10] > shown.result.loc[0])[["S", "F"]].all()
    right = curves["by what it would teach"]
    assert shown.result.loc[10, ["S", "F"]].sum() < right.loc[10, ["S", "F"]].sum()
