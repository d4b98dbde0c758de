"""A digest of a user's own code, which tells when that code has changed.

It is read from the compiled code, since a notebook's source may be gone. So comments, layout and
the names of local variables do not count. It follows the user's helpers and constants.
"""

import dis
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

# Another version of Python compiles the same code otherwise.
PYTHON = "{}.{}".format(*sys.version_info)
_LIBRARIES = (str(Path(__file__).parents[1] / "_")[:-1], sysconfig.get_path("stdlib"), "<frozen")
_OPERATORS = ("BINARY_", "UNARY_", "COMPARE_", "CONTAINS_", "IS_", "POP_JUMP", "LOAD_SMALL_INT")


def is_users(filename: str) -> bool:
    """Whether this file of code belongs to neither ecgkit, Python nor an installed package."""
    return not filename.startswith(_LIBRARIES) and "-packages" not in filename


def fingerprint(thing: Any) -> str:
    """Of a function, a class, or the class and the function-valued parameters of an estimator."""
    return hashlib.sha256(ascii(list(_parts(thing, set()))).encode()).hexdigest()[:16]


def _parts(thing: Any, seen: set[int]) -> Iterator[Any]:
    if isinstance(thing, str | int | float | None):
        yield thing
    elif isinstance(thing, np.ndarray | np.generic) and not thing.dtype.hasobject:
        yield hashlib.sha256(thing.tobytes()).hexdigest()
    elif id(thing) not in seen:
        seen.add(id(thing))
        if isinstance(thing, FunctionType) and is_users(thing.__code__.co_filename):
            yield from _steps(thing.__code__)
        for part in _held(thing):
            yield from _parts(part, seen)


def _held(thing: Any) -> list[Any]:
    if isinstance(thing, FunctionType):
        return _read_by(thing) if is_users(thing.__code__.co_filename) else [thing.__name__]
    if isinstance(thing, partial):
        return [thing.func, *thing.args, *thing.keywords.values()]
    if isinstance(thing, MethodType | staticmethod | classmethod):
        return [thing.__func__]
    if isinstance(thing, type):
        members = (one for owner in thing.__mro__ for one in vars(owner).values())
        functions = (getattr(one, "__func__", getattr(one, "fget", one)) for one in members)
        return [
            one
            for one in functions
            # The methods that `dataclass` writes come from "<string>", and hold no logic.
            if isinstance(one, FunctionType)
            and is_users(one.__code__.co_filename)
            and (not one.__name__.startswith("__") or one.__name__ == "__call__")
        ]
    if isinstance(thing, list | tuple | dict):
        return list(thing.values() if isinstance(thing, dict) else thing)
    if hasattr(thing, "get_params"):  # A fitted copy is stored, with the values of the others.
        return [type(thing), *filter(_is_code, thing.get_params().values())]
    return [type(thing)] if callable(thing) else []


def _is_code(value: Any) -> bool:
    return callable(value) or hasattr(value, "get_params")


def _read_by(function: FunctionType) -> list[Any]:
    """Its defaults, and the values that it reads from around it."""
    found = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # An empty cell.
            found.append(cell.cell_contents)
    names = [one.argval for one in _instructions(function.__code__) if one.opname == "LOAD_GLOBAL"]
    return found + [function.__globals__[name] for name in names if name in function.__globals__]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for one in dis.get_instructions(code):
        yield from _instructions(one.argval) if isinstance(one.argval, CodeType) else [one]


def _steps(code: CodeType) -> Iterator[Any]:
    """Only names, constants and operators: the rest differs between a notebook and a script."""
    variables: dict[str, int] = {}
    for one in _instructions(code):
        if one.opcode in dis.haslocal:
            names = one.argval if isinstance(one.argval, tuple) else (one.argval,)
            yield from (variables.setdefault(name, len(variables)) for name in names)
        elif one.opcode in dis.hasconst or one.opcode in dis.hasname:
            yield sorted(map(ascii, one.argval)) if type(one.argval) is frozenset else one.argval
        elif one.opname.startswith(_OPERATORS):
            yield one.opname, "" if "JUMP" in one.opname else one.arg
