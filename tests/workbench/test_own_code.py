"""What a run and a saved model make of a user's own features and models."""

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.naive_bayes import GaussianNB

from ecgkit.analysis.stored_model import load_any_model
from ecgkit.models import GeneticEnsemble
from ecgkit.workbench import Workbench, methods, register_features, register_model
from ecgkit.workbench.advice import SenselessSettings

pytestmark = pytest.mark.slow

CODE = """
import numpy as np
LIMIT = 50
def usual(x):
    return np.median(x, axis=0)
def oddness(beats):
    apart = np.linalg.norm(beats.x - usual(beats.x), axis=1)
    return np.minimum(apart, LIMIT) * (beats.rr[:, 0] < 9)
"""


def register(code):
    exec(code, names := {})
    register_features("oddness", names["oddness"])


@pytest.mark.parametrize(
    ("old", "new", "is_change"),
    [
        ("np.median", "np.mean", True),
        ("return np.minimum", "return 1.01 * np.minimum", True),
        # The made-up recording that a model is checked on shows neither of these.
        ("LIMIT = 50", "LIMIT = 40", True),
        ("< 9", "< 2", True),
        ("apart", "distance", False),
        ("def oddness(beats):", 'def oddness(beats):  # Mine.\n    """How odd."""\n', False),
    ],
)
def test_a_saved_model_notices_exactly_the_changes_that_matter(old, new, is_change, tiny, tmp_path):
    register(CODE)
    Workbench().save_model(tiny.but(features=["oddness", "rhythm"]), path := tmp_path / "model.npz")
    register(CODE.replace(old, new))
    said = " ".join(load_any_model(path).warnings)
    assert ("Your features 'oddness' changed" in said) == bool(said) == is_change


def test_a_change_of_data_behind_the_code_is_noticed_by_its_values(tiny, tmp_path):
    class Options:
        pass

    (options := Options()).column = 0
    register_features("interval", lambda beats: beats.rr[:, options.column])
    Workbench().save_model(tiny.but(features="interval"), path := tmp_path / "model.npz")
    options.column = 1
    assert "Your features 'interval' changed" in load_any_model(path).warnings[-1]


def test_a_registered_keras_function_is_seeded_and_saved(tiny, tmp_path):
    def build(n_inputs, n_classes):
        import keras

        return keras.Sequential([keras.Input((n_inputs,)), keras.layers.Dense(n_classes)])

    register_model("net", build)
    settings = tiny.but(model="net", protocol="inter")
    first, again = (Workbench().run(settings).scores for _ in range(2))
    assert np.array_equal(first, again)
    Workbench().save_model(settings, path := tmp_path / "model.npz")
    assert not load_any_model(path).warnings


def test_a_model_without_a_random_state_is_seeded_too(tiny):
    class Guess(GaussianNB):
        def fit(self, X, y):
            return super().fit(X, np.random.permutation(y))  # noqa: NPY002

    register_model("guess", Guess())
    first, again = (Workbench().run(tiny.but(model="guess")).scores for _ in range(2))
    assert np.array_equal(first, again)


def test_a_registered_ensemble_is_told_the_patients(tiny, bench, monkeypatch):
    seen, fit = [], GeneticEnsemble.fit

    def spy(self, X, y, groups=None):
        seen.append(groups)
        return fit(self, X, y, groups)

    monkeypatch.setattr(GeneticEnsemble, "fit", spy)
    register_model("vote", GeneticEnsemble({"any": DummyClassifier()}, generations=1, folds=2))
    bench.run(settings := tiny.but(model="vote", protocol="inter"))
    assert (
        2 < len(set(seen[0])) <= len({"106", "119", "207", "208", "209", "223"} | set(seen[0])) == 6
    )
    with pytest.warns(SenselessSettings, match="not told the patients"):
        bench.run(settings.but(resampling="undersample"))


def test_the_uses_of_a_test_set_outlive_the_bench_and_count_changed_code(tiny):
    settings = tiny.but(features="oddness", protocol="inter")
    for code, uses in ((CODE, 1), (CODE, 1), (CODE.replace("50", "40"), 2)):
        register(code)
        Workbench().run(settings)
        Workbench().run(settings.but(protocol="validation"))
        assert Workbench().ds2_looks == uses


def test_uses_count_even_where_nothing_can_be_written(tiny, bench, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ECGKIT_RUNS", str(tmp_path / "file"))
    bench.run(tiny.but(protocol="inter"))
    assert bench.ds2_looks == 1


def test_the_methods_say_whose_lead_was_changed(tiny, bench, write_records):
    run = bench.run(tiny.but(test_data=write_records(), test_lead=2))
    assert "where there was one) of the training data, and lead 2 of the test data" in methods(run)
