import zipfile

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

import ecgkit
from ecgkit import EcgkitError
from ecgkit.analysis import save_model
from ecgkit.analysis.stored_model import load_any_model
from ecgkit.beats import index_beats, reference_beats
from ecgkit.data import is_simulated, load_record
from ecgkit.experiments import against_scoreboard, evaluate, load_scoreboard
from ecgkit.systems import System, get_system, keras_system

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("own_systems")]

QUICK = {"epochs": 2, "per_class": 60}


def network(n_inputs, n_classes, units=8, last="linear"):
    import keras
    from keras import layers

    inner = [layers.Conv1D(units, 9, 9, activation="relu"), layers.Flatten(), layers.Dropout(0.3)]
    return keras.Sequential([keras.Input((n_inputs, 1)), *inner, layers.Dense(n_classes, last)])


@pytest.fixture
def beats():
    return index_beats(["119", "208"]).of_classes("NV")


def test_it_is_seeded_learns_and_leaves_the_users_random_numbers(beats):
    system = keras_system(network, last=["softmax"], **QUICK)
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (
        get_system("network", random_state=seed).fit(beats).predict_proba(beats[:200])
        for seed in (0, 0, 1)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002
    system.set_params(last="softmax", epochs=40 if is_simulated() else 8)
    assert system.fit(beats).score(beats, beats.labels) > 0.9
    assert not system.classifier_.gives_logits_


def test_it_is_saved_as_weights_and_asks_for_its_function(beats, tmp_path, own_systems):
    system = keras_system(network, "mine", units=[4, 8], **QUICK).set_params(units=4).fit(beats)
    save_model(system, path := tmp_path / "mine.npz")
    record = load_record("200")
    given = {"fs": record.fs, "peaks": reference_beats(record)[0][:50]}
    kept, live = (ecgkit.classify(record.signal, **given, model=one) for one in (path, system))
    assert kept.beats.equals(live.beats)
    assert not load_any_model(path).warnings
    assert b"pickle" not in zipfile.ZipFile(path).read("estimators.npy")

    keras_system(lambda n, c, units=8: network(n, c, units, "tanh"), "mine", units=[4, 8])
    assert "Your system 'mine' changed" in load_any_model(path).warnings[-1]
    keras_system(lambda n, c, units=8: network(n, c, units + 1), "mine", units=[4, 8])
    with pytest.raises(EcgkitError, match="now builds another network"):
        load_any_model(path)
    del own_systems["mine"]
    with pytest.raises(EcgkitError, match="call keras_system again"):
        load_any_model(path)


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: None, "build.n_inputs, n_classes"),
        (lambda n, c: None, "returned None"),
        (lambda n, c: network(n + 1, c), "must read 280 numbers"),
        (lambda n, c: network(n, 7), "there are 2 classes"),
    ],
)
def test_a_wrong_function_gets_its_cure(build, said, beats):
    with pytest.raises(EcgkitError, match=said):
        keras_system(build, "wrong", **QUICK).fit(beats)


def test_a_wrong_knob_replaces_no_system():
    keras_system(network, epochs=3)
    with pytest.raises(EcgkitError, match="epochs is 0"):
        keras_system(network, epochs=0)
    assert get_system("network").epochs == 3
    with pytest.raises(EcgkitError, match="built in"):
        keras_system(network, "ssae")


def test_a_classifier_that_takes_groups_gets_each_rows_patient():
    seen = []

    class Grouped(DummyClassifier):
        def fit(self, X, y, groups=None):
            seen.append(set(groups))
            return super().fit(X, y)

    class Own(System):
        def classifier(self):
            return Grouped()

    records = ["106", "119", "208", "209"]
    evaluate(Own(per_class=500), records=records, patients=[["106", "119"]])
    assert seen == [{"208", "209"}, {"106", "209"}, {"106", "208"}]


def test_a_system_stands_beside_a_row_of_the_scoreboard():
    if is_simulated():
        with pytest.raises(EcgkitError, match="ecgkit data"):
            against_scoreboard("linear", "cwt-cnn")
        return
    board = load_scoreboard(view="fair")
    table = against_scoreboard(get_system("linear", timing=True), "always N", board)
    assert table["F1 of always N"].tolist()[1:3] == [0, 0]
    gains = table["your F1"] - table["F1 of always N"]
    assert table["difference"].to_numpy() == pytest.approx(gains, abs=0.11)
    assert (
        0 < table.loc["mean", "low"] < table.loc["mean", "difference"] < table.loc["mean", "high"]
    )
