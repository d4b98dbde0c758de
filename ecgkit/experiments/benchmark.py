"""The scoreboard's view "fair": the same training beats and prior correction for every system."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import prepare
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.evaluation import Confusion, by_record, confusion, pooled
from ecgkit.experiments.comparison import SEEDS, gains_between
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.evaluation import as_system, evaluate, folds_of
from ecgkit.experiments.fitting import Predictions, fit_on, fit_predict
from ecgkit.experiments.folds import Fold
from ecgkit.experiments.protocols import Protocol, from_ds1_to_svdb
from ecgkit.experiments.result import Result, marked
from ecgkit.experiments.scoreboard import EXTERNAL, SCORED, Scoreboard, load_scoreboard
from ecgkit.systems import System
from ecgkit.systems.knobs import ALL

PER_CLASS = {"quick": 500, "full": 3000}
UNCORRECTED = {"per_class": ALL, "correct_priors": False}  # The benchmark does both itself.
# The power of each class's thinning factor. 1 is Bayes' rule, but margins and votes are no
# probabilities, and SMOTE tilts a model further. So every system chooses among the same few.
STRENGTHS = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 12, 16)


def scored(true: np.ndarray, predicted: np.ndarray, records: np.ndarray) -> dict[str, Confusion]:
    kept = np.isin(true, INTER_CLASSES)
    called = np.where(np.isin(predicted, INTER_CLASSES), predicted, SCORED[-1])
    return by_record(true[kept], called[kept], records[kept], SCORED)


def _trials(
    system: System, size: str, fit: Callable[..., Any] = fit_on, **protocol: Any
) -> list[tuple[Fold, Predictions]]:
    drawn = Protocol(per_class=PER_CLASS[size], **protocol)
    folds = folds_of(system, drawn, read_corpus(list_data(drawn)))
    return [(fold, fit_predict(system, fold, drawn, fit)) for fold in folds]


def _fit_once() -> Callable[..., Any]:
    """`fit_on` for one system, which trains once however many test sets it is scored on."""
    trained: dict[str, Any] = {}

    def fit(system: System, fold: Fold, protocol: Protocol) -> Any:
        if (key := fold.train.digest()) not in trained:
            trained[key] = fit_on(system, fold, protocol)
        return trained[key]

    return fit


def _called(fold: Fold, said: Predictions, strength: float) -> np.ndarray:
    return np.take(fold.classes, (said.scores * fold.prior_factors() ** strength).argmax(axis=1))


def best_choice(systems: Sequence[System], size: str) -> tuple[int, float]:
    """The system's place and the strength with the best mean F1 over DS1's folds."""
    trials = [_trials(system, size) for system in systems]

    def mean_f1(choice: tuple[int, float]) -> float:
        pairs = [
            (fold.test.labels, _called(fold, said, choice[1])) for fold, said in trials[choice[0]]
        ]
        true, called = np.concatenate(pairs, axis=1)
        return float(confusion(true, called, INTER_CLASSES).f1.mean())

    return max(product(range(len(systems)), STRENGTHS), key=mean_f1)


def on_ds2(
    name: str, system: System, strength: float, size: str, on_svdb: bool = False, **more: Any
) -> Result:
    """The system's scores on DS2, for three seeds from its own. Those on svdb are in `extras`."""

    def counts(fold: Fold, said: Predictions) -> dict[str, Confusion]:
        return scored(fold.test.labels, _called(fold, said, strength), fold.test.records)

    trials, outside = [], []
    svdb = from_ds1_to_svdb()
    for seed in range(system.random_state, system.random_state + SEEDS):
        seeded, fit = clone(system).set_params(random_state=seed), _fit_once()
        trials += _trials(seeded, size, fit, name="inter")
        if on_svdb:
            outside.append(pooled(counts(*_trials(seeded, size, fit, **svdb)[0])).counts.tolist())
    first, *repeats = [counts(*trial) for trial in trials]
    return Result.of(
        name,
        "inter",
        first,
        repeats=tuple(repeats),
        seed=system.random_state,
        system=system.name,
        knobs=system.knob_values(),
        seconds=round(float(np.median([said.seconds for _, said in trials])), 1),
        numbers=trials[0][1].numbers,
        extras={EXTERNAL: outside} if outside else {},
        **more,
    )


def against_scoreboard(
    system: System | str, rival: str, board: Scoreboard | None = None
) -> pd.DataFrame:
    """Score a system on DS2, and set it beside a row of the scoreboard with paired intervals.

    It is trained as the scoreboard's rows were, with three seeds. In the view "fair" it gets their
    training beats, and its correction of the class priors is chosen on DS1. Its knobs stay as you
    give them. This reads DS2, so call it to report, and not to choose.

    Parameters
    ----------
    system
        A system from `get_system` or `keras_system`, or its name.
    rival
        The name of a row of the scoreboard, such as "cwt-cnn".
    board
        A scoreboard from `load_scoreboard`. The default is the view "fair" that ships with ecgkit.

    Returns
    -------
    pandas.DataFrame
        A row for each class, and one for their mean. The columns are the F1 of both in percent,
        and yours minus the rival's with its 95% interval over patients and seeds.

    Examples
    --------
    >>> from ecgkit.data import is_simulated
    >>> from ecgkit.experiments import against_scoreboard
    >>> if not is_simulated():  # The shipped scoreboard is of the real data.
    ...     assert against_scoreboard("linear", "cwt-cnn").index.tolist() == ["N", "S", "V", "mean"]
    """
    system, board = as_system(system), board or load_scoreboard(view="fair")
    require_choice("row of the scoreboard", rival, board.entries)
    prepare("mitdb", records=())
    if board.data != source_name():
        raise EcgkitError(
            f"This scoreboard is of {board.data} data, and your system would be scored on "
            f"{source_name()} data. Run `ecgkit data` for the real data."
        )
    if board.view == "fair":
        drawn = clone(system).set_params(**UNCORRECTED)
        ours = on_ds2("yours", drawn, best_choice([drawn], board.size)[1], board.size)
    else:
        ours = evaluate(system, "inter", SEEDS)
    theirs = board.entries[rival]
    by_class, overall = gains_between(theirs, ours)
    table = pd.DataFrame({f"F1 of {rival}": theirs.table()["F1"], "your F1": ours.table()["F1"]})
    table = table.loc[list(INTER_CLASSES)]
    table.loc["mean"] = table.mean()
    gains = by_class.loc[list(INTER_CLASSES), ["F1", "F1 low", "F1 high"]].to_numpy()
    table[["difference", "low", "high"]] = np.vstack([gains, overall])
    doubt = ["The intervals leave out the rival's seeds"] * (not theirs.repeats)
    return marked(table.round(1), board.data, *doubt)
