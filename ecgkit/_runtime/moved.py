"""Importing a name by the path that it had in an earlier release. `ecgkit._compat` lists them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

MOVED: dict[str, str] = {}


def _places(old: str) -> list[str]:
    """The full names of what `old` has become; none if it never moved."""
    package, _, name = old.partition(".")
    while package == "ecgkit" and name:
        if name in MOVED:
            inner = old.removeprefix(f"ecgkit.{name}")
            places = [f"ecgkit.{place}{inner}" for place in MOVED[name].split()]
            return places[:1] if inner else places
        name = name.rpartition(".")[0]
    return []


def _is_name(place: str) -> bool:
    return place.count(":") == 1


def moved_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that is still there, but has lost names."""

    def find(name: str) -> Any:
        old = f"{module}.{name}"
        if old.removeprefix("ecgkit.") not in MOVED:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        place = _places(old)[0]
        return resolve_name(place) if _is_name(place) else import_module(old)

    return find


class _OldModule(ModuleType):
    """Reads and sets the names of the modules that took its place."""

    def __init__(self, name: str, homes: list[ModuleType]) -> None:
        super().__init__(name, homes[0].__doc__)
        declared = [name for home in homes for name in getattr(home, "__all__", ())]
        public = [name for home in homes for name in vars(home) if not name.startswith("_")]
        vars(self).update(_homes=homes, _originals={}, __all__=declared or public)

    def _home_of(self, name: str) -> ModuleType | None:
        is_own = name.startswith("__") or f"{self.__name__}.{name}".removeprefix("ecgkit.") in MOVED
        return None if is_own else next((one for one in self._homes if hasattr(one, name)), None)

    def __getattr__(self, name: str) -> Any:
        home = self._home_of(name)
        return getattr(home, name) if home else moved_names(self.__name__)(name)

    def __setattr__(self, name: str, value: Any) -> None:
        home = None if isinstance(value, _OldModule) else self._home_of(name)
        if home:
            self._originals.setdefault(name, getattr(home, name))
        vars(home or self)[name] = value

    def __delattr__(self, name: str) -> None:
        # This is how `mock.patch` undoes its change, and the new module must not lose the name.
        if name in self._originals:
            vars(self._home_of(name))[name] = self._originals.pop(name)
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        return [name for home in self._homes for name in dir(home)]


class _Importer:
    def find_spec(self, name: str, *_more: Any) -> ModuleSpec | None:
        places = _places(name)
        if not places or _is_name(places[0]):
            return None
        module, _, namespace = places[0].partition("::")
        if "." in namespace or not find_spec(module):
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(
            spec.name, [resolve_name(one.replace("::", ":")) for one in _places(spec.name)]
        )

    def exec_module(self, module: ModuleType) -> None:
        """Its homes have run already."""


def keep_old_imports(moved: dict[str, str]) -> None:
    MOVED.update(moved)
    # First, or the `__pycache__` that `git pull` leaves in an old folder would pass for a package.
    sys.meta_path.insert(0, _Importer())
