"""Whether two runs differ by more than the luck of patients and seeds."""

import pandas as pd

from ecgkit.errors import EcgkitError
from ecgkit.evaluation.patients import gains
from ecgkit.workbench.summary import Summary, marked

SEEDS = 3  # What the screen trains before it compares.
FEWEST_PATIENTS = 5  # Resampling fewer says little about other people.


def difference(first: Summary, second: Summary) -> pd.DataFrame:
    """The second run minus the first in points, for each class, with paired 95% intervals.

    They cover patients and seeds. If a run has one seed they cover patients only, and the table's
    heading says that it cannot tell a gain from luck.
    """
    table, doubt = _gains(first, second)[0], why_undecided(first, second)
    return marked(table, first.data, *[f"CANNOT TELL: {doubt}"] * bool(doubt))


def verdict(first: Summary, second: Summary) -> str:
    """Whether the second run is better, in words. It is judged by the mean F1 of the classes.

    One score decides, since among nine intervals one would often miss zero by chance.
    """
    gain, low, high = _gains(first, second)[1]
    mark = "SIMULATED. " if first.data == "simulated" else ""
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


def why_undecided(first: Summary, second: Summary) -> str:
    if len(first.by_seed()[0]) < FEWEST_PATIENTS:
        return f"under {FEWEST_PATIENTS} patients"
    return "" if first.repeats and second.repeats else "one seed"


def require_comparable(first: Summary, second: Summary) -> None:
    def beats(run: Summary) -> dict[str, object]:
        # Under intra the seed draws the scored beats.
        is_drawn = run.settings.protocol == "intra"
        return {name: is_drawn or one.support.tolist() for name, one in run.by_record.items()}

    cure = "Compare runs that are scored on the same records."
    for what, one, other in (
        ("protocols", first.settings.protocol, second.settings.protocol),
        ("data", first.data, second.data),
    ):
        if one != other:
            raise EcgkitError(f"These runs have different {what}, {one} and {other}. {cure}")
    if beats(first) != beats(second) or dict(first.persons) != dict(second.persons):
        raise EcgkitError(f"These runs were scored on other beats or patients. {cure}")


def _gains(first: Summary, second: Summary) -> tuple[pd.DataFrame, tuple[float, float, float]]:
    require_comparable(first, second)
    seeds = [(run.settings.seed, len(run.repeats)) for run in (first, second)]
    return gains(first.by_seed(), second.by_seed(), same_seeds=seeds[0] == seeds[1])
