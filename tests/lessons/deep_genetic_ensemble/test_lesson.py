import numpy as np
import pytest
from sklearn.model_selection import LeaveOneOut, cross_val_score
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.lessons.deep_genetic_ensemble import bands_explorer


def test_the_range_is_scored_by_leave_one_out(move_every_control):
    rng = np.random.default_rng(0)
    spectra, labels = rng.random((60, 37)), rng.choice(["N", "B", "AFIB"], 60)
    explorer = bands_explorer(spectra, labels)
    wanted = cross_val_score(KNeighborsClassifier(1), spectra[:, :9], labels, cv=LeaveOneOut())
    assert explorer.result.accuracy == pytest.approx(100 * wanted.mean())
    move_every_control(explorer, lowest=45)
