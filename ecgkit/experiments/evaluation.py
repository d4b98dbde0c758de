"""Training a system under a protocol, and scoring it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex
from ecgkit.beats.windows import RATE
from ecgkit.data import prepare
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.experiments.corpus import Corpus, data_kind, list_data, read_corpus
from ecgkit.experiments.fitting import fit_predict
from ecgkit.experiments.folds import Fold, as_scored, make_fold, make_folds, split_seed
from ecgkit.experiments.protocols import Protocol
from ecgkit.experiments.result import LEAK_NOTICE, Result, counted, marked
from ecgkit.systems import System, get_system
from ecgkit.systems.knobs import checked_number

MOST_SEEDS = 30


def evaluate(
    system: System | str, protocol: Protocol | str = "validation", seeds: int = 1, **options: Any
) -> Result:
    """Train a system and score it on beats that it has not seen.

    Each training is kept in a cache on disk, so the same call is quick a second time. The cache
    knows every knob, the data and ecgkit's code, so it never returns an outdated figure.

    Parameters
    ----------
    system
        A system from `get_system`, or its name. A copy is trained, so it stays as it is.
    protocol : Protocol or {"validation", "intra", "inter", "external", "paper"}
        Which beats train and which are scored. "validation" is cross-validation by patient on DS1:
        use it for every choice. "inter" scores DS2: use it only to report. See `Protocol`.
    seeds
        How many times to train, with the seeds from the system's `random_state` on. A comparison
        of two results needs three or more.
    **options
        Further attributes of the `Protocol`, such as `folds=5` or `test_data="svdb"`.

    Returns
    -------
    Result
        The confusion matrices by record and seed, with all that made them.

    Examples
    --------
    >>> from ecgkit.experiments import evaluate
    >>> from ecgkit.systems import get_system
    >>> system = get_system("rf-fusion", per_class=200, trees=10)
    >>> result = evaluate(system, "validation", seeds=2, records=["106", "119", "208", "209"])
    >>> result.confusion.classes, len(result.by_seed())
    (('N', 'S', 'V'), 2)
    """
    system, protocol = as_system(system), _as_protocol(protocol, options)
    count = checked_number("seeds", seeds, int, 1, MOST_SEEDS)
    corpus = None if protocol.name == "paper" else read_corpus(list_data(protocol))
    runs, said = [], []
    for more in track(range(count), "Seeds"):
        seeded = clone(system).set_params(random_state=(system.random_state + more) % 2**32)
        folds = folds_of(seeded, protocol, corpus)
        said.append([fit_predict(seeded, fold, protocol) for fold in track(folds, "Folds")])
        scores = np.vstack([one.ranked() for one in said[-1]])
        runs.append((BeatIndex.join([fold.test for fold in folds]), scores, scores.argmax(axis=1)))
    first, is_new = said[0], not all(one.was_cached for seed in said for one in seed)
    return Result(
        name=system.name or type(system).__name__,
        settings=protocol,
        data=data_kind(protocol),
        computed=("model",) * is_new,
        protocol=protocol.name,
        seed=system.random_state,
        system=system.name,
        knobs=system.knob_values(),
        leak=protocol.is_leak,
        seconds=sum(one.seconds for one in first),
        numbers=first[0].numbers,
        extras={} if first[1:] else {"training_beats": first[0].training_beats, **first[0].extras},
        skipped=corpus.skipped if corpus else {},
        notes=(LEAK_NOTICE,) * protocol.is_leak + (corpus.notes if corpus else ()),
        **counted(folds[0].classes, runs, corpus.rates if corpus else defaultdict(lambda: RATE)),
    )


def folds_of(system: System, protocol: Protocol, corpus: Corpus | None) -> list[Fold]:
    """The folds for the system's seed. The protocol "paper" needs no corpus."""
    seed = system.random_state
    if corpus:
        return [as_scored(fold, protocol) for fold in make_folds(corpus, protocol, seed)]
    if "intra" not in system.protocols:
        raise EcgkitError(f"{system.name} has no paper's task. Choose another protocol.")
    prepare("mitdb", records=())
    sides = system.task(split_seed(protocol, seed), **protocol.task)
    return [make_fold(*sides, system.classes, protocol, seed)]


def validation_curve(
    system: System | str,
    knob: str,
    values: Iterable[Any],
    protocol: Protocol | str = "validation",
    seeds: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """Score a system at several values of one knob.

    Parameters
    ----------
    system
        A system from `get_system`, or its name. Its other knobs stay as they are.
    knob
        The name of the knob to vary.
    values
        The values to try.
    protocol, seeds, **options
        As for `evaluate`. To choose a value, keep the protocol "validation".

    Returns
    -------
    pandas.DataFrame
        A row for each value and class: Se, +P and F1 in percent, as means over the seeds, with
        95% confidence intervals.

    Examples
    --------
    >>> from ecgkit.experiments import validation_curve
    >>> from ecgkit.systems import get_system
    >>> system = get_system("rf-fusion", per_class=200)
    >>> curve = validation_curve(system, "trees", [1, 10], records=["106", "119", "208", "209"])
    >>> curve[["trees", "class"]].values.tolist()[:4]
    [[1, 'N'], [1, 'S'], [1, 'V'], [10, 'N']]
    """
    system, protocol = as_system(system), _as_protocol(protocol, options)
    require_choice(f"knob of {system.name}", knob, system.knobs())
    # All are made first, so that a wrong value is refused before anything trains.
    systems = [clone(system).set_params(**{knob: value}) for value in values]
    if not systems:
        raise EcgkitError(f"There is no value of {knob} to try. Give a list of one or more.")
    tables = []
    for one in track(systems, f"Values of {knob}"):
        table = evaluate(one, protocol, seeds).table().rename_axis("class").reset_index()
        table.insert(0, knob, getattr(one, knob))
        tables.append(table)
    curve = pd.concat(tables, ignore_index=True)
    return marked(curve, data_kind(protocol), *["LEAK"] * protocol.is_leak)


def as_system(system: System | str) -> System:
    if isinstance(system, str):
        return get_system(system)
    if not isinstance(system, System):
        raise EcgkitError(
            f"{system!r:.60} is no system. Give one from `get_system`, or an instance of your own "
            "subclass of `System`."
        )
    return system


def _as_protocol(protocol: Protocol | str, options: dict[str, Any]) -> Protocol:
    for name in options:
        require_choice("option of the protocol", name, [one.name for one in fields(Protocol)][1:])
    if isinstance(protocol, Protocol):
        return replace(protocol, **options)
    return Protocol(protocol, **options)
