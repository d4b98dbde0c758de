"""Catching a student's function that learns from the beats it will be scored on.

This is for honest slips. Code that sets out to cheat can read the files by other means.
"""

import dis
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from inspect import unwrap
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ecgkit.data import Record
from ecgkit.data.source import watch_reading
from ecgkit.lessons.checking import Answer, Wrong

MOST_CONSTANTS = 600  # An array of up to a beat's length may be a kernel or a time axis.
CURE = "Inside your function, learn from `known` alone."


@contextmanager
def refusing_leaks(answer: Answer, held_out: Collection[str]) -> Iterator[None]:
    """Raise `Wrong` if the answer holds on to data or a trained model, or reads these records."""
    function = unwrap(answer)
    home, seen = getattr(function, "__module__", ""), dict[int, Any]()
    for name, value in _parts(function, home):
        if fault := _fault(value, held_out, home, seen):
            raise Wrong(f"✗ Leak: your function uses `{name}` from outside, {fault} {CURE}")

    def reading(records: Iterable[str]) -> None:
        # nstdb's "119e06" is record 119 with noise.
        if found := [name for name in records if name[:3] in held_out]:
            raise Wrong(f"✗ Leak: your function reads record {found[0]}, which is held out. {CURE}")

    with watch_reading(reading):
        yield


def _fault(value: Any, held_out: Collection[str], home: str, seen: dict[int, Any]) -> str | None:
    if id(value) in seen or isinstance(value, ModuleType):
        return None
    seen[id(value)] = value  # Kept, so that no other object gets its id.
    records = [value.name] if isinstance(value, Record) else _attributes(value).get("records")
    if isinstance(records, list | np.ndarray):
        found = [name for name in np.unique(records).tolist() if str(name)[:3] in held_out]
        return f"which holds beats of the held-out record {found[0]}." if found else None
    if isinstance(value, np.ndarray | pd.DataFrame | pd.Series):
        is_data = value.size > MOST_CONSTANTS
        return "and the check cannot tell whose beats went into that data." if is_data else None
    if _has_learned(value):
        return "which is a model that may have learned from held-out beats. Make a new one."
    faults = (_fault(part, held_out, home, seen) for _, part in _parts(value, home))
    return next(filter(None, faults), None)


def _attributes(value: Any) -> dict[str, Any]:
    return {} if isinstance(value, type) else dict(getattr(value, "__dict__", {}))


def _has_learned(value: Any) -> bool:
    if any(kind.__module__.startswith("keras") for kind in type(value).__mro__):
        return bool(getattr(value, "weights", None))
    # By scikit-learn's convention, what an estimator has learned ends in an underscore.
    learned = (name for name in _attributes(value) if name.endswith("_") and name[0] != "_")
    return hasattr(value, "fit") and any(learned)


def _parts(value: Any, home: str) -> list[tuple[str, Any]]:
    """What a value leads to. Of code, only the student's own is followed, not a library's."""
    if isinstance(value, FunctionType | type) and value.__module__ != home:
        return []
    if isinstance(value, FunctionType):
        return _outside_names(value)
    if isinstance(value, type | dict):
        return list((vars(value) if isinstance(value, type) else value).items())
    if isinstance(value, list | tuple | set):
        return [("an item", item) for item in value]
    if isinstance(value, MethodType):
        return [("self", value.__self__)]
    if isinstance(value, partial):
        given = [("an argument", value.args), *value.keywords.items()]
        return _parts(value.func, value.func.__module__) + given
    return [*_attributes(value).items(), ("its class", type(value))]


def _outside_names(function: FunctionType) -> list[tuple[str, Any]]:
    known = function.__globals__
    named = [(name, known[name]) for name in _globals_read(function.__code__) if name in known]
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # Not set yet.
            named.append((name, cell.cell_contents))
    defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    return named + [("a default argument", value) for value in defaults]


def _globals_read(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _globals_read(step.argval)
