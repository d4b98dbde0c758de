import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import skops.io
import wfdb
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis.stored_model import load_any_model
from ecgkit.pipelines import registry
from ecgkit.workbench import choices, register_features, register_model

pytestmark = pytest.mark.slow

# Never regenerate this file: it stands for those that users have kept.
FORMAT_3 = Path(__file__).with_name("model_format_3.npz")
EVERY_PART = [
    *({"model": model, "features": "raw", "window": "qrs"} for model in choices()["model"]),
    {"features": choices()["features"], "model": "forest"},
    {"decomposition": "oao", "resampling": "smote"},
    {"priors": "bayes", "v_threshold": 3},
    {"decomposition": "oaa", "resampling": "undersample", "voting": "genetic"},
    {"features": "context", "model": "sequence", "retimed": 1, "test_lead": "ECG2"},
]


class Tallest(ClassifierMixin, BaseEstimator):
    def fit(self, X, y):
        self.classes_ = np.unique(y)
        return self

    def predict(self, X):
        return np.where(X[:, 0] > 0, "V", "N")


@pytest.fixture
def external(tiny, write_records):
    return tiny.but(test_data=write_records(["820", "854"]))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.npz"


def labels_of(settings, path, **options):
    record = Path(settings.test_data, "854.hea")
    return classify(record, peaks="atr", model=path, **options).beats.set_index("sample")["label"]


def assert_same_labels(run, path):
    own = run.predictions().query("record == '854'")
    assert labels_of(run.settings, path)[own["sample"]].tolist() == own["label"].tolist()


def rewritten(path, estimators=None, **header):
    arrays = dict(np.load(path))
    arrays["header"] = np.array(json.dumps(json.loads(arrays["header"].item()) | header))
    if estimators is not None:
        arrays["estimators"] = np.frombuffer(skops.io.dumps(estimators), np.uint8)
    np.savez(path, **arrays)
    return path


@pytest.mark.parametrize("change", EVERY_PART, ids=lambda change: str(change)[:60])
def test_classify_gives_the_workbenchs_own_labels(change, external, bench, path):
    run = bench.run(external.but(**change))
    bench.save_model(run.settings, path)
    assert_same_labels(run, path)
    assert not load_any_model(path).warnings


def test_a_format_3_file_always_loads_and_still_gives_its_scores():
    model = load_any_model(FORMAT_3)
    assert not model.warnings
    assert [entry.name for entry in model.features] == ["ica", "rhythm", "sparse"]


def test_a_pipeline_reads_the_workbenchs_lead_even_if_another_is_clearer(external, bench, path):
    record = wfdb.rdrecord(str(Path(external.test_data, "854")))
    signals = record.p_signal
    signals[:, 0] = np.random.default_rng(0).normal(0, 0.3, len(signals))
    about = {"fmt": ["16"] * 2, "write_dir": external.test_data}
    wfdb.wrsamp("854", 128, ["mV"] * 2, ["II", "V1"], signals, **about)
    assert classify(Path(external.test_data, "854.hea")).leads[0] == "V1"
    bench.save_model(external, path)
    assert_same_labels(bench.run(external), path)


def test_proofreading_starts_from_the_pipelines_labels(external, bench, path):
    bench.save_model(external, path)
    reading = proofread(Path(external.test_data, "854.hea"), peaks="atr", model=path)
    assert reading.beats["label"].tolist() == labels_of(external, path).tolist()
    reading.answer(sample := reading.next_beat(), "F")
    assert reading.beats.set_index("sample").loc[sample, "label"] == "F"


def test_folds_save_one_model_that_trained_on_them_all(tiny, bench, path):
    bench.save_model(tiny.but(per_class=9999), path)
    scaler = load_any_model(path).estimator[0]
    assert scaler.n_samples_seen_ == len(bench.run(tiny).labels)


def test_own_features_are_asked_for_by_name_and_a_changed_one_is_noticed(external, bench, path):
    register_features("early", lambda beats: beats.rr[:, 0] / beats.rr[:, 2])
    run = bench.run(external.but(features="early"))
    bench.save_model(run.settings, path)
    assert_same_labels(run, path)
    register_features("early", lambda beats: 0.5 * beats.rr[:, 1])
    assert "no longer gives" in load_any_model(path).warnings[0]
    del registry.FEATURES["early"]
    with pytest.raises(EcgkitError, match=r"own code.*register_features\('early', ...\)"):
        labels_of(external, path)


@pytest.mark.parametrize(
    ("model", "is_needed"),
    [(ExtraTreesClassifier(3), False), (KNeighborsClassifier(), True), (Tallest(), True)],
)
def test_an_own_model_is_asked_for_unless_its_parts_are_known(
    model, is_needed, external, bench, path
):
    register_model("mine", model)
    run = bench.run(external.but(model="mine"))
    bench.save_model(run.settings, path)
    assert_same_labels(run, path)
    del registry.MODELS["mine"]
    if not is_needed:
        return assert_same_labels(run, path)
    with pytest.raises(EcgkitError, match=r"register_model\('mine', ...\)"):
        labels_of(external, path)


def test_what_cannot_be_loaded_again_is_not_saved(external, bench, path):
    register_model("mine", make_pipeline(FunctionTransformer(lambda x: x), Tallest()))
    with pytest.raises(EcgkitError, match="cannot be saved without pickle"):
        bench.save_model(external.but(model="mine"), path)
    assert not path.exists()


def test_only_a_saved_model_is_replaced(external, bench, path):
    for _ in range(2):
        bench.save_model(external, path)
    path.write_text("my table")
    with pytest.raises(EcgkitError, match="not a saved model"):
        bench.save_model(external, path)
    assert path.read_text() == "my table"


def test_a_function_named_in_a_file_is_never_called(external, bench, path, capsys):
    bench.save_model(external, path)
    rewritten(path, [{}, make_pipeline(FunctionTransformer(print), ExtraTreesClassifier())])
    with pytest.raises(EcgkitError, match=r"holds 'builtins.print'.*not loaded"):
        load_any_model(path)
    assert not capsys.readouterr().out


def test_damage_gets_one_message(external, bench, path):
    bench.save_model(external.but(model="forest"), path)
    whole, forest = path.read_bytes(), load_any_model(path).estimator
    forest[-1].estimators_[0].tree_.children_left[0] = 10**8
    for damage in (
        lambda: rewritten(path, [{}, forest]),
        lambda: rewritten(path, classes=["N", "X"]),
        lambda: rewritten(path, cut=7),
        lambda: path.write_bytes(whole[:-99]),
    ):
        damage()
        with pytest.raises(EcgkitError, match="damaged"):
            load_any_model(path)
        path.write_bytes(whole)
    with pytest.raises(EcgkitError, match="newer ecgkit"):
        load_any_model(rewritten(path, format=6))


def test_the_file_is_read_with_pickle_out_of_reach(external, bench, path):
    bench.save_model(external.but(model="forest"), path)
    code = (
        "import sys; from ecgkit.analysis.stored_model import load_any_model;"
        "load_any_model(sys.argv[1]);"  # Importing a library may unpickle that library's own data.
        "sys.addaudithook(lambda event, _: event == 'pickle.find_class' and sys.exit(3));"
        "load_any_model(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", code, path]).returncode == 0
