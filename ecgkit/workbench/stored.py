"""A run as JSON, CSV or Python. A stored run is data: reading one never imports or runs code."""

from __future__ import annotations

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit._runtime.files import as_text, json_kind
from ecgkit.errors import EcgkitError, require_choice, require_known_format
from ecgkit.evaluation import Confusion
from ecgkit.experiments import Result
from ecgkit.experiments.folders import input_files
from ecgkit.experiments.protocols import classes_of
from ecgkit.experiments.result import LIBRARIES
from ecgkit.pipelines.registry import FEATURES, MODELS, require_name
from ecgkit.workbench.settings import (
    FIRST_NAMES,
    SECOND_NAMES,
    SETTING_NAMES,
    Settings,
    settings_of,
)

FORMAT = 3
KIND = "ecgkit workbench run"
LARGEST_BYTES = 20_000_000
LARGEST_COUNT = 10**9
RUN_FILE = json_kind(
    "a workbench run",
    ["format", "name", "data", "versions", "settings", "classes", "confusion", "by_record"],
    optional=["repeats", "persons", "skipped", "notes"],
    marks={"kind": KIND},
)


def stored_settings(settings: Settings) -> dict[str, Any]:
    return asdict(settings) | {"knobs": settings.knob_values()}


def to_json(run: Result, **more: Any) -> str:
    """The text that `save_run` writes: one key to a line."""
    first, *repeats = (
        {name: result.counts.tolist() for name, result in seed.items()}
        for seed in (run.by_record, *run.repeats)
    )
    stored = {
        "format": FORMAT,
        "kind": KIND,
        "name": run.name,
        "data": run.data,
        "versions": dict(run.versions),
        "settings": stored_settings(settings_of(run)),
        "classes": run.confusion.classes,
        "confusion": run.confusion.counts.tolist(),
        "by_record": first,
        "repeats": repeats,
        "persons": dict(run.persons),
        "skipped": dict(run.skipped),
        "notes": run.notes,
        **more,
    }
    lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def save_run(run: Result, path: str | Path, overwrite: bool = False) -> None:
    """Write a run as JSON: its settings, and its confusion matrices by record and seed.

    Parameters
    ----------
    run
        What `Workbench.run`, `load_run` or `evaluate` returned.
    path
        The file to write.
    overwrite
        Whether to replace a file that is no stored run.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, save_run
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> save_run(Workbench().run(settings), "run.json")
    """
    RUN_FILE.write(path, to_json(run), overwrite, input_files(settings_of(run).as_protocol()))


def load_run(path: str | Path) -> Result:
    """Read a stored run. Reading it never imports or runs code.

    Parameters
    ----------
    path
        A file that `save_run`, the screen or a sweep wrote.

    Returns
    -------
    Result
        The counts, without the single beats. To repeat the run, give its `settings` to
        `Workbench.run`.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, load_run, save_run
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> save_run(Workbench().run(settings), "run.json")
    >>> load_run("run.json").settings == settings
    True
    """
    return from_json(read_small(path, "a workbench run"), str(path))


def read_small(path: str | Path, what: str) -> bytes:
    """A file's content, unless it is far too large to be `what`."""
    try:
        with open(path, "rb") as file:
            content = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise EcgkitError(f"Cannot read {path}: {error.strerror}. Check the name.") from error
    if len(content) > LARGEST_BYTES:
        raise EcgkitError(f"{path} is too large to be {what}. Check the name.")
    return content


def from_json(content: bytes, source: str) -> Result:
    """The run in these bytes. `source` names them in a message."""
    cure = "Choose a JSON file that the workbench exported, or export the run again."
    if len(content) > LARGEST_BYTES:
        raise EcgkitError(f"{source} is too large to be a workbench run. {cure}")
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise EcgkitError(f"{source} is damaged, or is not JSON. {cure}") from error
    if not isinstance(stored, dict) or stored.get("kind") != KIND:
        raise EcgkitError(f"{source} is not a workbench run. {cure}")
    if type(number := stored.get("format")) is int:
        require_known_format(source, number, FORMAT)
    try:
        return _summary(stored)
    except EcgkitError as error:
        raise EcgkitError(f"{source} is damaged. {error} {cure}") from error


def _summary(stored: dict[str, Any]) -> Result:
    require_choice("format", number := _part(stored, "format", int), range(1, FORMAT + 1))
    if number == 1:
        stored = stored | {"repeats": [], "persons": {}, "skipped": {}, "notes": []}
    require_choice("data", _part(stored, "data", str), ("physionet", "simulated", "own"))
    given, versions = _part(stored, "settings", dict), _part(stored, "versions", dict)
    for text in (_part(stored, "name", str), *versions, *versions.values()):
        require_name(text)
    # A default must not stand in: it would repeat another run than the stored one.
    if odd := sorted(set(given) ^ set((FIRST_NAMES, SECOND_NAMES, SETTING_NAMES)[number - 1])):
        raise EcgkitError(
            f"The setting {odd[0]!r} is {'unknown' if odd[0] in given else 'absent'}."
        )
    if empty := [name for name, value in given.items() if value is None]:
        raise EcgkitError(f"The setting {empty[0]!r} has no value.")
    settings = Settings(**given)
    classes = classes_of(settings.protocol)
    seeds = [_part(stored, "by_record", dict), *_part(stored, "repeats", list)]
    if len(seeds) != settings.seeds or any(
        type(seed) is not dict or seed.keys() != seeds[0].keys() for seed in seeds
    ):
        raise EcgkitError("Its seeds and records do not agree.")
    matrices, *repeats = (
        {record: _matrix(counts, classes) for record, counts in seed.items()} for seed in seeds
    )
    persons, skipped = (_part(stored, key, dict) for key in ("persons", "skipped"))
    notes = tuple(_part(stored, "notes", list))
    if not all(type(text) is str for text in (*persons.values(), *skipped.values(), *notes)):
        raise EcgkitError("A person, a cause or a note is no text.")
    more: dict[str, Any] = {
        "repeats": tuple(repeats),
        "persons": persons,
        "skipped": skipped,
        "notes": notes,
    }
    run = Result(stored["name"], settings, stored["data"], versions, matrices, **more)
    total = _matrix(stored.get("confusion"), classes).counts
    is_whole = matrices and total.any() and np.array_equal(run.confusion.counts, total)
    if not is_whole or stored.get("classes") != list(classes):
        raise EcgkitError("Its classes and matrices do not agree.")
    return run


def _part(stored: dict[str, Any], key: str, kind: type) -> Any:
    if type(stored.get(key)) is not kind:
        raise EcgkitError(f"{key!r} is absent or holds the wrong kind of value.")
    return stored[key]


def _matrix(rows: Any, classes: tuple[str, ...]) -> Confusion:
    def is_full(items: Any) -> bool:
        return isinstance(items, list) and len(items) == len(classes)

    is_square = is_full(rows) and all(map(is_full, rows))
    if not is_square or not all(
        type(count) is int and 0 <= count < LARGEST_COUNT for row in rows for count in row
    ):
        raise EcgkitError("A matrix lacks a count for each pair of classes.")
    return Confusion(np.array(rows), classes)


def to_csv(run: Result) -> str:
    """Give a run's scores as CSV. No cell can be taken for a spreadsheet's formula.

    Parameters
    ----------
    run
        What `Workbench.run`, `load_run` or `evaluate` returned.

    Returns
    -------
    str
        A row for each class: its beats, and Se, +P (`PPV`) and F1 with 95% intervals.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, to_csv
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> to_csv(run).split(",")[:5]
    ['run', 'data', 'protocol', 'class', 'beats']
    """
    return tidy_table(run, {"run": run.name, "data": run.data, "protocol": run.protocol})


def tidy_table(run: Result, about: dict[str, Any]) -> str:
    """CSV with a row for each class, which starts with the columns of `about`."""
    table = run.table().rename(columns=lambda name: name.replace("+P", "PPV").replace(" ", "_"))
    about = {key: as_text(cell) for key, cell in about.items()} | {"class": table.index}
    return str(table.assign(**about)[[*about, *table]].to_csv(index=False, lineterminator="\n"))


def _requirements(run: Result) -> list[str]:
    """A script's header that pins what made the run, in the standard form (PEP 723)."""
    # A stored run may come from anyone, so only plain version numbers go into the script.
    plain = {name: one for name, one in run.versions.items() if re.fullmatch(r"[\w.+]+", one)}
    python = re.match(r"\d+\.\d+", plain.get("python", ""))
    commit = f", commit {plain['commit']}" if "commit" in plain else ""
    return [
        "# /// script",
        *([f'# requires-python = "=={python[0]}.*"'] if python else []),
        "# dependencies = [",
        *(f'#     "{name}=={plain[name]}",' for name in LIBRARIES if name in plain),
        "# ]",
        "# ///",
        "",
        f"# The run was made with ecgkit {plain.get('ecgkit', '')}{commit}.",
        "# To repeat it with the versions above: uv run --with PATH_OF_THAT_ECGKIT THIS_FILE",
    ]


def to_python(run: Result) -> str:
    """Write a script that repeats a run. Its header pins the versions that made the run.

    Parameters
    ----------
    run
        What `Workbench.run`, `load_run` or `evaluate` returned.

    Returns
    -------
    str
        Python code. Your own features, models and systems must be defined before it runs.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, to_python
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> "model='linear'" in to_python(run)
    True
    """
    settings = settings_of(run)
    named = [("features", FEATURES, name) for name in settings.features]
    reminders = [
        f"# Your own code is not exported. Add it here: register_{kind}({name!r}, ...)"
        for kind, table, name in [*named, ("model", MODELS, settings.model)]
        if name and not (name in table and table[name].built_in)
    ]
    own, usual = stored_settings(settings), stored_settings(Settings())
    shown = [name for name in own if name in FIRST_NAMES or own[name] != usual[name]]
    imported = "Settings, Workbench" + (", register_features, register_model" if reminders else "")
    lines = [
        *_requirements(run),
        f"# The exported run used {run.data} data, and its confusion matrix was",
        f"# {run.confusion.counts.tolist()}",
        f"from ecgkit.workbench import {imported}",
        "",
        *reminders,
        "settings = Settings(",
        *(f"    {name}={own[name]!r}," for name in shown),
        ")",
        f"result = Workbench().run(settings, name={run.name!r})",
        "print(result)",
        "print(result.confusion.counts.tolist())",
    ]
    return "\n".join(lines) + "\n"
