"""The features and models on offer, by name. A stored run holds only the names."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from weakref import WeakSet

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from ecgkit.beats import Beats
from ecgkit.beats.windows import rr_ratios
from ecgkit.errors import EcgkitError
from ecgkit.features import SODPFeatures
from ecgkit.features.context import context_features
from ecgkit.models import DBN, MLP, DenoisingAutoencoder, StackedSparseAutoencoder
from ecgkit.models.keras_classifier import KerasClassifier, require_build
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.pipelines.review import REVIEW_FEATURES, REVIEW_MODELS, REVIEW_WAVEFORMS

LONGEST_NAME = 60
CONTEXT, SEQUENCE = "context", "sequence"  # Lesson 11's features and model.


@dataclass(frozen=True, eq=False)
class Entry:
    """A function or an unfitted estimator. Caches key on its identity, so none outlives it.

    `is_waveform` says that neighbouring columns of these features are neighbours in time.
    """

    name: str
    method: Any
    built_in: bool = False
    is_waveform: bool = False

    @property
    def learns(self) -> bool:
        return hasattr(self.method, "fit")

    def seeded(self, seed: int) -> Any:
        """A fresh copy of the estimator, with every `random_state` in it set."""
        copy = clone(self.method)
        states = [key for key in copy.get_params() if key.split("__")[-1] == "random_state"]
        return copy.set_params(**dict.fromkeys(states, seed))


def _sodp(beats: Beats) -> np.ndarray:
    return np.asarray(SODPFeatures(waveform=False).fit_transform(beats.x))


def _built_in(**methods: Any) -> dict[str, Entry]:
    waveforms = ("raw", *REVIEW_WAVEFORMS)
    return {name: Entry(name, method, True, name in waveforms) for name, method in methods.items()}


# The sizes are set by time: Train should answer within five seconds on one core.
FEATURES = _built_in(
    raw=lambda beats: beats.x,
    sparse=StackedSparseAutoencoder((60, 20), epochs=8),
    denoised=DenoisingAutoencoder((60, 20), output="code", epochs=8),
    sodp=_sodp,
    rhythm=lambda beats: rr_ratios(beats.rr, local=True),
    **REVIEW_FEATURES,
    context=context_features,  # It reads whole passages, which `Inputs` cuts.
)
MODELS = _built_in(
    mlp=MLP(40, epochs=20, weight_decay=1e-3),
    dbn=DBN((60, 40), epochs=20, weight_decay=1e-4),
    forest=RandomForestClassifier(30, min_samples_leaf=3, max_samples=0.5),
    # An exact kernel would compare each of 50,000 test beats with thousands of support vectors.
    svm=make_pipeline(Nystroem(n_components=200), LinearSVC(dual=False)),
    linear=LogisticRegression(max_iter=200),
    **REVIEW_MODELS,
    sequence=SequenceClassifier(width=64, epochs=4),
)
# Open screens. Each has its `refresh_menus` called after a registration.
WATCHERS: WeakSet[Any] = WeakSet()


def require_name(name: object) -> None:
    """Refuse what cannot stand on one line of a menu, a table or a script."""
    if not (
        isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= LONGEST_NAME
    ):
        raise EcgkitError(
            f"{name!r:.80} is no name. Give one line of 1 to {LONGEST_NAME} characters."
        )


def register_features(
    name: str, method: Callable[[Beats], Any] | Any, *, waveform: bool = False
) -> None:
    """Offer features of your own in the workbench's menus and settings.

    Parameters
    ----------
    name
        The name to choose them by. Registering a name again replaces it, but a built-in name is
        refused.
    method
        A function that gets one record's `Beats`, without their labels, and returns a number or a
        row of numbers for each beat. Or a scikit-learn transformer, which is fitted on the
        training waveforms and their labels.
    waveform
        Whether the columns run along time. Only then are the convolutional and recurrent models
        offered for these features.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.workbench import choices, register_features
    >>> register_features("height", lambda beats: np.ptp(beats.x, axis=1))
    >>> "height" in choices()["features"]
    True
    """
    if hasattr(method, "fit") and hasattr(method, "transform"):
        method = _copied(method)
    elif hasattr(method, "fit") or not callable(method):
        raise EcgkitError("Give a function of the beats, or a transformer such as PCA(10).")
    _register(FEATURES, name, method, waveform)


def register_model(name: str, estimator: Any) -> None:
    """Offer a classifier of your own in the workbench's menus and settings.

    Parameters
    ----------
    name
        The name to choose it by. Registering a name again replaces it, but a built-in name is
        refused.
    estimator
        A scikit-learn classifier. Each run trains a copy, with the run's seed as `random_state`.
        If its `fit` takes `groups`, it gets each row's patient. Or a function that builds a Keras
        model, as for `ecgkit.systems.keras_system`.

    Examples
    --------
    >>> from sklearn.neighbors import KNeighborsClassifier
    >>> from ecgkit.workbench import choices, register_model
    >>> register_model("neighbours", KNeighborsClassifier(15))
    >>> "neighbours" in choices()["model"]
    True
    """
    if inspect.isfunction(estimator):
        require_build(estimator)
        estimator = KerasClassifier(estimator)
    if not (hasattr(estimator, "fit") and hasattr(estimator, "predict")):
        raise EcgkitError("Give a scikit-learn classifier, such as KNeighborsClassifier().")
    _register(MODELS, name, _copied(estimator))


def _copied(estimator: Any) -> Any:
    try:
        return clone(estimator)
    except (TypeError, RuntimeError) as error:
        raise EcgkitError(
            "scikit-learn cannot copy this estimator. Give an instance, such as PCA() and not "
            "PCA, of a class that derives from BaseEstimator."
        ) from error


def _register(table: dict[str, Entry], name: str, method: Any, waveform: bool = False) -> None:
    require_name(name)
    if name in table and table[name].built_in:
        raise EcgkitError(f"{name!r} is built in, and stored runs rely on it. Choose another name.")
    table[name] = Entry(name, method, is_waveform=waveform)
    for watcher in list(WATCHERS):
        watcher.refresh_menus()


def look_up(table: Mapping[str, Entry], name: str) -> Entry:
    """The entry of `FEATURES` or `MODELS` with this name."""
    if name not in table:
        kind = "model" if table is MODELS else "features"
        raise EcgkitError(
            f"Unknown {kind} {name!r}. Choose one of: {', '.join(table)}. "
            f"If it is your own, call register_{kind} first."
        )
    return table[name]
