import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier

from ecgkit import EcgkitError
from ecgkit.models import Chain

pytestmark = pytest.mark.slow

X, Y = np.arange(4.0)[:, None], np.array(list("NSVQ"))


def chain(labels):
    return Chain([(label, KNeighborsClassifier(1)) for label in labels])


def test_each_stage_sees_only_the_classes_that_are_left():
    fitted = chain("NSVF").fit(X, Y)
    seen = {label: stage.n_samples_fit_ for label, stage in fitted.stages_.items()}
    assert seen == {"N": 4, "S": 3, "V": 2}
    assert fitted.predict(X).tolist() == list("NSVQ")
    assert fitted.predict(X[:1]).tolist() == ["N"]  # The S stage would claim it too.
    assert chain("NSVF").fit(X[:3], Y[:3]).predict(X).tolist() == list("NSVV")


def test_trace_counts_by_hand():
    trace = chain("NSV").fit(X, Y).trace([[0], [2], [0], [1], [3], [3]], list("NNSSVQ"))
    wanted = [[2, 0, 1, 1, 0], [2, 1, 1, 0, 1], [1, 0, 0, 1, 1], [1, 0, 1, 0, 1]]
    assert trace.to_numpy().tolist() == wanted


def test_two_classes_without_a_stage():
    with pytest.raises(EcgkitError, match="no stage"):
        chain("NS").fit(X, Y)
