"""A run's settings and counts: all that is needed to report it or to compare it."""

import platform
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cache
from importlib.metadata import version

import numpy as np
import pandas as pd

from ecgkit import __version__
from ecgkit.evaluation import Confusion, intervals, pooled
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
    data : "physionet", "simulated", or "own" if it used nothing but folders.
    by_record : the confusion matrix of each scored record, for the first seed.
    repeats : the same for each further seed.
    persons : for a record that is not its person's first, that first record.
    skipped : why each record that was left out was.
    notes : what else the reader should know, a sentence each.
    """

    name: str
    settings: Settings
    data: str
    versions: Mapping[str, str]
    by_record: Mapping[str, Confusion]
    _: KW_ONLY
    repeats: tuple[Mapping[str, Confusion], ...] = ()
    persons: Mapping[str, str] = field(default_factory=dict)
    skipped: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def confusion(self) -> Confusion:
        """The matrix of all scored beats, for the first seed."""
        return pooled(self.by_record)

    def summary(self, name: str | None = None) -> "Summary":
        """Only what a stored run holds, perhaps under another name."""
        own = {one.name: getattr(self, one.name) for one in fields(Summary)}
        return replace(Summary(**own), name=name or self.name)

    def by_seed(self) -> list[dict[str, Confusion]]:
        """For each seed, the confusion matrix of each patient."""
        members: dict[str, list[str]] = {}
        for record in self.by_record:
            members.setdefault(self.persons.get(record, record), []).append(record)
        return [
            {person: pooled({one: run[one] for one in own}) for person, own in members.items()}
            for run in (self.by_record, *self.repeats)
        ]

    def table(self) -> pd.DataFrame:
        """Each class's beats, Se, +P and F1, with 95% intervals over patients and any seeds."""
        table = intervals(patients := self.by_seed())
        if len(patients[0]) == 1:  # Nothing shows how other patients would fare.
            table[table.filter(regex="low|high").columns] = np.nan
        table.insert(0, "beats", self.confusion.support)
        return marked(table, self.data)

    def patients(self) -> pd.DataFrame:
        """Each patient's beats and mistakes with the first seed, the worst patient first."""
        rows, classes = {}, self.confusion.classes
        for person, own in self.by_seed()[0].items():
            wrong = own.counts * (1 - np.eye(len(classes), dtype=int))
            true, called = np.unravel_index(wrong.argmax(), wrong.shape)
            worst = f"{classes[true]} called {classes[called]}" if wrong.any() else ""
            rows[person] = own.counts.sum(), wrong.sum(), worst
        table = pd.DataFrame.from_dict(rows, "index", columns=["beats", "errors", "mostly"])
        return marked(table.sort_values("errors", ascending=False, kind="stable"), self.data)

    def __repr__(self) -> str:
        seeds = f", mean of {len(self.repeats) + 1} seeds" if self.repeats else ""
        heading = f"{self.name}: protocol {self.settings.protocol}, {self.data} data{seeds}"
        skipped = [f"Left out {name}: {cause}" for name, cause in self.skipped.items()]
        return "\n".join([heading, self.table().to_string(), *self.notes, *skipped])


def marked(table: pd.DataFrame, data: str, *more: str) -> pd.DataFrame:
    """By the run's own data: a stored one may differ from what this process uses."""
    marks = ["SIMULATED"] * (data == "simulated") + list(more)
    return table.rename_axis(columns=". ".join(marks) or None)
