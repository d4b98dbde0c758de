"""A sweep's file: settings that stay fixed, and a list of values for each that varies."""

import os
import tomllib
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.experiments.protocols import DATABASES
from ecgkit.pipelines.registry import require_name
from ecgkit.workbench.advice import require_runnable
from ecgkit.workbench.settings import SETTING_NAMES, Settings, knob_names
from ecgkit.workbench.stored import read_small

FORMAT = 1
MOST_RUNS = 10_000
# What the split depends on. The other settings are declared in the order of their stages.
DATA = ("train_data", "test_data")
EARLIEST = (*DATA, "lead", "test_lead", "records", "protocol", "seed", "system", "per_class")
LATEST = ("s_threshold", "v_threshold")


def read_grid(path: str | Path) -> list[Settings]:
    """Every combination once. Late stages vary fastest, so that early ones stay cached."""
    content = read_small(path, "a sweep")
    try:
        return _combinations(tomllib.loads(content.decode("utf-8-sig")), Path(path).parent)
    except EcgkitError as error:
        raise EcgkitError(f"{path}: {error}") from error
    except (ValueError, RecursionError) as error:
        raise EcgkitError(
            f"{path} is not TOML ({error}). docs/workbench.md has a sweep to copy."
        ) from error


def _placed(values: dict[str, Any], home: Path) -> dict[str, Any]:
    """A folder's path starts at the grid's folder; or if it is not there, at the current one."""

    def placed(data: Any) -> Any:
        is_path = isinstance(data, str) and data not in ("", *DATABASES)
        return home / data if is_path and os.path.isdir(home / data) else data

    return {name: placed(value) if name in DATA else value for name, value in values.items()}


def _combinations(given: dict[str, Any], home: Path) -> list[Settings]:
    if given.get("format", FORMAT) != FORMAT:
        raise EcgkitError(f"This ecgkit reads sweeps of format {FORMAT}. Update ecgkit.")
    fixed, varied = given.get("settings", {}), given.get("grid", {})
    is_tables = isinstance(fixed, dict) and isinstance(varied, dict)
    if not (is_tables and varied) or set(given) - {"format", "settings", "grid"}:
        raise EcgkitError(
            "Put lists of values, such as seed = [0, 1], under a line [grid], and any fixed "
            "values under a line [settings]."
        )
    for name, values in varied.items():
        if name in fixed:
            raise EcgkitError(f"{name} is in both [settings] and [grid]. Remove one.")
        if not (isinstance(values, list) and values):
            raise EcgkitError(f"{name} in [grid] needs a list of one value or more, in brackets.")
    systems = varied.get("system", [fixed.get("system", "")])
    for system in filter(None, systems):
        require_name(system)
    known = dict.fromkeys([*SETTING_NAMES, *(name for one in systems for name in knob_names(one))])
    for name in varied:
        require_choice("setting", name, known)
    if (count := prod(map(len, varied.values()))) > MOST_RUNS:
        raise EcgkitError(f"The grid has {count:,} runs. Split it into files of {MOST_RUNS:,}.")
    names = [name for name in dict.fromkeys((*EARLIEST, *known)) if name in varied]
    names.sort(key=LATEST.__contains__)
    rows = product(*(varied[name] for name in names))
    each = (_placed(fixed | dict(zip(names, row, strict=True)), home) for row in rows)
    grid = list(dict.fromkeys(Settings().but(**values) for values in each))
    for settings in grid:
        require_runnable(settings.but(retimed=0))  # A run that cannot be re-timed fails by itself.
    return grid
