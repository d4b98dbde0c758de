"""Which data trains and which is scored, as plain values."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ecgkit.beats import CLASSES
from ecgkit.beats.splits import DS1, INTER_CLASSES
from ecgkit.data import record_names
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.systems.knobs import ALL, checked_number

DATABASES = ("mitdb", "svdb")
EXTERNAL = "external"  # The protocol of every run that has `test_data`.
PROTOCOLS = ("validation", "intra", "inter", EXTERNAL, "paper")
RANDOM_SPLITS = ("intra", "paper")  # Under these, the seed draws the scored beats.
NUMBERS = {
    "per_class": (int, 10, ALL),
    "fs": (float, 0, 100_000),
    "folds": (int, 2, 100),
    "train_share": (float, 0.001, 1),
    "noise": (float, 0, 10),
    "shift_ms": (float, 0, 100),
    "leak_share": (float, 0, 1),
}
TEXTS = ("lead", "test_lead", "annotator")


@dataclass(frozen=True)
class Protocol:
    """Which beats a system trains on, and which it is scored on.

    Attributes
    ----------
    name : {"validation", "intra", "inter", "external", "paper"}
        - "validation" is cross-validation by patient, on DS1 or on `train_data`. Choose by it.
        - "intra" is a random 80/20 split of the beats, with the same patients on both sides.
        - "inter" trains on DS1 and scores DS2. Use it only to report.
        - "external" trains on `train_data` and scores `test_data`, which is svdb by default.
        - "paper" is the intra-patient task of the system's paper, with its beats and classes.
    train_data, test_data
        "mitdb", "svdb", or a folder of annotated records. With `test_data`, the name is "external".
    lead, test_lead
        A lead's name or number. The defaults are the likeliest lead, and the same as `lead`.
    annotator, fs
        The ending of a folder's WFDB annotation files, and the rate in Hz of files that state none.
    records
        The records to use. The default is all that the protocol takes.
    patients
        Groups of records that are one person each, such as `[["201", "202"]]`.
    folds
        The number of folds under "validation".
    classes
        The classes to train on and to score. The default is N, S and V, or all five under "intra".
    per_class, train_share
        The most beats of each class that the system gets, and the share of those that is kept.
    noise, shift_ms
        Noise added to the scored recordings, as a multiple of their standard deviation; and the
        most by which the positions of their beats are moved, in ms.
    split_seed
        The seed of a random split. The default is the seed of each training.
    holdout
        Whether to score a random fifth of the training side, and leave the test side unused.
    task
        Under "paper", options for the system's method `task`.
    leak_pretraining, leak_smote, leak_share
        Deliberate leaks, to show what a leak does: the scored beats join the pretraining, they join
        SMOTE as parents, or this share of them is trained on. The result is marked as a leak.

    Examples
    --------
    >>> from ecgkit.experiments import Protocol
    >>> Protocol(test_data="svdb").name
    'external'
    >>> Protocol("inter", leak_smote=True).is_leak
    True
    """

    name: str = "validation"
    train_data: str = "mitdb"
    test_data: str = ""
    lead: str = ""
    test_lead: str = ""
    annotator: str = "atr"
    fs: float = 0.0
    records: Any = ()
    patients: Any = ()
    folds: int = 3
    classes: Any = ()
    per_class: int = ALL
    train_share: float = 1.0
    noise: float = 0.0
    shift_ms: float = 0.0
    split_seed: Any = None
    holdout: bool = False
    task: Mapping[str, Any] = field(default_factory=dict, hash=False)
    leak_pretraining: bool = False
    leak_smote: bool = False
    leak_share: float = 0.0

    def __post_init__(self) -> None:
        require_choice("protocol", self.name, PROTOCOLS)
        train = data_name("train_data", self.train_data)
        test = data_name("test_data", self.test_data or "svdb" * (self.name == EXTERNAL))
        test = "" if test == train else test
        if test and self.name in RANDOM_SPLITS:
            raise EcgkitError(
                f"The protocol {self.name} splits one set of beats. Leave test_data empty."
            )
        if self.name == EXTERNAL and not test:
            raise EcgkitError("The protocol external needs other data to score. Give test_data.")
        tidied = {
            "name": EXTERNAL if test else self.name,
            "train_data": train,
            "test_data": test,
            "records": _records(self.records, (train, test or train)),
            "patients": _patients(self.patients),
            "classes": tuple(self.classes),
            **{name: _text(name, getattr(self, name)) for name in TEXTS},
            **{name: checked_number(name, getattr(self, name), *n) for name, n in NUMBERS.items()},
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)
        for label in self.classes:
            require_choice("class", label, CLASSES)
        own = (*TEXTS, "train_data", "records", "patients", "classes", "noise", "shift_ms")
        odd = [name for name in own if getattr(self, name) != getattr(Protocol, name)]
        if self.name == "paper" and odd:
            raise EcgkitError(f"The protocol paper has the paper's own beats. Leave {odd[0]} out.")

    @property
    def is_leak(self) -> bool:
        """Whether the scored beats have a part in the training."""
        return bool(self.leak_pretraining or self.leak_smote or self.leak_share)

    @property
    def databases(self) -> list[str]:
        """The databases that it reads."""
        used = [data for data in DATABASES if data in (self.train_data, self.test_data)]
        return used + ["nstdb"] * bool(self.noise)


def from_ds1_to_svdb() -> dict[str, Any]:
    """The options that train on DS1 and score svdb, so that DS2 has no part."""
    return {"test_data": "svdb", "records": (*DS1, *record_names("svdb"))}


def classes_of(protocol: str) -> tuple[str, ...]:
    return tuple(CLASSES) if protocol == "intra" else INTER_CLASSES


def _text(name: str, value: Any, longest: int = 200) -> str:
    text = str(value) if type(value) is int and 0 <= value < 10**20 else value
    if not (isinstance(text, str) and text.isprintable() and len(text) <= longest):
        raise EcgkitError(f"{name} is {value!r:.40}. Give one line of text.")
    return str(text).strip()


def data_name(name: str, value: Any) -> str:
    """A path is made absolute, so that it means the same to a worker and on another day."""
    if isinstance(value, os.PathLike):
        value = os.path.abspath(os.path.expanduser(value))
    text = _text(name, value, 4000)
    if not text and name == "train_data":
        raise EcgkitError(f"train_data is empty. Give {', '.join(DATABASES)} or a folder.")
    # One that was stored on another kind of system stays as it was.
    if text in ("", *DATABASES) or text.startswith(("/", "\\")) or text[1:2] == ":":
        return text.rstrip("/") or text
    return os.path.abspath(os.path.expanduser(text))


def listed(value: Any) -> Collection[Any]:
    return value if isinstance(value, tuple | list | set | frozenset) else (value,)


def _names(records: Any) -> tuple[str, ...]:
    return tuple(sorted({_text("A record's name", str(name)) for name in listed(records)}))


def _records(records: Any, data: tuple[str, str]) -> tuple[str, ...]:
    """A folder's names are checked when it is read."""
    if set(data) <= set(DATABASES):
        known = [name for one in dict.fromkeys(data) for name in record_names(one)]
        for name in _names(records):
            require_choice("record", name, known)
    return _names(records)


def _patients(groups: Any) -> tuple[tuple[str, ...], ...]:
    if not all(isinstance(one, tuple | list) for one in (groups, *listed(groups))):
        raise EcgkitError('patients takes a list of records for each person: [["201", "202"]].')
    return tuple(sorted({_names(group) for group in groups if len(group) > 1}))
