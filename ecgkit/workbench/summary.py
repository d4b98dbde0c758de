"""A run's settings and counts: all that is needed to report it or to compare it."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version

import pandas as pd

from ecgkit import __version__
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, intervals, paired_intervals, pooled
from ecgkit.workbench.settings import Settings

LIBRARIES = ("numpy", "scipy", "scikit-learn", "imbalanced-learn", "keras", "jax", "pymoo")


@cache
def installed_versions() -> Mapping[str, str]:
    libraries = {name: version(name) for name in LIBRARIES}
    return {"ecgkit": __version__, "python": platform.python_version(), **libraries}


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What a stored run holds.

    Attributes
    ----------
    data : "physionet" or "simulated".
    by_record : the confusion matrix of each scored record.
    """

    name: str
    settings: Settings
    data: str
    versions: Mapping[str, str]
    by_record: Mapping[str, Confusion]

    @property
    def confusion(self) -> Confusion:
        """The matrix of all scored beats."""
        return pooled(self.by_record)

    def table(self) -> pd.DataFrame:
        """Each class's beats, Se, +P and F1, with 95% intervals from resampling the records."""
        table = intervals(self.by_record)
        table.insert(0, "beats", self.confusion.support)
        return _marked(table, self.data)

    def __repr__(self) -> str:
        heading = f"{self.name}: protocol {self.settings.protocol}, {self.data} data"
        return f"{heading}\n{self.table().to_string()}"


def difference(first: Summary, second: Summary) -> pd.DataFrame:
    """The second run minus the first in points, for each class, with paired 95% intervals."""
    for what, one, other in (
        ("protocols", first.settings.protocol, second.settings.protocol),
        ("data", first.data, second.data),
    ):
        if one != other:
            raise EcgkitError(
                f"These runs have different {what}, {one} and {other}. "
                "Compare runs that are scored on the same records."
            )
    return _marked(paired_intervals(first.by_record, second.by_record), first.data)


def _marked(table: pd.DataFrame, data: str) -> pd.DataFrame:
    # By the run's own data: a stored one may differ from what this process uses.
    return table.rename_axis(columns="SIMULATED" if data == "simulated" else None)
