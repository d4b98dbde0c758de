import numpy as np


def f_is_two_patients(held_out):
    """Nearly all F beats come from records 208 and 213"""
    assert np.isin(held_out.records[held_out.labels == "F"], ["208", "213"]).mean() > 0.85


def pca_wins(results, pca_error, typical_error, rebuilt):
    """PCA beats them on both counts"""
    assert results["30 components"].accuracy > results["30 codes"].accuracy
    assert 2 * pca_error < typical_error(rebuilt)


def codes_trail_the_samples(shown):
    """The codes are far above always-N, and a little behind the samples"""
    accuracy = shown["accuracy"]
    assert accuracy["always N"] + 8 < accuracy["30 codes"] < accuracy["280 samples"]
