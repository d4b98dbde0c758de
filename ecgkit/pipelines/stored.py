"""A trained pipeline or system as a file: a JSON header, and its estimators in skops's format.

Loading builds only the kinds of object that are listed here or that the user has registered, and
runs no code from the file. A user's own code is stored by name.
"""

import copy
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ecgkit._runtime.digests import is_own_module
from ecgkit.beats import CLASSES
from ecgkit.beats.sources import Cut, Lead
from ecgkit.data.archives import archive_bytes, archive_kind
from ecgkit.errors import EcgkitError
from ecgkit.features.context import FEATURES_VERSION
from ecgkit.models import GeneticEnsemble, OneAgainstAll, OneAgainstOne
from ecgkit.models.keras_classifier import KerasClassifier
from ecgkit.pipelines.fingerprints import PYTHON, fingerprint
from ecgkit.pipelines.fitted import FittedSystem, LeadClassifier, Pipeline
from ecgkit.pipelines.registry import CONTEXT, FEATURES, MODELS, Entry
from ecgkit.systems import System
from ecgkit.systems.registry import system_classes

# The format of each kind of saved model. Formats 1, 2 and 5 hold lesson 11's network alone.
FORMATS = {"pipeline": 3, "system": 4}
# Beside the estimators of scikit-learn, which skops trusts. Saved files hold these names.
TRUSTED = {
    "ecgkit.features": (
        *("independent.IndependentComponents", "moments.TimeFrequencyMoments", "mowpt.PacketBands"),
        *("recurrence.RecurrencePlot", "scalogram.Scalogram", "subbands.Subbands"),
        *("wavelet_sequence.WaveletSequence", "moments.MomentsAndBands", "sodp.SODPFeatures"),
        *("selection.ForwardSelection", "tqwt.TunableQWavelets", "descriptors.moments"),
        *("descriptors.higher_order_statistics", "descriptors.wave_distances"),
    ),
    "ecgkit.models": (
        *("convnet.ConvNet", "convnet.ResidualNet", "convolutions.Design", "dbn.DBN", "mlp.MLP"),
        *("decomposition.OneAgainstAll", "decomposition.OneAgainstOne", "dense.Layer", "rbm.RBM"),
        *("denoising_autoencoder.DenoisingAutoencoder", "genetic_ensemble.GeneticEnsemble"),
        *("groups.GroupEnsemble", "lstm.LSTMClassifier", "oversampling.SafeSMOTE", "svm.BinarySVM"),
        *("sequence.SequenceClassifier", "sparse_autoencoder.StackedSparseAutoencoder"),
        *("voting.Vote", "chain.Chain", "pretrained.PretrainedFeatures"),
        *("keras_classifier.KerasClassifier", "ensemble.Ensemble"),
    ),
    "ecgkit.systems": ("svm_ensemble.interval_features",),
    "imblearn": (
        "pipeline.Pipeline",
        "under_sampling._prototype_selection._random_under_sampler.RandomUnderSampler",
    ),
    "sklearn": ("tree._tree.Tree",),
    "collections": ("OrderedDict",),
    "numpy": ("dtype",),
}
MOST_DRIFT = 0.02  # Of the scores for the made-up recording, on average.
# What `classify` takes as `model`: a pipeline, or lesson 11's network.
MODEL_FILE = archive_kind("a saved model", "estimators", "weights0")


def pipeline_bytes(pipeline: LeadClassifier, about: Mapping[str, Any]) -> bytes:
    """The file. `about` is kept for the reader: the run's settings and the libraries' versions."""
    import skops.io  # Slow to import.

    if isinstance(pipeline, FittedSystem):
        kind, system = "system", pipeline.system
        held: Any = {name: part for name, part in vars(system).items() if name.endswith("_")}
        own: dict[str, Any] = {"system": system.name, "knobs": system.get_params()}
    else:
        assert isinstance(pipeline, Pipeline)
        kind, held = "pipeline", [dict(pipeline.transformers), pipeline.estimator]
        columns = {entry.name: width for entry, width in pipeline.features.items()}
        own = {"cut": pipeline.cut, "priors": pipeline.priors, "columns": columns}
        own["model"] = pipeline.model.name
    parts = copy.deepcopy(held)
    for part in _inside(parts):
        if isinstance(part, GeneticEnsemble):  # Its search holds the training labels.
            del part.search_, part.evolution_, part.out_of_fold_
        if isinstance(members := getattr(part, "__dict__", {}).get("estimators_"), dict):
            part.estimators_ = {str(name): one for name, one in members.items()}  # No tuples.
        if isinstance(part, OneAgainstAll | OneAgainstOne):
            part.overrides = None  # Only training reads them.
        if isinstance(part, KerasClassifier):
            part.build = None  # Loading takes it from what the user has defined.
    header = {
        **{"format": FORMATS[kind], "features": FEATURES_VERSION, "kind": kind},
        **{name: getattr(pipeline, name) for name in ("classes", "thresholds", "lead")},
        **{"data": pipeline.data_, **own, **about},
        **{"python": PYTHON, "own_code": _fingerprints(pipeline)},
    }
    arrays = {"check": pipeline.probabilities(_made_up())}
    for number, table in enumerate(pipeline.own_features(_made_up()).values()):
        arrays[f"own_features{number}"] = table
    try:
        arrays["estimators"] = np.frombuffer(skops.io.dumps(parts), np.uint8)
        read_pipeline(header, arrays, "It")  # Better to learn now than when it is needed.
    except Exception as error:
        raise EcgkitError(
            f"This pipeline cannot be saved without pickle. {error!s:.150} Keep only arrays, "
            "numbers, named functions and scikit-learn's estimators in your own estimators."
        ) from error
    return archive_bytes(header, arrays)


def read_pipeline(header: Mapping[str, Any], arrays: Any, source: object) -> LeadClassifier:
    """From an open archive, which takes any failure here for damage."""
    if not set(header["classes"]) <= set(CLASSES):
        raise ValueError("unknown classes")
    shared = {
        **{"classes": tuple(header["classes"]), "thresholds": header["thresholds"]},
        **{"lead": str(header["lead"]), "data_": str(header["data"])},
    }
    read = _read_system if header["kind"] == "system" else _read_pipeline
    pipeline = read(header, arrays["estimators"].tobytes(), source, shared)
    said = [
        f"Your {name} changed after this model was saved, so its labels may be wrong. Go back to "
        "the earlier code, or train and save the model again."
        for name in _changed(pipeline, header, arrays)
    ]
    if not np.abs(pipeline.probabilities(_made_up()) - arrays["check"]).mean() <= MOST_DRIFT:
        drifted = "This model no longer gives the scores that it gave when it was saved."
        said.insert(0, drifted + " Your own code, or a library, has changed since." * (not said))
    return replace(pipeline, warnings=said)


def _fingerprints(pipeline: LeadClassifier) -> dict[str, str]:
    return {name: fingerprint(code) for name, code in pipeline.own_code().items()}


def _changed(pipeline: LeadClassifier, header: Mapping[str, Any], arrays: Any) -> list[str]:
    """The user's parts with other code or other features now. Older files hold neither."""
    then = header["own_code"] if header.get("python") == PYTHON else {}
    names = [name for name, now in _fingerprints(pipeline).items() if then.get(name, now) != now]
    for number, (name, table) in enumerate(pipeline.own_features(_made_up()).items()):
        old = arrays.get(f"own_features{number}", table)
        # Each column against its own size, with room for another processor's rounding.
        if (
            old.shape != table.shape
            or (abs(table - old) > 1e-3 * abs(old).max(axis=0) + 1e-6).any()
        ):
            names.append(name)
    return list(dict.fromkeys(names))


def _read_system(
    header: Mapping[str, Any], content: bytes, source: object, shared: dict[str, Any]
) -> LeadClassifier:
    if (kind := system_classes().get(header["system"])) is None:
        raise EcgkitError(
            f"{source} needs its author's own system {header['system']!r:.70}, whose code no saved "
            "model holds. In Python, define its class with that `name`, or call keras_system "
            "again, and then call ecgkit.classify(FILE, model=...)."
        )
    system: System = kind().set_params(**header["knobs"])
    own = [] if is_own_module(kind.__module__) else [system.features(), system.classifier()]
    parts = _loaded(content, source, own)
    if not all(name.endswith("_") and name[0] != "_" for name in parts):
        raise ValueError("not what training leaves")
    system.__dict__.update(parts)
    return FittedSystem(system=system, **shared)


def _read_pipeline(
    header: Mapping[str, Any], content: bytes, source: object, shared: dict[str, Any]
) -> LeadClassifier:
    # A model of the user's that is made of known parts needs no registering.
    model = MODELS.get(header["model"], Entry(header["model"], None))
    if absent := [name for name in header["columns"] if name not in FEATURES]:
        raise _needs(source, "features", absent)
    features = {FEATURES[name]: int(width) for name, width in header["columns"].items()}
    if header["features"] < FEATURES_VERSION:
        from ecgkit._compat.networks.features import earlier_context

        older = {FEATURES[CONTEXT]: replace(FEATURES[CONTEXT], method=earlier_context)}
        features = {older.get(entry, entry): width for entry, width in features.items()}
    own = [entry.method for entry in (*features, model) if not entry.built_in and entry.learns]
    refusal = _needs(source, "model", [model.name]) if model.method is None else None
    transformers, estimator = _loaded(content, source, own, refusal)
    window, *others = header["cut"]
    return Pipeline(
        cut=Cut(window if isinstance(window, str) else tuple(window), *others),
        features=features,
        transformers=transformers,
        model=model,
        estimator=estimator,
        priors=header["priors"],
        **shared,
    )


def _loaded(
    content: bytes, source: object, own: list[Any], refusal: Exception | None = None
) -> Any:
    """The estimators, if they are of the listed kinds or of those in the user's `own`."""
    import skops.io

    asked = skops.io.get_untrusted_types(data=content)
    if unknown := [name for name in asked if not _is_trusted(name, own)]:
        raise refusal or EcgkitError(
            f"{source} holds {unknown[0]!r:.100}, which is no part of its features or its model, "
            "so it was not loaded. Save the pipeline again, from code that you trust."
        )
    with warnings.catch_warnings():  # `read_pipeline` checks whether another version matters.
        warnings.filterwarnings("ignore", "Trying to unpickle estimator")
        parts = skops.io.loads(content, trusted=asked)
    builds = [part.build for part in _inside(own) if isinstance(part, KerasClassifier)]
    for part in _inside(parts):
        _require_whole_tree(part)
        if isinstance(part, KerasClassifier):
            if not builds:
                raise refusal or EcgkitError(f"{source} holds a network that your code lacks.")
            part.build = builds[0]
    return parts


def _needs(source: object, kind: str, names: list[str]) -> EcgkitError:
    calls = " and ".join(f"register_{kind}({name!r:.70}, ...)" for name in names)
    return EcgkitError(
        f"{source} needs its author's own code, which no saved model holds. In Python, call "
        f"ecgkit.workbench.{calls} with that code, and then ecgkit.classify(FILE, model=...)."
    )


def _is_trusted(name: str, own: list[Any]) -> bool:
    if any(name == f"{home}.{kind}" for home, kinds in TRUSTED.items() for kind in kinds):
        return True
    registered = {
        f"{kind.__module__}.{kind.__name__}"
        for part in _inside(own)
        for kind in (type(part), part)
        if hasattr(kind, "__name__") and getattr(kind, "__module__", "builtins") != "builtins"
    }
    return name in registered or (bool(own) and name in _HELPERS)


# What scikit-learn's neighbours and boosting keep. Their indices are not checked, as a tree's are,
# so they are built only for a user who has registered an estimator that the file names.
_HELPERS = {
    f"sklearn.{name}"
    for name in (
        *("neighbors._kd_tree.KDTree", "neighbors._ball_tree.BallTree"),
        *(f"metrics._dist_metrics.{kind}Distance64" for kind in ("Euclidean", "Manhattan")),
        "ensemble._hist_gradient_boosting.predictor.TreePredictor",
        "neural_network._stochastic_optimizers.AdamOptimizer",
        *("calibration._CalibratedClassifier", "calibration._SigmoidCalibration"),
    )
}


def _inside(thing: Any, seen: set[int] | None = None) -> Iterator[Any]:
    """The thing, and everything that it holds."""
    seen = set() if seen is None else seen
    if id(thing) in seen:
        return
    seen.add(id(thing))
    yield thing
    if isinstance(thing, np.ndarray):
        held = list(thing.flat) if thing.dtype.hasobject else []
    elif isinstance(thing, list | tuple):
        held = list(thing)
    else:
        is_plain = not callable(thing)
        members = thing if isinstance(thing, dict) else is_plain and getattr(thing, "__dict__", {})
        held = list((members or {}).values())
    for part in held:
        yield from _inside(part, seen)


def _require_whole_tree(part: Any) -> None:
    """scikit-learn follows a tree's indices without looking, so a wrong one would crash Python."""
    if (tree := getattr(part, "__dict__", {}).get("tree_")) is None:
        return
    forks = np.flatnonzero(tree.children_left != -1)
    children = np.array([tree.children_left[forks], tree.children_right[forks]])
    is_whole = ((forks < children) & (children < tree.node_count)).all()
    if not (is_whole and np.isin(tree.feature[forks], np.arange(part.n_features_in_)).all()):
        raise ValueError("a tree is damaged")


def _made_up() -> Lead:
    """A minute of bumps, some early and some wide. Saved files hold its scores: never change it."""
    turn, time = np.arange(72), np.arange(60 * 360) / 360
    times = 1 + 0.8 * turn - 0.25 * (turn % 5 == 3)
    widths = np.where(turn % 10 == 3, 0.04, 0.012)
    since = time[:, None] - times
    waves = np.exp(-0.5 * (since / widths) ** 2) + 0.25 * np.exp(-0.5 * (since / 0.05 - 5) ** 2)
    signal = waves.sum(axis=1) + 0.02 * np.sin(7 * time**2)
    return Lead(signal.astype(np.float32), 360, np.rint(360 * times).astype(np.int64))
