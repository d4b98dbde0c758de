"""Everything that decides a run, as plain values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ecgkit.beats.filters import FILTERS
from ecgkit.beats.scaling import SCALINGS
from ecgkit.beats.sources import Cut
from ecgkit.beats.windows import WINDOWS, Window, window_bounds
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.experiments import Protocol, Result
from ecgkit.experiments.protocols import EXTERNAL, classes_of, listed
from ecgkit.pipelines.registry import FEATURES, MODELS, require_name
from ecgkit.systems import System, get_system, system_names
from ecgkit.systems.knobs import ALL, checked_number, window_knobs

FIXED_CHOICES = {
    "filter": tuple(FILTERS),
    "scaling": SCALINGS,
    "decomposition": ("none", "oaa", "oao"),
    "resampling": ("none", "smote", "undersample"),
    "voting": ("none", "genetic"),
    "protocol": ("validation", "intra", "inter"),
    "priors": ("none", "bayes"),
}
LARGEST_SEED = 2**31 - 1
LONGEST_SIDE = 360  # samples: a second before the R peak, and a second after


NUMBERS = {
    "seed": (int, 0, LARGEST_SEED),
    "s_threshold": (float, 0.001, 1000),
    "v_threshold": (float, 0.001, 1000),
    "seeds": (int, 1, 30),
    "retimed": (int, 0, 10),
}
# The settings that a `Protocol` has too. It checks them.
OF_PROTOCOL = (
    *("train_data", "test_data", "lead", "test_lead", "annotator", "fs", "records", "patients"),
    *("folds", "train_share", "noise", "shift_ms"),
)
# What None stands for without a system. With one, it stands for the system's own.
USUAL = {
    **{"window": "siouda", "filter": "baseline", "scaling": "none", "per_class": 2000},
    **{"features": ("rhythm", "sodp"), "model": "forest"},
}
SHARED_KNOBS = ("filter", "scaling", "per_class")
# A system takes the place of these.
UNUSED_BY_SYSTEM = {
    **{"features": (), "model": "", "retimed": 0},
    **dict.fromkeys(("decomposition", "resampling", "voting", "priors"), "none"),
}
METHOD = tuple(USUAL | UNUSED_BY_SYSTEM)


def choices() -> dict[str, tuple[str, ...]]:
    """List the names that each setting takes, with your own features and models.

    Returns
    -------
    dict
        The choices, by the name of the setting. `ecgkit.systems.system_names` lists the systems.

    Examples
    --------
    >>> from ecgkit.workbench import choices
    >>> choices()["decomposition"]
    ('none', 'oaa', 'oao')
    """
    named = {"window": tuple(WINDOWS), "features": tuple(FEATURES), "model": tuple(MODELS)}
    return named | FIXED_CHOICES


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices of one run of the workbench: either features and a model, or a whole system.

    `choices()` lists the names that each takes, and `docs/workbench.md` explains them.

    Attributes
    ----------
    window, filter, scaling
        How beats are cut, as in `load_beats`. The defaults are "siouda", "baseline" and "none".
    features, model
        One name of features or several, in any order; and the classifier. The defaults are "rhythm"
        and "sodp", and "forest".
    decomposition, resampling, voting
        One-vs-rest or one-vs-one; SMOTE or undersampling; and a vote that is evolved.
    per_class
        The most beats of each class to train on, 2,000 by default. All test beats are scored.
    retimed
        The copies in made-up rhythms of each passage, as in lesson 11.
    priors
        "bayes" undoes what thinning and resampling did to the shares of the classes.
    system, knobs
        The name of a system, which takes the place of all the above; and values of its knobs, by
        name. Its window, filter, scaling and `per_class` are its own unless you give them.
    s_threshold, v_threshold
        The scores of S and V are divided by these, and the highest score wins.
    protocol : {"validation", "intra", "inter"}
        As for `ecgkit.experiments.Protocol`. With `test_data` it becomes "external".
    train_data, test_data, lead, test_lead, annotator, fs, records, patients, folds
        The data and its folds, as for `Protocol`.
    train_share, noise, shift_ms
        Train on part of the beats, and disturb the scored recordings, as for `Protocol`.
    seed, seeds
        The first seed, and how many to train with. A verdict needs several.

    Examples
    --------
    >>> from ecgkit.workbench import Settings
    >>> Settings(model="linear").but(seeds=3).features
    ('rhythm', 'sodp')
    >>> Settings(system="ssae").but(sparsity=0.05).knob_values()["sparsity"]
    0.05
    """

    window: Any = None
    filter: Any = None
    scaling: Any = None
    features: Any = None
    model: Any = None
    decomposition: str = "none"
    resampling: str = "none"
    voting: str = "none"
    protocol: str = "validation"
    seed: int = 0
    per_class: Any = None
    s_threshold: float = 1.0
    v_threshold: float = 1.0
    records: Any = ()
    train_data: str = "mitdb"
    test_data: str = ""
    lead: str = ""
    test_lead: str = ""
    annotator: str = "atr"
    fs: float = 0.0
    patients: Any = ()
    folds: int = 3
    seeds: int = 1
    retimed: int = 0
    train_share: float = 1.0
    priors: str = "none"
    noise: float = 0.0
    shift_ms: float = 0.0
    system: str = ""
    knobs: Any = ()

    def __post_init__(self) -> None:
        own = vars(self)
        data = Protocol(**{name: own[name] for name in OF_PROTOCOL})
        more = (EXTERNAL,) * bool(data.test_data)
        require_choice("protocol", self.protocol, (*FIXED_CHOICES["protocol"], *more))
        own.update({name: getattr(data, name) for name in OF_PROTOCOL})
        own.update({name: checked_number(name, own[name], *kind) for name, kind in NUMBERS.items()})
        own.update(self._of_system() if self.system != "" else self._of_menus())
        checked = replace(data, name=self.protocol, per_class=self.per_class)
        own.update(protocol=checked.name, per_class=checked.per_class)

    def _of_menus(self) -> dict[str, Any]:
        if _pairs(self.knobs):
            raise EcgkitError("Only a system has knobs. Choose one as system, or leave knobs out.")
        own = vars(self) | {
            name: value for name, value in USUAL.items() if vars(self)[name] is None
        }
        for name in FIXED_CHOICES.keys() - {"protocol"}:
            require_choice(name, own[name], FIXED_CHOICES[name])
        require_name(own["model"])
        return own | {
            "window": _window(own["window"]),
            "features": _features(own["features"]),
            "knobs": (),
        }

    def _of_system(self) -> dict[str, Any]:
        """Every knob gets its value now, so that the run can be repeated whatever the defaults."""
        require_name(self.system)
        for name, unused in UNUSED_BY_SYSTEM.items():
            if getattr(self, name) not in (None, unused, []):
                raise EcgkitError(
                    f"The system {self.system} is a whole method, so it takes no {name}. Leave "
                    "that out, and set the system's own knobs, which `ecgkit systems` lists."
                )
        knobs = _pairs(self.knobs)
        knobs |= {
            name: value for name in SHARED_KNOBS if (value := getattr(self, name)) is not None
        }
        if self.system not in system_names():  # A stored run of someone's own system still opens.
            absent = {name: USUAL[name] for name in SHARED_KNOBS} | {
                "window": self.window or "siouda"
            }
            own = {name: _hashable(knobs.get(name, value)) for name, value in absent.items()}
            return own | UNUSED_BY_SYSTEM | {"knobs": tuple(knobs.items())}
        system = get_system(self.system, **knobs)
        if self.window is not None and _hashable(self.window) != system.window:
            system.set_params(**window_knobs(*window_bounds(_window(self.window))))
        shared = {name: getattr(system, name) for name in SHARED_KNOBS} | {"window": system.window}
        return shared | UNUSED_BY_SYSTEM | {"knobs": tuple(system.knob_values().items())}

    def but(self, /, **changes: Any) -> Settings:
        """A copy with these settings changed. With a `system`, its knobs are settings too."""
        if (system := changes.get("system", self.system)) != "":
            require_name(system)
        knobs = {name: changes.pop(name) for name in list(changes) if name not in SETTING_NAMES}
        for name in knobs:
            require_choice("setting", name, (*SETTING_NAMES, *knob_names(system)))
        if system != self.system:  # Another method starts from its own defaults.
            changes = UNUSED_BY_SYSTEM | dict.fromkeys(USUAL) | {"knobs": ()} | changes
        if system and (knobs or "knobs" in changes):
            kept = self.knob_values() if system == self.system else {}
            changes["knobs"] = kept | _pairs(changes.get("knobs", ())) | knobs
            changes = dict.fromkeys(("window", *SHARED_KNOBS)) | changes
        if self.protocol == EXTERNAL:  # It comes back if there still is test data.
            changes = {"protocol": "validation"} | changes
        return replace(self, **changes)

    def knob_values(self) -> dict[str, Any]:
        """The value of each of the system's knobs. Without a system there are none."""
        return dict(self.knobs)

    def values(self) -> dict[str, Any]:
        """Every setting by its name, with the knobs as settings of their own."""
        own = {name: getattr(self, name) for name in SETTING_NAMES if name != "knobs"}
        return own | {
            f"knob_{name}" if name in own else name: value
            for name, value in self.knobs
            if name not in SHARED_KNOBS
        }

    def as_system(self) -> System:
        """The untrained system, with the first seed."""
        return get_system(self.system, random_state=self.seed, **self.knob_values())

    def as_protocol(self) -> Protocol:
        """Which beats train, and which are scored."""
        # A system draws its own beats, unless a share of that draw is wanted.
        per_class = ALL if self.system and self.train_share == 1 else self.per_class
        data = {name: getattr(self, name) for name in OF_PROTOCOL}
        return Protocol(self.protocol, per_class=per_class, **data)

    @property
    def cut(self) -> Cut:
        """The window, the filter and the scaling."""
        if self.system:
            return self.as_system().cutting._replace(scaling=self.scaling)
        return Cut(self.window, self.filter, self.scaling)


SETTING_NAMES = tuple(field.name for field in fields(Settings))
FIRST_NAMES = SETTING_NAMES[: SETTING_NAMES.index("train_data")]  # Those that format 1 has.
SECOND_NAMES = SETTING_NAMES[: SETTING_NAMES.index("system")]  # Those that format 2 has.


def changed(first: Settings, second: Settings) -> list[str]:
    """The names of the settings that differ, and of the knobs of one system that do."""
    one, other = first.values(), second.values()
    if first.system != second.system:
        return ["system", *(n for n in SECOND_NAMES if n not in METHOD and one[n] != other[n])]
    mirrored = ("window",) * bool(first.system)  # Two of its knobs say the same.
    return [name for name in one if one[name] != other.get(name) and name not in mirrored]


def knob_names(system: Any) -> tuple[str, ...]:
    return tuple(get_system(system).knobs()) if system else ()


def thresholds_of(settings: Any) -> list[float]:
    """What each class's score is divided by."""
    thresholds = {"S": settings.s_threshold, "V": settings.v_threshold}
    return [thresholds.get(label, 1.0) for label in classes_of(settings.protocol)]


def settings_of(run: Result) -> Settings:
    """The settings that repeat a run. Most results of `evaluate` have such settings too."""
    if isinstance(run.settings, Settings):
        return run.settings
    if isinstance(run.settings, Protocol) and run.system and run.protocol != "paper":
        data = {name: getattr(run.settings, name) for name in OF_PROTOCOL}
        seeds: dict[str, Any] = {"seed": run.seed, "seeds": len(run.repeats) + 1}
        found = Settings(system=run.system, knobs=run.knobs, protocol=run.protocol, **seeds, **data)
        if found.as_protocol() == run.settings:
            return found
    raise EcgkitError(
        f"The workbench cannot repeat “{run.name}”, so it cannot store or describe it. Give a run "
        "of a named system, whose protocol has only the options that `Settings` has."
    )


def _pairs(knobs: Any) -> dict[str, Any]:
    try:
        found = dict(knobs.items() if isinstance(knobs, Mapping) else knobs)
    except (TypeError, ValueError):
        found = {None: None}
    plain = str, int, float, np.generic
    if not all(type(name) is str and isinstance(value, plain) for name, value in found.items()):
        raise EcgkitError('knobs takes a number or a word by name, such as {"sparsity": 0.05}.')
    if odd := found.keys() & {"name", "variant", "protocol", "size", "random_state"}:
        raise EcgkitError(f"{odd.pop()} is no knob. `ecgkit systems` lists them.")
    return found


def _hashable(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


def _window(window: Any) -> Window:
    if isinstance(window, tuple | list) and len(window) == 2:
        before, after = (
            checked_number(
                "A side of the window, in samples at 360 Hz,", side, int, 2, LONGEST_SIDE
            )
            for side in window
        )
        return before, after
    require_choice("window", window, tuple(WINDOWS))
    return str(window)


def _features(features: Any) -> tuple[str, ...]:
    names = listed(features)
    if not names:
        raise EcgkitError("No features are chosen. Choose at least one kind, such as rhythm.")
    for name in names:
        require_name(name)
    return tuple(sorted(set(map(str, names))))
