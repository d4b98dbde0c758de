"""Whether two runs differ by more than the luck of patients and seeds."""

import numpy as np
import pandas as pd

from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion
from ecgkit.evaluation.patients import gains
from ecgkit.experiments.protocols import RANDOM_SPLITS
from ecgkit.experiments.result import Result, marked

SEEDS = 3  # What the screen trains before it compares.
FEWEST_PATIENTS = 5  # Resampling fewer says little about other people.


def difference(first: Result, second: Result) -> pd.DataFrame:
    """Subtract one result's scores from another's, with paired 95% confidence intervals.

    Parameters
    ----------
    first, second
        Two results on the same beats, from `evaluate`, the workbench, a file or the scoreboard.

    Returns
    -------
    pandas.DataFrame
        For each class, the second's Se, +P and F1 minus the first's, in points. The intervals cover
        patients and seeds. If a result has one seed they cover patients only, and the table's
        heading says that it cannot tell a gain from luck.

    Examples
    --------
    >>> from ecgkit.experiments import difference, evaluate
    >>> from ecgkit.systems import get_system
    >>> few = {"records": ["106", "119", "208", "209"], "per_class": 200}
    >>> one, ten = (evaluate(get_system("rf-fusion", trees=n), **few) for n in (1, 10))
    >>> difference(one, ten).index.tolist()
    ['N', 'S', 'V']
    """
    table, doubt = gains_between(first, second)[0], why_undecided(first, second)
    return marked(
        table, first.data, *_leak(first, second), *[f"CANNOT TELL: {doubt}"] * bool(doubt)
    )


def verdict(first: Result, second: Result) -> str:
    """Say in words whether the second result is better than the first.

    It is judged by the mean F1 of the classes. One score decides, since among nine intervals one
    would often miss zero by chance.

    Parameters
    ----------
    first, second
        Two results on the same beats, from `evaluate`, the workbench, a file or the scoreboard.

    Returns
    -------
    str
        The gain with its 95% confidence interval, or why the results cannot be told apart.

    Examples
    --------
    >>> from ecgkit.experiments import evaluate, verdict
    >>> from ecgkit.systems import get_system
    >>> few = {"records": ["106", "119", "208", "209"], "per_class": 200}
    >>> one, ten = (evaluate(get_system("rf-fusion", trees=n), **few) for n in (1, 10))
    >>> "Cannot tell with under 5 patients" in verdict(one, ten)
    True
    """
    gain, low, high = gains_between(first, second)[1]
    marks = ["SIMULATED"] * (first.data == "simulated") + _leak(first, second)
    mark = "".join(f"{one}. " for one in marks)
    if doubt := why_undecided(first, second):
        cure = "Add patients." if "patients" in doubt else f"Run both with seeds={SEEDS}."
        return f"{mark}Cannot tell with {doubt}: {gain:+z.1f} points of mean F1 may be luck. {cure}"
    found = "No clear difference"
    if round(low, 1) > 0 or round(high, 1) < 0:
        found = f"“{second.name}” is {'better' if low > 0 else 'worse'} than “{first.name}”"
    seeds = " and ".join(dict.fromkeys(str(len(run.repeats) + 1) for run in (first, second)))
    return (
        f"{mark}{found}: {gain:+z.1f} points of mean F1 (95%: {low:+z.1f} to {high:+z.1f}), over "
        f"{len(first.by_seed()[0])} patients and {seeds} seeds."
    )


def why_undecided(first: Result, second: Result) -> str:
    if len(first.by_seed()[0]) < FEWEST_PATIENTS:
        return f"under {FEWEST_PATIENTS} patients"
    return "" if first.repeats and second.repeats else "one seed"


def _leak(first: Result, second: Result) -> list[str]:
    return ["LEAK"] * (first.leak or second.leak)


def require_comparable(first: Result, second: Result) -> None:
    is_drawn = first.protocol == second.protocol and first.protocol in RANDOM_SPLITS

    def beats(run: Result) -> object:
        if is_drawn:
            return set(run.by_record), run.confusion.classes
        return {
            (name, label): count
            for name, one in run.by_record.items()
            for label, count in zip(one.classes, one.support.tolist(), strict=True)
            if count
        }

    cure = "Compare runs that are scored on the same records."
    is_same = beats(first) == beats(second) and dict(first.persons) == dict(second.persons)
    for what, one, other in (
        ("protocols", first.protocol, first.protocol if is_same else second.protocol),
        ("data", first.data, second.data),
    ):
        if one != other:
            raise EcgkitError(f"These runs have different {what}, {one} and {other}. {cure}")
    if not is_same:
        raise EcgkitError(f"These runs were scored on other beats or patients. {cure}")


def gains_between(first: Result, second: Result) -> tuple[pd.DataFrame, tuple[float, float, float]]:
    require_comparable(first, second)
    ones, others = first.confusion.classes, second.confusion.classes
    # One of them may have a column for further labels, which no beat truly has.
    classes = tuple(dict.fromkeys(ones + others))

    def widened(one: Confusion) -> Confusion:
        places = np.array(one.classes)[:, None] == np.array(classes)
        return Confusion(places.T @ one.counts @ places, classes)

    sides = [
        [{person: widened(one) for person, one in seed.items()} for seed in run.by_seed()]
        for run in (first, second)
    ]
    seeds = [(run.seed, len(run.repeats)) for run in (first, second)]
    table, overall = gains(sides[0], sides[1], same_seeds=seeds[0] == seeds[1])
    return table.loc[[label for label in ones if label in others]], overall
