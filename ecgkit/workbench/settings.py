"""Everything that decides a run, as plain values."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any

from ecgkit.beats.filters import FILTERS
from ecgkit.beats.scaling import SCALINGS
from ecgkit.beats.windows import WINDOWS, Window
from ecgkit.data import record_names
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.workbench.registry import FEATURES, MODELS, require_name

FIXED_CHOICES = {
    "filter": tuple(FILTERS),
    "scaling": SCALINGS,
    "decomposition": ("none", "oaa", "oao"),
    "resampling": ("none", "smote", "undersample"),
    "voting": ("none", "genetic"),
    "protocol": ("validation", "intra", "inter"),
}
LARGEST_SEED = 2**31 - 1
LONGEST_SIDE = 360  # samples: a second before the R peak, and a second after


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
    records : the mitdb records to use. Empty means all that the protocol takes.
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

    def __post_init__(self) -> None:
        for name, options in FIXED_CHOICES.items():
            require_choice(name, getattr(self, name), options)
        require_name(self.model)
        tidied = {
            "window": _window(self.window),
            "features": _features(self.features),
            "seed": int(_number("seed", self.seed, Integral, 0, LARGEST_SEED)),
            "per_class": int(_number("per_class", self.per_class, Integral, 10, 1_000_000)),
            "s_threshold": float(_number("s_threshold", self.s_threshold, Real, 0.001, 1000)),
            "v_threshold": float(_number("v_threshold", self.v_threshold, Real, 0.001, 1000)),
            "records": _records(self.records),
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)

    def but(self, /, **changes: Any) -> "Settings":
        """A copy with these settings changed."""
        for name in changes:
            require_choice("setting", name, SETTING_NAMES)
        return replace(self, **changes)


SETTING_NAMES = tuple(field.name for field in fields(Settings))


def _number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    is_number = isinstance(value, kind) and not isinstance(value, bool)
    if not (is_number and low <= value <= high):
        wanted = "a whole number" if kind is Integral else "a number"
        raise EcgkitError(f"{name} is {value!r:.40}. Give {wanted} from {low:,} to {high:,}.")
    return value


def _window(window: Any) -> Window:
    if isinstance(window, tuple | list) and len(window) == 2:
        before, after = (
            int(_number("A side of the window", side, Integral, 2, LONGEST_SIDE)) for side in window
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


def _records(records: Any) -> tuple[str, ...]:
    names = sorted({str(name) for name in _listed(records)})
    for name in names:
        require_choice("record", name, record_names("mitdb"))
    return tuple(names)
