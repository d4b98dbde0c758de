"""The records that a run draws on: their labels, whose they are, and which were left out."""

import hashlib
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats import DS1, DS2, BeatIndex
from ecgkit.data import prepare
from ecgkit.data.source import is_simulated
from ecgkit.errors import EcgkitError
from ecgkit.experiments.folders import listed_patients
from ecgkit.experiments.persons import copies, persons_of
from ecgkit.experiments.protocols import DATABASES, EXTERNAL, Protocol
from ecgkit.experiments.records import Annotated, records_of

MOST_NAMED = 5


class Listing(NamedTuple):
    """What a run could use, before anything is read. Equal listings give equal beats.

    `held_out` are the records that are only scored, and `pool` all others.
    """

    pool: tuple[Annotated, ...]
    held_out: tuple[Annotated, ...]
    patients: tuple[tuple[Annotated, ...], ...]

    def digest(self) -> str:
        """A short key, so that a look-up does not grow with the number of records."""
        return hashlib.sha256(ascii(self).encode()).hexdigest()


class Corpus(NamedTuple):
    """The usable records' beats, record after record.

    Attributes
    ----------
    is_held_out : for each of the beats' sources.
    rates : the sampling rate of each record, by its name.
    skipped : why each of the other records was left out.
    """

    beats: BeatIndex
    is_held_out: np.ndarray
    rates: dict[str, float]
    skipped: dict[str, str]
    notes: tuple[str, ...]


def data_kind(protocol: Protocol) -> str:
    """What a stored run says of its data: "physionet", "simulated" or "own"."""
    if protocol.databases and is_simulated():
        return "simulated"
    return "physionet" if set(protocol.databases) & set(DATABASES) else "own"


def list_data(protocol: Protocol) -> Listing:
    """The records that the protocol takes from its databases and folders."""
    train, kind = protocol.train_data, protocol.name
    if used := protocol.databases:
        is_whole = train == "mitdb" and kind == "intra" and not protocol.records
        prepare(*used, records=None if is_whole else ())
    if kind == "inter" and train != "mitdb":
        raise EcgkitError(
            "The protocol inter needs mitdb's DS1 and DS2. For other data, choose "
            "validation, which folds by patient, or give test_data."
        )
    sides = {train: records_of(train, protocol.lead, protocol)}
    if test := protocol.test_data:
        sides[test] = records_of(test, protocol.test_lead or protocol.lead, protocol)
    everyone = [record for records in sides.values() for record in records]
    known = {record.name for record in everyone}
    for name in (*protocol.records, *(name for group in protocol.patients for name in group)):
        if name not in known:
            raise EcgkitError(f"There is no record {name!r}. Use names such as {min(known)!r}.")
    patients = [_named(everyone, group) for group in protocol.patients]
    by_person: dict[str, list[Annotated]] = {}  # The same name in two sheets is the same person.
    for data, records in sides.items():
        if data not in DATABASES:
            listed = listed_patients(data, {one.name: one.files for one in records if one.files})
            for record in _named(records, listed):
                by_person.setdefault(listed[record.name], []).append(record)
        if data == "mitdb" and kind != "intra":  # Without the paced records.
            sides[data] = list(_named(records, DS1 if kind == "validation" else DS1 + DS2))
        chosen = list(_named(sides[data], protocol.records))
        if chosen or (protocol.records and not test):
            sides[data] = chosen
    pool, held_out = tuple(sides[train]), tuple(sides[test] if kind == EXTERNAL else ())
    if kind == "inter":
        pool, held_out = _named(pool, DS1), _named(pool, DS2)
    return Listing(pool, held_out, (*patients, *map(tuple, by_person.values())))


def _note(doubt: str, names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
    return f"{doubt}: {', '.join(names[:MOST_NAMED])}{more}."


def _named(records: Iterable[Annotated], names: Iterable[str]) -> tuple[Annotated, ...]:
    wanted = set(names)
    return tuple(record for record in records if record.name in wanted)


def read_corpus(listing: Listing) -> Corpus:
    """Read every record's labels. One that fails is noted, and the rest go on."""
    marks, skipped, held_out = {}, {}, set(listing.held_out)
    for record in track(listing.pool + listing.held_out, "Reading labels"):
        if record.data:  # A database that cannot be had is no bad record.
            prepare(record.data[0], records=record.name)
        try:
            marks[record] = record.marks()
        except EcgkitError as error:
            skipped[record.name] = str(error)
    read = list(marks)
    pairs = copies([own["samples"] for own in marks.values()]) if marks else []
    twins = [(read[one], read[other]) for one, other in pairs]
    persons = persons_of(read, [*listing.patients, *twins])
    scored = {persons[record]: record.name for record in marks if record in held_out}
    for record in listing.pool:
        if record in marks and (twin := scored.get(persons[record])):
            skipped[record.name] = f"Not trained on: the scored record {twin} is the same person."
            del marks[record]
    for side, use in ((listing.pool, "train on"), (listing.held_out, "score")):
        if side and not any(record in marks for record in side):
            name = side[0].name
            raise EcgkitError(f"No record is left to {use}. Record {name}: {skipped[name]}")
    if not marks:
        raise EcgkitError("The protocol has too few of these records. Add some of DS1.")
    doubts: dict[str, list[str]] = {}
    for record, own in marks.items():
        for doubt in own["doubts"].tolist():
            doubts.setdefault(doubt, []).append(record.name)
    if copied := [other.name for one, other in twins if one in marks and other in marks]:
        doubts["A stretch of beats is another record's, so both count as one person"] = copied
    firsts: dict[Hashable, str] = {}
    # A person is named after their first record.
    names = [firsts.setdefault(persons[record], record.name) for record in marks]
    return Corpus(
        beats=BeatIndex.of(marks, names),
        is_held_out=np.array([record in held_out for record in marks]),
        rates={record.name: float(own["fs"]) for record, own in marks.items()},
        skipped=skipped,
        notes=tuple(_note(doubt, names) for doubt, names in doubts.items()),
    )
