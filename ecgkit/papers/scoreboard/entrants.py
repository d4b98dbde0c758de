"""Each system as the fair race needs it: trained on given beats, with one setting left open."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats, load_beats, scale
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data.source import source_name
from ecgkit.models import GeneticEnsemble, StackedSparseAutoencoder
from ecgkit.papers import dae, dbn, review, ssae
from ecgkit.papers.genetic_vote import describe, five_members
from ecgkit.papers.review import cwt_cnn, mowpt_resnet, recurrence_cnn, wavelet_blstm
from ecgkit.papers.scoreboard.course import half_noisy
from ecgkit.papers.sizes import stored_numbers
from ecgkit.papers.unseen_patients.examples import Example, real_examples
from ecgkit.papers.unseen_patients.model import fit as fit_unseen

# From beats to a score for each of N, S and V; and how many numbers the model stores.
Fitted = tuple[Callable[[Beats], np.ndarray], int]
DECAYS = (1e-4, 1e-3, 1e-2)
# The draw is a seventh of DS1. Epochs that were set for all of it are raised, to as many steps.
LONGER = 7


@dataclass(frozen=True)
class Entrant:
    """`cut(record)` gives the beats as it reads them, and `fit(beats, value, size, seed)` trains.

    `values` are those that are tried for its `setting`.
    """

    cut: Callable[[str], Beats]
    fit: Callable[[Beats, Any, str, int], Fitted]
    setting: str
    values: tuple[Any, Any, Any]
    version: int = 1  # Raise this when its results change, so that saved trainings are redone.


def _in_order(classes: Any, scores: np.ndarray) -> np.ndarray:
    return np.asarray(scores @ (np.asarray(classes)[:, None] == np.array(INTER_CLASSES)))


def _plain(
    make: Callable[[Any, str, int], Any], rows: Callable[[Beats], np.ndarray] = lambda b: b.x
) -> Callable[[Beats, Any, str, int], Fitted]:
    """For a system that is one estimator, made by `make(value, size, seed)`."""

    def fit(train: Beats, value: Any, size: str, seed: int) -> Fitted:
        model = make(value, size, seed).fit(rows(train), train.labels)

        def scores(beats: Beats) -> np.ndarray:
            return _in_order(model.classes_, model.predict_proba(rows(beats)))

        return scores, stored_numbers(model)

    return fit


def _with(model: Any, parameter: str, value: Any) -> Any:
    """The model, with this parameter set wherever it has one."""
    names = [name for name in model.get_params() if name.split("__")[-1] == parameter]
    return model.set_params(**dict.fromkeys(names, value))


def _longer(model: Any, size: str) -> Any:
    own = model.get_params().items() if size == "full" else ()
    return model.set_params(**{key: LONGER * n for key, n in own if key.endswith("__epochs")})


def _ssae(strategy: str, smote: int, decay: float, size: str, seed: int) -> Any:
    classifier = _with(ssae.classifier(strategy, "inter", smote, size, seed), "weight_decay", decay)
    encoder = StackedSparseAutoencoder((100, 50), random_state=seed)
    return _longer(make_pipeline(encoder, StandardScaler(), classifier), size)


def _dae(train: Beats, name: str, size: str, seed: int) -> Fitted:
    chain = dae.fit_model(name, half_noisy(train, seed), size, seed)

    def scores(beats: Beats) -> np.ndarray:
        return _in_order(chain.classes, chain.predict_proba(scale(beats.x)))

    return scores, stored_numbers([chain.denoiser, chain.classifier])


def _dbn(train: Beats, decay: float, size: str, seed: int) -> Fitted:
    model = dbn.fit("dbn-sodp", train, "inter", size, seed, weight_decay=decay)
    chain = model["chain"]

    def scores(beats: Beats) -> np.ndarray:
        """Each stage claims its share of what the earlier ones left."""
        x, left, shares = model[:-1].transform(beats.x), np.ones(len(beats)), {}
        for label, stage in chain.stages_.items():
            shares[label] = left * stage.predict_proba(x)[:, 1]
            left = left - shares[label]
        shares[chain.last_] = left
        return _in_order(list(shares), np.column_stack(list(shares.values())))

    return scores, stored_numbers(model)


def _genetic(train: Beats, goal: str, _size: str, seed: int) -> Fitted:
    model = GeneticEnsemble(five_members(seed), goal, population=30, random_state=seed)
    model.fit(describe(train), train.labels, train.records)
    return lambda beats: model.predict_proba(describe(beats)), stored_numbers(model.members_)


@lru_cache(maxsize=44)
def _passages(record: str, _data: str) -> list[Example]:
    return [replace(one, leads=one.leads[:, :1]) for one in real_examples(record)]


def _unseen(train: Beats, tolerance: float, size: str, seed: int) -> Fitted:
    """It reads whole passages, in which only the training beats have a label."""
    examples = []
    for record in np.unique(train.records).tolist():
        for one in _passages(record, source_name()):
            is_given = np.isin(one.samples, train.samples[train.records == record])
            examples.append(replace(one, labels=np.where(is_given, one.labels, "")))
    model = fit_unseen(examples, ["second-lead"], size, seed, tolerance=tolerance, temperature=1)

    def scores(beats: Beats) -> np.ndarray:
        passages = _passages(str(beats.records[0]), source_name())
        chances = model.predict_proba([one.leads for one in passages])
        return _in_order(model.classes_, chances)

    return scores, stored_numbers(model.networks_)


def _engineered(name: str, setting: str, values: tuple[Any, Any, Any]) -> Entrant:
    system = review.system(name).SYSTEM

    def rows(beats: Beats) -> np.ndarray:
        return np.hstack([beats.x, beats.rr]) if system.uses_rr else beats.x

    def make(value: Any, size: str, seed: int) -> Any:
        return _longer(_with(system.pipeline(seed), setting, value), size)

    def cut(record: str) -> Beats:
        return system.cut(load_beats(record, window=(0, 1)))

    return Entrant(cut, _plain(make, rows), setting, values)


def _network(make: Callable[[int, int], Any], cut: dict[str, Any], **rows: Any) -> Entrant:
    """A convolutional or recurrent system, made by `make(epochs, seed)`."""
    fit = _plain(lambda epochs, size, seed: make(epochs // (1 + (size != "full")), seed), **rows)
    return Entrant(partial(load_beats, **cut), fit, "epochs", (4, 8, 16))


def _recurrence(epochs: int, seed: int) -> Any:
    return recurrence_cnn.parts("scratch", epochs, seed)[1]


def _blstm(epochs: int, seed: int) -> Any:
    return _with(wavelet_blstm.pipeline("full", seed), "epochs", epochs)


_baseline = partial(load_beats, filter="baseline")
ENTRANTS = {
    **{
        f"ssae-{strategy}{suffix}": Entrant(
            _baseline, _plain(partial(_ssae, strategy, smote)), "weight_decay", DECAYS, 2
        )
        for strategy in ssae.STRATEGIES
        for smote, suffix in enumerate(("", "-smote"))
    },
    "dae-chain": Entrant(
        partial(load_beats, window="nurmaini"), _dae, "model", ("model-1", "model-4", "model-6")
    ),
    "dbn-sodp": Entrant(
        partial(_baseline, window="altan", scaling="minmax"), _dbn, "weight_decay", (0, 1e-4, 1e-3)
    ),
    "genetic-vote": Entrant(_baseline, _genetic, "goal", ("mean sensitivity", "accuracy", "S F1")),
    "unseen-ds1": Entrant(_baseline, _unseen, "tolerance", (0, 0.15, 0.3)),
    "rf-fusion": _engineered("rf-fusion", "min_samples_leaf", (1, 5, 25)),
    "tqwt-svm": _engineered("tqwt-svm", "C", (0.1, 1, 10)),
    "svm-ensemble": _engineered("svm-ensemble", "C", (0.1, 1, 10)),
    "ica-mlp": replace(_engineered("ica-mlp", "weight_decay", (1e-5, 1e-3, 1e-2)), version=2),
    "mowpt-resnet": _network(mowpt_resnet.network, mowpt_resnet.CUT),
    "cwt-cnn": _network(cwt_cnn.network, cwt_cnn.CUT, rows=cwt_cnn.with_rhythm),
    "recurrence-cnn": _network(_recurrence, {"window": recurrence_cnn.WINDOW}),
    "wavelet-blstm": _network(_blstm, {"window": wavelet_blstm.WINDOW, "filter": "baseline"}),
}
