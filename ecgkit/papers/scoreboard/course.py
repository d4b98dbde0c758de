"""The beat classifiers of lessons 05 to 11, each as a function that returns an `Outcome`."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ecgkit.analysis.stored_model import load_model
from ecgkit.beats import DS1, DS2, Beats, add_noise, draw_noise, load_beats, scale, subsample
from ecgkit.beats.pairs import Pairs
from ecgkit.beats.splits import INTER_CLASSES, patient_split, split
from ecgkit.data.source import source_name
from ecgkit.evaluation import confusion
from ecgkit.models import GeneticEnsemble
from ecgkit.papers import dae, dbn, ssae
from ecgkit.papers import unseen_patients as unseen
from ecgkit.papers.genetic_vote import describe, five_members
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.sizes import stored_numbers
from ecgkit.papers.unseen_patients.examples import joined

VERSION = 1  # Raise this when any method below changes its results.
DAE_PER_CLASS = 1500  # About as many beats as the paper trains on.
DAE_DECIBELS = -6


@dataclass(frozen=True)
class Method:
    """`run(protocol, size, seed)`, and the experiment and run that its paper's figure is under."""

    run: Callable[[str, str, int], Outcome]
    paper: tuple[str, str] = ("", "")
    protocols: tuple[str, ...] = ("intra", "inter")
    note: str = ""


def _scored(
    predict: Callable[[Any], np.ndarray], parts: Iterable[Any], started: float, numbers: int
) -> Outcome:
    seconds = time.perf_counter() - started
    columns = [(part.labels, predict(part), part.records) for part in parts if len(part.labels)]
    true, predicted, records = np.concatenate(columns, axis=1)
    return Outcome(true, predicted, records, confusion(true, predicted).classes, seconds, numbers)


def _always_n(*_settings: Any) -> Outcome:
    _, test = patient_split(load_beats(DS1 + DS2, filter="baseline"))
    return Outcome(test.labels, np.full(len(test), "N"), test.records, INTER_CLASSES, 0, 0)


@lru_cache(maxsize=2)
def _codes(protocol: str, code: int, size: str, seed: int, _data: str) -> tuple[Any, ...]:
    """Codes, test beats without their waveforms, and the encoder's seconds and numbers."""
    train, test = ssae.load_split(protocol, size, seed)
    started = time.perf_counter()
    codes = ssae.encode(train, test, (100, code), seed)
    numbers = (train.x.shape[1] + 1) * 100 + (100 + 1) * code
    return codes, replace(test, x=codes.test), time.perf_counter() - started, numbers


def _ssae(strategy: str, smote: int, protocol: str, size: str, seed: int) -> Outcome:
    code = ssae._code_size(strategy, protocol)
    codes, test, seconds, numbers = _codes(protocol, code, size, seed, source_name())
    started = time.perf_counter() - seconds  # Each run is charged for the encoder that they share.
    model = ssae.classifier(strategy, protocol, smote, size, seed)
    model.fit(codes.train, codes.train_labels)
    numbers += stored_numbers(model)
    return _scored(lambda beats: model.predict(beats.x), [test], started, numbers)


def _dae_split(seed: int) -> tuple[Pairs, Beats]:
    train, test = patient_split(load_beats(DS1 + DS2, window="nurmaini"))
    return half_noisy(subsample(train, DAE_PER_CLASS, seed), seed), test


def half_noisy(clean: Beats, seed: int) -> Pairs:
    """DS1 has no noisy twin, so every other training beat gets electrode motion added."""
    x = clean.x.copy()
    x[::2] = add_noise(x[::2], draw_noise("em", *x[::2].shape, seed=seed), DAE_DECIBELS)
    return Pairs(replace(clean, x=x), clean)


def _dae(protocol: str, size: str, seed: int) -> Outcome:
    if protocol == "intra":
        train, pairs = dae.load_split(seed)
        test = pairs.noisy
    else:
        train, test = _dae_split(seed)
    started = time.perf_counter()
    chain = dae.fit_model("model-1", train, size, seed)
    numbers = stored_numbers([chain.denoiser, chain.classifier])
    return _scored(lambda beats: chain.predict(scale(beats.x)), [test], started, numbers)


def _dbn(protocol: str, size: str, seed: int) -> Outcome:
    train, test = dbn.load_split(protocol, seed)
    started = time.perf_counter()
    model = dbn.fit("dbn-sodp", train, protocol, size, seed)
    return _scored(lambda beats: model.predict(beats.x), test, started, stored_numbers(model))


def _genetic(protocol: str, _size: str, seed: int) -> Outcome:
    """Lesson 10's five members and evolved vote. It has one size."""
    beats = load_beats(DS1 + DS2, filter="baseline")
    train, test = split(beats[np.isin(beats.labels, INTER_CLASSES)], protocol, seed)
    started = time.perf_counter()
    model = GeneticEnsemble(five_members(seed), population=30, generations=30, random_state=seed)
    model.fit(describe(train), train.labels, train.records if protocol == "inter" else None)
    numbers = stored_numbers(model.members_)
    return _scored(lambda beats: model.predict(describe(beats)), [test], started, numbers)


def _unseen(is_shipped: bool, _protocol: str, size: str, seed: int) -> Outcome:
    if is_shipped:
        model, seconds = load_model(), np.nan
    else:
        train = [one for one in unseen.training_examples() if one.record in DS1]
        started = time.perf_counter()
        model = unseen.fit(train, size=size, seed=seed)
        seconds = time.perf_counter() - started
    test = unseen.ds2_examples()
    true = joined(test, "labels")
    predicted = model.predict([one.features for one in test])
    records = np.concatenate([[one.record] * len(one.labels) for one in test])
    kept, numbers = np.isin(true, INTER_CLASSES), stored_numbers(model.networks_)
    classes = tuple(model.classes_)
    return Outcome(true[kept], predicted[kept], records[kept], classes, seconds, numbers)


METHODS = {
    "always N": Method(_always_n, protocols=("inter",)),
    **{
        f"ssae-{strategy}{suffix}": Method(
            partial(_ssae, strategy, smote), ("ssae", strategy + suffix)
        )
        for strategy in ssae.STRATEGIES
        for smote, suffix in enumerate(("", "-smote"))
    },
    "dae-chain": Method(_dae, ("dae", "model-1")),
    "dbn-sodp": Method(_dbn, ("dbn", "dbn-sodp")),
    "genetic-vote": Method(_genetic),
    "unseen-ds1": Method(partial(_unseen, False), protocols=("inter",)),
    "unseen-shipped": Method(
        partial(_unseen, True),
        protocols=("inter",),
        note="trained on more data than the others: DS1 and half of svdb",
    ),
}
