import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

from ecgkit.beats import load_beats
from ecgkit.lessons.checking import Wrong
from ecgkit.lessons.leaks import refusing_leaks


def using(thing):
    def helper():
        return thing

    return lambda known: helper()


@pytest.mark.parametrize(
    "make",
    [
        lambda: load_beats(["106"]),
        lambda: {"kept": [np.zeros(5000)]},
        lambda: DummyClassifier().fit([[0]], ["N"]),
    ],
    ids=["held-out beats", "data of unknown origin", "a trained model"],
)
def test_what_may_know_the_held_out_beats_is_refused(make):
    with pytest.raises(Wrong, match="Leak"), refusing_leaks(using(make()), ["106"]):
        pass


def test_training_beats_constants_and_untrained_models_are_allowed():
    things = [load_beats(["101"]), np.hanning(31), DummyClassifier()]
    answer = using(things)
    with refusing_leaks(answer, ["106"]):
        assert answer(None) is things
