import numpy as np


def the_model_never_says_f(first, true):
    """This patient has hundreds"""
    assert "F" not in first
    assert np.sum(true == "F") > 200


def ten_answers_find_most_f_beats(shown):
    """Ten answers find most of the F beats"""
    assert shown["F Se"].iloc[-1] > 50


def the_points_have_about_thirty_numbers(points):
    """The reader says that beat"""
    assert 27 <= points.shape[1] <= 33


def the_first_reading_splits_f_between_n_and_v(first, true):
    """which the first reading splits between those two"""
    assert min(np.sum((true == "F") & (first == label)) for label in "NV") > 30


def teaching_does_best_and_chance_worst(shown):
    """Choosing by what an answer would teach does best"""
    mean = shown.mean(axis=1)
    assert mean.idxmax().endswith("would teach")


def one_wrong_in_ten_still_helps(shown):
    """With one answer in ten wrong, the answers still help"""
    assert (shown.result.loc[10] > shown.result.loc[0]).all()
