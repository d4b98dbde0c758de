"""Which beats there are and what their labels are, without their waveforms."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats.aami import aami_class
from ecgkit.beats.dataset import Beats, class_counts, named_records
from ecgkit.beats.sources import AtPositions, BeatSource, DatabaseRecord
from ecgkit.data.records import load_annotations
from ecgkit.data.source import is_simulated, locate
from ecgkit.errors import EcgkitError

_COLUMNS = ("owners", "places", "samples", "labels", "symbols")


@dataclass(frozen=True, eq=False, repr=False)
class BeatIndex:
    """A list of beats with their labels, but without waveforms. `index_beats` returns it.

    It is small, so it is quick to split. A system takes it, and cuts the waveforms with its own
    filter and window. Index it like an array to select beats.

    Attributes
    ----------
    sources
        The recordings that the beats are cut from.
    persons
        For each recording, a name for the person that it is from.
    owners, places
        For each beat, the number of its recording in `sources`, and its number in that recording.
    samples
        The sample number of each beat's R peak.
    labels, symbols
        Each beat's class, and its annotation symbol.

    Examples
    --------
    >>> from ecgkit.beats import BeatIndex, index_beats
    >>> beats = index_beats(["100", "101"])
    >>> first = beats[beats.records == "101"][:3]
    >>> isinstance(first, BeatIndex), first.places.tolist()
    (True, [0, 1, 2])
    """

    sources: tuple[BeatSource, ...]
    persons: tuple[str, ...]
    owners: np.ndarray
    places: np.ndarray
    samples: np.ndarray
    labels: np.ndarray
    symbols: np.ndarray

    @classmethod
    def of(
        cls, marks: Mapping[Any, Mapping[str, np.ndarray]], persons: Sequence[str] | None = None
    ) -> Self:
        """Every beat of these sources, from the `samples`, `labels` and `symbols` of each."""
        counts = [len(own["samples"]) for own in marks.values()]
        return cls(
            tuple(marks),
            tuple(persons or (source.name for source in marks)),
            np.repeat(np.arange(len(counts)), counts),
            np.concatenate([np.arange(count) for count in counts]),
            *(np.concatenate([own[name] for own in marks.values()]) for name in _COLUMNS[2:]),
        )

    @classmethod
    def at(
        cls,
        records: np.ndarray,
        samples: np.ndarray,
        labels: np.ndarray,
        symbols: np.ndarray | None = None,
        source: Callable[[str], BeatSource] = DatabaseRecord,
        clean: Callable[[str], BeatSource] | None = None,
    ) -> Self:
        """Labelled positions of a paper's own choice, in place of the annotated beats."""
        names, owners = np.unique(records, return_inverse=True)
        sources, places = [], np.empty(len(owners), int)
        for number, name in enumerate(names.tolist()):
            own = owners == number
            positions, places[own] = np.unique(samples[own], return_inverse=True)
            peaks = tuple(positions.tolist())
            twin = AtPositions(clean(name), peaks) if clean else None
            sources.append(AtPositions(source(name), peaks, twin))
        symbols = labels if symbols is None else symbols
        return cls(tuple(sources), tuple(names.tolist()), owners, places, samples, labels, symbols)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Selections of one index, one after another."""
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS
        }
        return replace(parts[0], **columns)

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: Any) -> Self:
        rows = [rows] if np.isscalar(rows) else rows
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    @property
    def shape(self) -> tuple[int]:
        """With this, scikit-learn's cross-validation indexes the beats as it does an array."""
        return (len(self),)

    @property
    def records(self) -> np.ndarray:
        """The name of each beat's record."""
        return np.asarray(np.array([source.name for source in self.sources])[self.owners])

    def counts(self) -> dict[str, int]:
        """The number of beats in each class that occurs, AAMI classes first."""
        return class_counts(self.labels)

    def of_classes(self, classes: Iterable[str]) -> Self:
        """Only the beats with one of these labels."""
        return self[np.isin(self.labels, list(classes))]

    def unlabelled(self) -> Self:
        """The same beats with empty labels and symbols, as a system gets them to predict."""
        return replace(self, labels=np.full(len(self), ""), symbols=np.full(len(self), ""))

    def by_source(self) -> list[tuple[BeatSource, np.ndarray]]:
        """Each source that has beats here, with their rows."""
        order = np.argsort(self.owners, kind="stable")
        owners, starts = np.unique(self.owners[order], return_index=True)
        parts = zip(owners, np.split(order, starts[1:]), strict=False)
        return [(self.sources[owner], rows) for owner, rows in parts]

    def cut(self, cut_source: Callable[[BeatSource, np.ndarray], Beats]) -> Beats:
        """The beats with their waveforms, which `cut_source(source, places)` makes."""
        if not len(self):
            raise EcgkitError("There is no beat to cut. Give at least one.")
        parts = self._parts(cut_source)
        rows, first = next(parts)
        x, rr = (np.empty((len(self), one.shape[1]), one.dtype) for one in (first.x, first.rr))
        x[rows], rr[rows] = first.x, first.rr
        for rows, part in parts:
            x[rows], rr[rows] = part.x, part.rr
        known: dict[str, Any] = {name: getattr(self, name) for name in ("records", *_COLUMNS[2:])}
        return replace(first, x=x, rr=rr, **known)

    def _parts(
        self, cut_source: Callable[[BeatSource, np.ndarray], Beats]
    ) -> Iterator[tuple[np.ndarray, Beats]]:
        for source, rows in track(self.by_source(), "Cutting beats"):
            yield rows, cut_source(source, self.places[rows])

    def digest(self) -> str:
        """A key for caches. It is equal for the same beats and labels, in the same order."""
        used, owners = np.unique(self.owners, return_inverse=True)
        digest = hashlib.sha256(ascii([self.sources[owner] for owner in used]).encode())
        for column in (owners, self.places, self.labels.astype("U8"), self.symbols.astype("U8")):
            digest.update(column.tobytes())
        return digest.hexdigest()

    def __repr__(self) -> str:
        counts = ", ".join(f"{label} {count:,}" for label, count in self.counts().items())
        kind = "simulated beats" if is_simulated() else "beats"
        return f"{len(self):,} {kind} of {len(np.unique(self.owners))} record(s): {counts}"


def annotated_beats(name: str, database: str = "mitdb") -> dict[str, np.ndarray]:
    """The `samples`, `labels` and `symbols` of a record's beats."""
    marks = load_annotations(name, database)
    labels = aami_class(marks["symbols"])
    columns = {"samples": marks["samples"], "labels": labels, "symbols": marks["symbols"]}
    return {key: column[labels != ""] for key, column in columns.items()}


def index_beats(
    records: Iterable[str | int] | str | int | None = None, *, database: str = "mitdb"
) -> BeatIndex:
    """List every annotated beat of some records with its label, without reading any signal.

    Give the result to a system's `fit` or `predict`. To get the waveforms, use `load_beats`.

    Parameters
    ----------
    records
        The name of a record, such as "100", or several names. The default is all the records of
        the database.
    database : {"mitdb", "nstdb", "svdb"}
        The database.

    Returns
    -------
    BeatIndex
        The beats, record after record.

    Examples
    --------
    >>> from ecgkit.beats import index_beats, load_beats
    >>> index_beats("100").counts() == load_beats("100").counts()
    True
    """
    names = named_records(records, database)
    locate(database, names)
    return BeatIndex.of(
        {
            DatabaseRecord(name, database): annotated_beats(name, database)
            for name in track(names, "Reading labels")
        }
    )
