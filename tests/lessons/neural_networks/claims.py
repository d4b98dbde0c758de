def long_training_overfits(shown):
    """most of its alarms are false, and its accuracy falls far below always-N"""
    assert shown.loc["30 epochs", "accuracy"] < shown.loc["always N", "accuracy"] - 5
    assert shown.loc["30 epochs", "V +P"] < 50


def early_stopping_finds_v(shown):
    """the network finds about half of the V beats, and most of its alarms are right"""
    assert 35 < shown.loc["stopped early", "V Se"] < 65
    assert shown.loc["stopped early", "V +P"] > 50


def the_library_agrees(w, library):
    """The logistic regression of scikit-learn finds nearly the same weights"""
    assert abs(w - library.coef_[0]).max() < 0.1
