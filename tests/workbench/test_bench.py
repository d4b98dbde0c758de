import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import confusion_matrix
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit import EcgkitError
from ecgkit._compat.presets import PRESETS, preset
from ecgkit.beats import DS1, index_beats, load_beats, patient_split
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.folds import make_folds
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.workbench import (
    Settings,
    Workbench,
    difference,
    register_features,
    register_model,
)
from ecgkit.workbench.advice import doubts, entries
from ecgkit.workbench.bench import MEGABYTES
from ecgkit.workbench.cache import StageCache

pytestmark = pytest.mark.slow


def test_a_run_equals_the_same_pipeline_in_scikit_learn(tiny, bench):
    settings = tiny.but(features="raw", window="qrs", scaling="peak", protocol="inter")
    result = bench.run(settings.but(per_class=9999))
    beats = load_beats(tiny.records, window="qrs", filter="baseline", scaling="peak")
    train, test = patient_split(beats)
    model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=200))
    said = model.fit(train.x, train.labels).predict(test.x)
    assert np.array_equal(result.predicted, said)
    wanted = confusion_matrix(test.labels, said, labels=["N", "S", "V"])
    assert np.array_equal(result.confusion.counts, wanted)


@pytest.mark.parametrize(
    ("change", "computed"),
    [
        ({}, ()),
        ({"s_threshold": 3, "v_threshold": 0.5}, ()),
        ({"model": "svm"}, ("model",)),
        ({"decomposition": "oao"}, ("model",)),
        ({"resampling": "smote"}, ("model",)),
        ({"voting": "genetic"}, ("model",)),
        ({"features": ("sodp", "pca")}, ("sodp", "model")),
        ({"window": "qrs"}, ("pca", "model")),
        ({"filter": "none"}, ("pca", "model")),
        ({"scaling": "zscore"}, ("pca", "model")),
        ({"priors": "bayes"}, ("model",)),
        ({"shift_ms": 20}, ("pca", "model")),
        ({"train_share": 0.5}, ("split", "pca", "model")),
        ({"seed": 1}, ("split", "pca", "model")),
        ({"per_class": 20}, ("split", "pca", "model")),
    ],
    ids=str,
)
def test_a_change_recomputes_only_what_follows_it(change, computed, tiny, bench):
    register_features("pca", PCA(3))
    start = tiny.but(features="pca", protocol="inter")
    first, second = bench.run(start), bench.run(start.but(**change))
    assert second.computed == computed
    assert np.array_equal(first.scores, second.scores) == (not computed)
    assert np.array_equal(second.predicted, Workbench().run(second.settings).predicted)
    assert bench.ds2_looks == 1 + bool(change)


def test_the_features_in_use_stay_however_large(tiny, monkeypatch):
    monkeypatch.setitem(MEGABYTES, "features", 0)
    bench = Workbench()
    bench.run(tiny)
    assert bench.run(tiny.but(model="svm")).computed == ("model",)
    bench.run(tiny.but(window="qrs"))
    assert bench.run(tiny.but(resampling="smote")).computed == ("rhythm", "sodp", "model")


def test_a_higher_threshold_calls_fewer_beats_of_its_class(tiny, bench):
    calls = [(bench.run(tiny.but(v_threshold=t)).predicted == "V").sum() for t in (0.1, 1, 10)]
    assert calls[0] > calls[1] > calls[2]


def test_validation_scores_each_ds1_beat_once_from_other_records(tiny):
    corpus = read_corpus(list_data(tiny.as_protocol()))
    folds, names = make_folds(corpus, tiny.as_protocol(), 0), corpus.beats.records
    scored = [one for fold in folds for one in zip(fold.test.owners, fold.test.places, strict=True)]
    beats = index_beats(sorted(set(tiny.records) & set(DS1)))
    assert set(names) == set(beats.records)
    assert len(set(scored)) == len(scored) == np.isin(beats.labels, list("NSV")).sum()
    for fold in folds:
        assert not set(fold.train.records) & set(fold.test.records)


@pytest.mark.parametrize("protocol", ["validation", "intra", "inter"])
def test_nothing_is_fitted_on_a_scored_beat(protocol, tiny, bench):
    class Spy(TransformerMixin, ClassifierMixin, BaseEstimator):
        def fit(self, X, y):
            self.seen_ = {row.tobytes() for row in X}
            return self

        def transform(self, X):
            return np.array([row.tobytes() in self.seen_ for row in X])

        def predict(self, X):
            return np.where(self.transform(X), "S", "N")

    class Informer(Spy):
        def predict(self, X):
            return np.where(X[:, 0] == 0, "S", "N")  # Seen beats give 1, which is scaled to 0.

    register_features("seen", Spy())
    register_model("spy", Spy())
    register_model("informer", Informer())
    for features, model in (("raw", "spy"), ("seen", "informer")):
        result = bench.run(tiny.but(protocol=protocol, features=features, model=model))
        assert set(result.predicted) == {"N"}


def test_a_feature_function_is_not_shown_the_labels(tiny, bench):
    shown = set()
    register_features("mine", lambda b: shown.update(b.labels, b.symbols) or b.rr[:, 0])
    bench.run(tiny.but(features="mine"))
    assert shown == {""}


def test_registering_a_name_again_retrains(tiny, bench):
    for label in "NV":
        register_model("mine", DummyClassifier(strategy="constant", constant=label))
        assert set(bench.run(tiny.but(model="mine")).predicted) == {label}


def test_the_difference_from_always_n_is_known(tiny, bench):
    register_model("always N", DummyClassifier(strategy="constant", constant="N"))
    first, second = bench.run(tiny.but(model="always N")), bench.run(tiny)
    gain = difference(first, second)["Se"]
    assert gain["V"] == pytest.approx(second.confusion.sensitivity["V"], abs=0.051)
    assert gain["N"] == pytest.approx(second.confusion.sensitivity["N"] - 100, abs=0.051)
    with pytest.raises(EcgkitError, match="different protocols"):
        difference(first, bench.run(tiny.but(protocol="inter")))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda beats: None, "shape"),
        (lambda beats: beats.x.T, "shape"),
        (lambda beats: beats.records.astype(object) + "x", "not numbers"),
        (lambda beats: beats.x * np.nan, "NaN"),
        (lambda beats: beats.x[:, : int(beats.records[0])], "same columns"),
    ],
)
def test_a_faulty_feature_function_is_named(function, message, tiny, bench):
    register_features("mine", function)
    with pytest.raises(EcgkitError, match=f"'mine'.*{message}"):
        bench.run(tiny.but(features="mine"))


@pytest.mark.parametrize(
    ("register", "name", "method", "message"),
    [
        (register_model, "forest", DummyClassifier(), "built in"),
        (register_model, "two\nlines", DummyClassifier(), "no name"),
        (register_model, "mine", DummyClassifier, "instance"),
        (register_model, "mine", PCA(), "classifier"),
        (register_features, "mine", DummyClassifier(), "transformer"),
    ],
)
def test_a_wrong_registration_is_refused(register, name, method, message):
    with pytest.raises(EcgkitError, match=message):
        register(name, method)


@pytest.mark.parametrize(
    "change",
    [
        {"features": ()},
        {"features": "nope"},
        {"model": "nope"},
        {"modle": "svm"},
        {"window": (0, 10**9)},
        {"seed": -1},
        {"seed": 1.5},
        {"s_threshold": float("nan")},
        {"records": ("100", "103")},
        {"records": "999"},
    ],
    ids=str,
)
def test_wrong_settings_are_refused(change, bench):
    with pytest.raises(EcgkitError):
        bench.run(Settings(records=("101", "106", "108")).but(**change))


def test_a_cache_stops_at_its_ceiling_even_for_what_is_in_use():
    cache = StageCache(megabytes=0, most=0.001)
    for part in range(30):
        assert len(cache.get("table", lambda: np.zeros(100, np.uint8), part)) == 100
    assert cache.nbytes == 1000


def test_a_failing_feature_function_is_shown_its_own_line(tiny, bench):
    def helper(beats):
        return np.mean(beats.x, axis=7)

    register_features("mine", lambda beats: helper(beats))
    with pytest.raises(EcgkitError) as caught:
        bench.run(tiny.but(features="mine"))
    line = helper.__code__.co_firstlineno + 1
    assert str(caught.value).startswith("Your features 'mine' failed on record ")
    assert f"in helper, line {line}: `return np.mean(beats.x, axis=7)`. AxisError" in str(
        caught.value
    )


def test_a_failing_transformer_or_model_is_named(tiny, bench):
    register_features("wide", PCA(9999))
    register_model("odd", LogisticRegression(C=-1))
    register_model("clusters", KMeans(2))
    for kind, name in (("features", "wide"), ("model", "odd"), ("model", "clusters")):
        with pytest.raises(EcgkitError, match=f"Your {kind} '{name}' failed"):
            bench.run(tiny.but(**{kind: name}))


def test_a_feature_function_cannot_spoil_the_beats_for_the_next(tiny, bench):
    register_features("a spoiler", lambda beats: beats.x.fill(0) or np.ones(len(beats)))
    register_features("harmless", lambda beats: np.ones(len(beats)))
    runs = [bench.run(tiny.but(features=(one, "raw"))) for one in ("a spoiler", "harmless")]
    assert np.array_equal(runs[0].scores, runs[1].scores)


def test_a_model_that_needs_a_waveform_says_so_and_still_runs(tiny, bench):
    with pytest.warns(UserWarning, match="svm-ensemble .* needs a waveform"):
        assert "needs a waveform" in repr(bench.run(tiny.but(model="svm-ensemble")))
    register_features("halved", lambda beats: beats.x[:, ::2], waveform=True)
    for features in ("raw", "halved"):
        assert not bench.run(tiny.but(model="svm-ensemble", features=features)).notes


def test_bayes_restores_the_training_sides_class_shares(tiny, bench):
    register_model("shares", DummyClassifier())
    labels = patient_split(load_beats(tiny.records))[0].labels
    for resampling in ("none", "undersample"):
        own = tiny.but(model="shares", protocol="inter", priors="bayes", resampling=resampling)
        assert np.allclose(bench.run(own).scores[0], [np.mean(labels == one) for one in "NSV"])


@pytest.mark.parametrize("change", [{"model": "svm"}, {"decomposition": "oao"}], ids=str)
def test_bayes_is_not_applied_to_margins_or_votes(change, tiny, bench):
    with pytest.warns(UserWarning, match="needs probabilities"):
        run = bench.run(tiny.but(**change, priors="bayes"))
    assert np.array_equal(run.scores, bench.run(tiny.but(**change)).scores)


def test_lesson_11s_network_sees_no_label_of_a_scored_beat(tiny, bench, monkeypatch):
    given, fit = [], SequenceClassifier.fit

    def spy(self, X, y, optional):
        given.append(np.concatenate(y))
        return fit(self.set_params(epochs=1), X, y, optional)

    monkeypatch.setattr(SequenceClassifier, "fit", spy)
    run = bench.run(preset("lesson 11", tiny.but(protocol="intra")))
    assert np.sum(given[0] != "") + len(run.labels) == len(index_beats(tiny.records))
    with pytest.raises(EcgkitError, match="would hold test beats"):
        bench.run(run.settings.but(retimed=1))


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_makes_sense_and_leaves_the_data_alone(name, tiny):
    settings = preset(name, tiny)
    assert entries(settings)
    assert not doubts(settings)
    assert (settings.records, settings.protocol) == (tiny.records, tiny.protocol)


@given(st.lists(st.integers(1, 15), max_size=40))
def test_a_cache_keeps_to_its_size_and_keeps_the_newest(sizes):
    cache = StageCache(megabytes=0.001)
    for size in sizes:
        cache.turn()
        value = cache.get(size, lambda size=size: [np.zeros(100 * size, np.uint8)])
        assert cache.nbytes <= max(1000, 100 * size)
        assert cache.get(size, pytest.fail) is value
