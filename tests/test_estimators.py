"""Every estimator and transformer in ecgkit keeps scikit-learn's conventions."""

import inspect
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.linear_model import RidgeClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks
from sklearn.utils.validation import check_is_fitted, validate_data

import ecgkit
from ecgkit import features, models
from ecgkit.beats import CLASSES
from ecgkit.models import pretrained
from ecgkit.models.keras_classifier import KerasClassifier
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.models.svm import BinarySVM
from ecgkit.models.thinning import Thinned
from ecgkit.systems import System

pytestmark = pytest.mark.slow

# For each class, the checks that cannot apply, and why. One that passes after all fails the test.
# An entry reads `models.MLP: {"check_name": "reason"}`. scikit-learn itself skips the array API.
CANNOT_APPLY = {}


class ColumnView(StandardScaler):
    """A view for `DGEC`. A spectrum of two columns would lose what tells the classes apart."""

    @property
    def bands_(self):
        return np.arange(self.n_features_in_)


class OnePassage(SequenceClassifier):
    """The checks give a table and any labels. The classifier takes passages and AAMI labels.

    So here it is this class that refuses a bad table. All else is the classifier's own doing.
    """

    def fit(self, X, y):
        x, labels = validate_data(self, X, np.asarray(y))
        codes = np.unique(labels, return_inverse=True)[1]
        return super().fit([x], [np.take(CLASSES, codes, mode="wrap")])

    def predict_proba(self, X):
        check_is_fitted(self)
        return super().predict_proba([validate_data(self, X, reset=False)])

    def predict(self, X):
        return np.array([CLASSES.index(label) for label in super().predict(X)])


class TinyResNet(dict):
    """Stands in for the download: any array that is asked for, with two channels."""

    def __missing__(self, name):
        shape = (2, 3 if name == "conv1.weight" else 2, 3, 3) if "conv" in name else 2
        return np.random.default_rng(0).uniform(0.1, 0.5, shape)


# Small settings, since the checks' tables have as few as one column and ten rows.
BAYES, TINY_PLOT = GaussianNB(), features.RecurrencePlot(1, 1, size=4)
WITHOUT_KERAS = [
    features.moments.MomentsAndBands(),
    features.ForwardSelection(1, folds=2),
    features.IndependentComponents(rounds=5),
    features.PacketBands("haar", 1, bands=2, width=2),
    TINY_PLOT,
    features.SODPFeatures(radii=(1,)),
    features.Scalogram(1, 2, height=2, width=2),
    features.Subbands(),
    features.Subbands(packets=True),
    features.TimeFrequencyMoments(),
    features.TunableQWavelets(),
    features.WaveletSequence(),
    features.WelchSpectrum(2),
    BinarySVM(),
    models.Chain([(label, BAYES) for label in (0, 1, 2, 3, "one", "two")]),
    models.DGEC({"columns": ColumnView()}, 2, 1),
    models.GeneticEnsemble({"soft": BAYES, "hard": RidgeClassifier()}, "accuracy", 4, 2, folds=2),
    models.GeneticExpert(population=4, generations=1),
    models.GroupEnsemble(BAYES, 2),
    models.OneAgainstAll(BAYES),
    models.OneAgainstOne(BAYES),
    models.RBM(3, visible="gaussian", epochs=1, learning_rate=1e-4),
    models.SafeSMOTE(),
    Thinned(BAYES, 50),
    models.TwoStage(BAYES, BAYES, np.array([1, "one"], dtype=object)),
]


@dataclass(frozen=True)
class OneLayer:
    """Not a function, whose address would give the test another name in each worker."""

    def __call__(self, n_inputs, n_classes):
        import keras

        return keras.Sequential([keras.Input((n_inputs,)), keras.layers.Dense(n_classes)])


WITH_KERAS = [
    KerasClassifier(OneLayer(), epochs=5, learning_rate=0.1),
    models.ConvNet(filters=(4,), dense=8, learning_rate=0.03),
    models.DBN(8, pretrain_epochs=1, pretrain_rate=1e-4, epochs=10, learning_rate=0.1),
    models.DenoisingAutoencoder(3, epochs=1),
    models.LSTMClassifier(4, learning_rate=0.1),
    models.MLP(8, epochs=10, learning_rate=0.1),
    OnePassage(width=2, reaches=(0,), epochs=1),
    pretrained.PretrainedFeatures(TINY_PLOT, 1),
    models.ResidualNet(filters=(4,), dense=8, learning_rate=0.03),
    models.StackedSparseAutoencoder(3, epochs=1),
]


def own_class(estimator):
    return next(kind for kind in type(estimator).__mro__ if kind.__module__.startswith("ecgkit."))


def with_checks(estimators):
    return parametrize_with_checks(
        estimators,
        expected_failed_checks=lambda estimator: CANNOT_APPLY.get(own_class(estimator), {}),
        xfail_strict=True,
    )


def descendants(kind):
    return {kind}.union(*map(descendants, kind.__subclasses__()))


def test_no_estimator_is_left_out():
    root = Path(ecgkit.__file__).parent
    for path in root.rglob("*.py"):
        if "class " in path.read_text(encoding="utf-8"):
            parts = path.relative_to(root.parent).with_suffix("").parts
            import_module(".".join(parts).removesuffix(".__init__"))
    public = {
        kind
        for kind in descendants(BaseEstimator)
        if kind.__module__.startswith("ecgkit.")
        and not kind.__name__.startswith("_")
        and not inspect.isabstract(kind)
        and hasattr(kind, "fit")  # An ensemble is only made of networks that are trained already.
        and not issubclass(kind, System)  # They take beats, so tests/systems checks them.
    }
    checked = {own_class(estimator) for estimator in WITHOUT_KERAS + WITH_KERAS}
    assert public == checked, "Add a small instance to WITHOUT_KERAS or WITH_KERAS."


@with_checks(WITHOUT_KERAS)
def test_without_keras(estimator, check):
    check(estimator)


@pytest.fixture(scope="module")
def _small_networks():
    import jax

    # Each check's table has another shape, so compiling takes far longer than training.
    setting = "jax_disable_most_optimizations"
    before = jax.config.read(setting)
    jax.config.update(setting, True)
    pretrained._frozen.cache_clear()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pretrained, "download_weights", TinyResNet)
        yield
    pretrained._frozen.cache_clear()
    jax.config.update(setting, before)
    jax.clear_caches()


@pytest.mark.usefixtures("_small_networks")
@with_checks(WITH_KERAS)
def test_with_keras(estimator, check):
    check(estimator)
