import numpy as np
import pandas as pd


def f_is_two_patients(held_out):
    """Nearly all F beats come from records 208 and 213"""
    assert np.isin(held_out.records[held_out.labels == "F"], ["208", "213"]).mean() > 0.85


def pca_wins(results, pca_error, typical_error, rebuilt):
    """PCA beats them on both counts"""
    assert results["30 components"].accuracy > results["30 codes"].accuracy
    assert 2 * pca_error < typical_error(rebuilt)


def codes_trail_the_samples(shown):
    """the codes are far above always-N, and a little behind the samples"""
    accuracy = shown["accuracy"]
    assert accuracy["always N"] + 8 < accuracy["30 codes"] < accuracy["280 samples"]


def the_widget_shows_what_the_prose_says(shown):
    """Sparsity and exactness pull against each other"""

    def errors(**changed):
        seen = shown._compute(**{"sparsity": 0.05, "depth": 2, "code": 30} | changed)
        wrong = pd.Series(((seen.beats.x - seen.reconstructions) ** 2).mean(axis=1))
        return wrong.groupby(seen.beats.labels).mean(), np.mean(seen.codes < 0.05)

    usual, _ = errors()
    assert (errors(code=2)[0] - usual).idxmax() == "V"
    assert errors(depth=1)[0].mean() < usual.mean() < errors(depth=3)[0].mean()
    dense, off = errors(sparsity=0.5)
    assert dense.mean() < usual.mean()
    assert off < 0.15
