"""Everything that decides a run, as plain values."""

import os
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any

from ecgkit.beats.filters import FILTERS
from ecgkit.beats.scaling import SCALINGS
from ecgkit.beats.windows import WINDOWS, Window
from ecgkit.data import record_names
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.pipelines.inputs import Cut
from ecgkit.pipelines.registry import FEATURES, MODELS, require_name

FIXED_CHOICES = {
    "filter": tuple(FILTERS),
    "scaling": SCALINGS,
    "decomposition": ("none", "oaa", "oao"),
    "resampling": ("none", "smote", "undersample"),
    "voting": ("none", "genetic"),
    "protocol": ("validation", "intra", "inter"),
    "priors": ("none", "bayes"),
}
DATABASES = ("mitdb", "svdb")
EXTERNAL = "external"  # The protocol of every run that has `test_data`.
LARGEST_SEED = 2**31 - 1
LONGEST_SIDE = 360  # samples: a second before the R peak, and a second after
NUMBERS = {
    "seed": (int, 0, LARGEST_SEED),
    "per_class": (int, 10, 1_000_000),
    "s_threshold": (float, 0.001, 1000),
    "v_threshold": (float, 0.001, 1000),
    "fs": (float, 0, 100_000),
    "folds": (int, 2, 100),
    "seeds": (int, 1, 30),
    "retimed": (int, 0, 10),
    "train_share": (float, 0.001, 1),
    "noise": (float, 0, 10),
    "shift_ms": (float, 0, 100),
}


def choices() -> dict[str, tuple[str, ...]]:
    """The names that each setting takes, with your own features and models."""
    named = {"window": tuple(WINDOWS), "features": tuple(FEATURES), "model": tuple(MODELS)}
    return named | FIXED_CHOICES


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One run's choices. `choices()` lists the names, and `docs/workbench.md` explains them.

    Attributes
    ----------
    features : one name or several. Their order does not matter.
    per_class : the most beats of each class to train on. The scored beats are never thinned.
    s_threshold, v_threshold : these classes' scores are divided by them, and the highest wins.
    records : the records to use. Empty means all that the protocol takes.
    train_data, test_data : a database's name, or a folder. With `test_data`, that is what is
        scored, and the protocol becomes "external".
    lead, test_lead : a lead's name or number. Empty means the likeliest, and the same as `lead`.
    annotator, fs : a folder's WFDB annotation files, and the rate of files that state none.
    patients : groups of records that are one person each.
    seeds : how many seeds to train with, from `seed` on. A verdict needs several.
    priors : "bayes" undoes what thinning and resampling did to the classes' shares.
    retimed : made-up rhythms for each passage, as in lesson 11.
    train_share, noise, shift_ms : train on part of the beats, and disturb the scored recordings.
    """

    window: Window = "siouda"
    filter: str = "baseline"
    scaling: str = "none"
    features: tuple[str, ...] = ("rhythm", "sodp")
    model: str = "forest"
    decomposition: str = "none"
    resampling: str = "none"
    voting: str = "none"
    protocol: str = "validation"
    seed: int = 0
    per_class: int = 2000
    s_threshold: float = 1.0
    v_threshold: float = 1.0
    records: tuple[str, ...] = ()
    train_data: str = "mitdb"
    test_data: str = ""
    lead: str = ""
    test_lead: str = ""
    annotator: str = "atr"
    fs: float = 0.0
    patients: tuple[tuple[str, ...], ...] = ()
    folds: int = 3
    seeds: int = 1
    retimed: int = 0
    train_share: float = 1.0
    priors: str = "none"
    noise: float = 0.0
    shift_ms: float = 0.0

    def __post_init__(self) -> None:
        train, test = (
            data_name("train_data", self.train_data),
            data_name("test_data", self.test_data),
        )
        test = "" if test == train else test
        for name, options in FIXED_CHOICES.items():
            more = (EXTERNAL,) if test and name == "protocol" else ()
            require_choice(name, getattr(self, name), (*options, *more))
        if test and self.protocol == "intra":
            raise EcgkitError("The protocol intra splits one set of beats. Leave test_data empty.")
        require_name(self.model)
        tidied = {
            "window": _window(self.window),
            "features": _features(self.features),
            "records": _records(self.records, (train, test or train)),
            "patients": _patients(self.patients),
            "train_data": train,
            "test_data": test,
            "protocol": EXTERNAL if test else self.protocol,
            **{name: _text(name, getattr(self, name)) for name in TEXTS},
            **{name: _number(name, getattr(self, name), *kind) for name, kind in NUMBERS.items()},
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)

    def but(self, /, **changes: Any) -> "Settings":
        """A copy with these settings changed."""
        for name in changes:
            require_choice("setting", name, SETTING_NAMES)
        if self.protocol == EXTERNAL:  # It comes back if there still is test data.
            changes = {"protocol": "validation"} | changes
        return replace(self, **changes)

    @property
    def cut(self) -> Cut:
        """The window, the filter and the scaling."""
        return Cut(self.window, self.filter, self.scaling)


SETTING_NAMES = tuple(field.name for field in fields(Settings))
FIRST_NAMES = SETTING_NAMES[: SETTING_NAMES.index("train_data")]  # Those that format 1 has.
TEXTS = ("lead", "test_lead", "annotator")


def changed(first: Settings, second: Settings) -> list[str]:
    """The names of the settings that differ."""
    return [name for name in SETTING_NAMES if getattr(first, name) != getattr(second, name)]


def _number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high):
        wanted = "a whole number" if kind is int else "a number"
        raise EcgkitError(f"{name} is {value!r:.40}. Give {wanted} from {low:,} to {high:,}.")
    return kind(value)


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


def _window(window: Any) -> Window:
    if isinstance(window, tuple | list) and len(window) == 2:
        before, after = (
            _number("A side of the window, in samples at 360 Hz,", side, int, 2, LONGEST_SIDE)
            for side in window
        )
        return before, after
    require_choice("window", window, tuple(WINDOWS))
    return str(window)


def _listed(value: Any) -> Collection[Any]:
    return value if isinstance(value, tuple | list | set | frozenset) else (value,)


def _features(features: Any) -> tuple[str, ...]:
    names = _listed(features)
    if not names:
        raise EcgkitError("No features are chosen. Choose at least one kind, such as rhythm.")
    for name in names:
        require_name(name)
    return tuple(sorted(set(map(str, names))))


def _names(records: Any) -> tuple[str, ...]:
    return tuple(sorted({_text("A record's name", str(name)) for name in _listed(records)}))


def _records(records: Any, data: tuple[str, str]) -> tuple[str, ...]:
    """A folder's names are checked when it is read."""
    if set(data) <= set(DATABASES):
        known = [name for one in dict.fromkeys(data) for name in record_names(one)]
        for name in _names(records):
            require_choice("record", name, known)
    return _names(records)


def _patients(groups: Any) -> tuple[tuple[str, ...], ...]:
    if not all(isinstance(one, tuple | list) for one in (groups, *_listed(groups))):
        raise EcgkitError('patients takes a list of records for each person: [["201", "202"]].')
    return tuple(sorted({_names(group) for group in groups if len(group) > 1}))
