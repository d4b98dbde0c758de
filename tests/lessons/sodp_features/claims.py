import pandas as pd


def patients_differ_more_than_classes(medians, quiet, train):
    """Patients differ far more than classes do"""
    by_class = pd.Series(quiet).groupby(train.labels).median()
    assert medians.max() - medians.min() > 2 * (by_class.max() - by_class.min())


def selection_loses_nothing(results):
    """The 93 selected features do at least as well as all 504"""
    assert results["93 selected"].accuracy >= results["all 504"].accuracy
