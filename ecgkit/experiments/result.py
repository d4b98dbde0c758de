"""The one kind of result: confusion matrices by record and seed, and all that made them."""

from __future__ import annotations

import platform
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from ecgkit import __version__
from ecgkit._runtime.commit import commit
from ecgkit.beats import BeatIndex
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, intervals, pooled

# Those that can change a result.
LIBRARIES = (
    "numpy",
    "scipy",
    "scikit-learn",
    "imbalanced-learn",
    "keras",
    "jax",
    "pymoo",
    "jaxlib",
    "pandas",
    "pywavelets",
    "sleepecg",
    "wfdb",
)
POOLED = "all"  # The one record of a result that was not counted by record.
LEAK_NOTICE = "LEAK: the scored beats had a part in the training, so this is no fair score."
_BY_BEAT = ("labels", "predicted", "scores", "records", "places", "samples")


@cache
def installed_versions() -> Mapping[str, str]:
    libraries = {name: version(name) for name in LIBRARIES}
    own = {"ecgkit": __version__} | ({"commit": found} if (found := commit()) else {})
    return {**own, "python": platform.python_version(), **libraries}


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The scores of one classifier under one protocol. Print it to read them.

    `evaluate` and `Workbench.run` return it, and a report and a scoreboard hold one for each run.

    Attributes
    ----------
    name
        What to call it in a table.
    settings
        The `Protocol` that `evaluate` was given, or the `Settings` of a workbench run.
    data
        "physionet", "simulated", or "own" if it used nothing but folders.
    versions
        The versions of ecgkit, Python and the libraries, and ecgkit's git `commit` if it has one.
    by_record, repeats
        The confusion matrix of each scored record for the first seed, and for each further seed.
    labels, predicted, scores
        For each beat that the first seed scored: its true class, its label, and a score for each
        class before any thresholds. These are None in a result that was read from a file.
    records, places, samples
        For each of those beats: its record, its number there, and its sample.
    rates, sources
        By record: its sampling rate in Hz, and how it is read.
    computed
        The stages that had to be computed. All others came from a cache.
    protocol, seed
        The name of the protocol, and the first seed.
    system, knobs
        The name of the system and the value of each knob, if a system made it.
    leak
        Whether the scored beats had a part in the training, on purpose.
    seconds, numbers
        The time that the first seed trained, and how many numbers its model stores.
    extras
        Further figures, by name.
    persons
        For a record that is not its person's first, that first record.
    skipped, notes
        Why each record that was left out was; and what else the reader should know.
    intra, paper
        On the scoreboard: the system's confusion matrix on its paper's own task, and the experiment
        and run under which its published accuracy is listed.

    Examples
    --------
    >>> from ecgkit.experiments import Result, evaluate
    >>> result = evaluate("genetic-vote", "intra", records=["106", "119", "208", "209"])
    >>> isinstance(result, Result), sorted(result.by_record)
    (True, ['106', '119', '208', '209'])
    >>> result.table().columns[:4].tolist()
    ['beats', 'Se', 'Se low', 'Se high']
    """

    name: str
    settings: Any
    data: str
    versions: Mapping[str, str]
    by_record: Mapping[str, Confusion]
    labels: Any = None
    predicted: Any = None
    scores: Any = None
    records: Any = None
    places: Any = None
    computed: tuple[str, ...] = ()
    _: KW_ONLY
    repeats: tuple[Mapping[str, Confusion], ...] = ()
    samples: Any = None
    rates: Mapping[str, float] = field(default_factory=dict)
    sources: Mapping[str, Any] = field(default_factory=dict)
    protocol: str = ""
    seed: int = 0
    system: str = ""
    knobs: Mapping[str, Any] = field(default_factory=dict)
    leak: bool = False
    seconds: float | None = None
    numbers: int = 0
    extras: Mapping[str, Any] = field(default_factory=dict)
    persons: Mapping[str, str] = field(default_factory=dict)
    skipped: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    intra: Confusion | None = None
    paper: tuple[str, str] = ("", "")

    def __post_init__(self) -> None:
        if hasattr(self.settings, "knob_values"):  # A workbench run says these in its settings.
            own = self.settings
            said = {name: getattr(own, name) for name in ("protocol", "seed", "system")}
            vars(self).update(said, knobs=own.knob_values())

    @classmethod
    def of(
        cls, name: str, protocol: str, counts: Confusion | Mapping[str, Confusion], **more: Any
    ) -> Result:
        """A result from its counts alone: one matrix, or one for each record."""
        by_record = {POOLED: counts} if isinstance(counts, Confusion) else counts
        data = more.pop("data", None) or source_name()
        return cls(name, None, data, {}, by_record, protocol=protocol, **more)

    @property
    def confusion(self) -> Confusion:
        """The matrix of all scored beats, for the first seed."""
        return pooled(self.by_record)

    @property
    def has_beats(self) -> bool:
        """Whether it still holds what was said of every beat."""
        return self.labels is not None

    @property
    def note(self) -> str:
        """The notes as one text."""
        return " ".join(self.notes)

    def summary(self, name: str | None = None) -> Result:
        """Only what a stored run holds, perhaps under another name."""
        nothing: dict[str, Any] = dict.fromkeys(_BY_BEAT)
        return replace(self, name=name or self.name, rates={}, sources={}, computed=(), **nothing)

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
        return marked(table, self.data, *["LEAK"] * self.leak)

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

    def cell(self, true: str, predicted: str) -> np.ndarray:
        """The rows of the beats in one cell of the confusion matrix, in record order."""
        self.require_beats()
        rows = np.flatnonzero((self.labels == true) & (self.predicted == predicted))
        return rows[np.argsort(self.records[rows], kind="stable")]

    def predictions(self) -> pd.DataFrame:
        """A row for each scored beat: where it is, its class, its label and its scores."""
        self.require_beats()
        table = pd.DataFrame({"record": self.records, "sample": self.samples})
        table["time_s"] = table["sample"] / table["record"].map(self.rates)
        table["true"], table["label"] = self.labels, self.predicted
        table[[f"score_{label}" for label in self.confusion.classes]] = self.scores
        return marked(table.sort_values(["record", "sample"], ignore_index=True), self.data)

    def require_beats(self) -> None:
        """Refuse a result that holds only counts."""
        if not self.has_beats:
            raise EcgkitError(
                "A stored run holds only counts. Run its settings again for the beats."
            )

    def __repr__(self) -> str:
        seeds = f", mean of {len(self.repeats) + 1} seeds" if self.repeats else ""
        heading = f"{self.name}: protocol {self.protocol}, {self.data} data{seeds}"
        skipped = [f"Left out {name}: {cause}" for name, cause in self.skipped.items()]
        return "\n".join([heading, self.table().to_string(), *self.notes, *skipped])


def marked(table: pd.DataFrame, data: str, *more: str) -> pd.DataFrame:
    """By the run's own data: a stored one may differ from what this process uses."""
    marks = ["SIMULATED"] * (data == "simulated") + list(more)
    return table.rename_axis(columns=". ".join(marks) or None)


def counted(
    classes: tuple[str, ...],
    seeds: Sequence[tuple[BeatIndex, np.ndarray, np.ndarray]],
    rates: Mapping[str, float],
) -> dict[str, Any]:
    """Most fields of a `Result`, from each seed's test beats, scores and winning columns."""
    each = [_matrices(test, winners, classes) for test, _, winners in seeds]
    scored = dict.fromkeys(name for counts in each for name in counts)
    nothing = np.zeros((len(classes),) * 2, int)
    by_record, *repeats = (
        {name: Confusion(counts.get(name, nothing), classes) for name in scored} for counts in each
    )
    test, scores, winners = seeds[0]
    known = zip(test.sources, test.persons, strict=True)
    sources = {source: person for source, person in known if source.name in scored}
    return {
        "versions": dict(installed_versions()),
        "by_record": by_record,
        "repeats": tuple(repeats),
        "persons": {one.name: person for one, person in sources.items() if one.name != person},
        "predicted": np.array(classes)[winners],
        "scores": scores,
        **{name: getattr(test, name) for name in ("labels", "records", "places", "samples")},
        "rates": {name: rates[name] for name in scored},
        "sources": {source.name: source for source in sources},
    }


def _matrices(test: BeatIndex, winners: np.ndarray, classes: tuple[str, ...]) -> dict[str, Any]:
    size = len(classes)
    true = sum(place * (test.labels == label) for place, label in enumerate(classes))
    cells = (test.owners * size + true) * size + winners
    counts = np.bincount(cells, minlength=len(test.sources) * size**2).reshape(-1, size, size)
    return {one.name: own for one, own in zip(test.sources, counts, strict=True) if own.any()}
