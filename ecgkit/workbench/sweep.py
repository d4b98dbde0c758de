"""A grid of runs as one tidy CSV. Each run is stored as it ends, so a sweep can resume."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from ecgkit._runtime import files
from ecgkit._runtime.progress import track
from ecgkit._runtime.workers import RESUME, require_jobs, spread
from ecgkit.data import prepare
from ecgkit.errors import EcgkitError
from ecgkit.experiments import Result
from ecgkit.experiments.corpus import data_kind
from ecgkit.experiments.folders import input_files, list_records, listed_patients
from ecgkit.experiments.protocols import DATABASES, EXTERNAL
from ecgkit.pipelines.stored import MODEL_FILE
from ecgkit.systems import system_names
from ecgkit.workbench.grid import read_grid
from ecgkit.workbench.job import Job, run_one
from ecgkit.workbench.runs import RunTable
from ecgkit.workbench.settings import (
    FIRST_NAMES,
    SETTING_NAMES,
    Settings,
    changed,
    knob_names,
)
from ecgkit.workbench.stored import from_json, load_run, tidy_table
from ecgkit.workbench.sweep_plot import PLOT_FILE, plot_bytes, plot_format
from ecgkit.workbench.uses import note_use

_SCORES = [f"{score}{end}" for score in ("Se", "PPV", "F1") for end in ("", "_low", "_high")]


def _is_table(file: BinaryIO) -> bool:
    """Not if a person has added a column or a row. Earlier releases had fewer settings."""
    headings, *rows = csv.reader(io.StringIO(files.text_of(file)))
    named = [name for name in SETTING_NAMES if name in FIRST_NAMES or name in headings]
    knobs = {
        f"{mark}{name}"
        for one in system_names()
        for name in knob_names(one)
        for mark in ("", "knob_")
    }
    named += [
        name for name in headings if name in knobs and name not in named and "system" in named
    ]
    return headings == ["run", "data", *named, "class", "beats", *_SCORES] and all(
        len(row) == len(headings) and re.fullmatch(r"run-[0-9a-f]{12}", row[0]) for row in rows
    )


TABLE_FILE = files.Kind("a sweep's table", _is_table)


class _Finished:
    """The finished runs of one grid: a file for each, and their rows of the CSV."""

    def __init__(
        self, grid: dict[str, Settings], out: Path, models: Path | None, overwrite: bool
    ) -> None:
        self.overwrite = overwrite
        self.models, self.notes, self._shared = models, dict[str, None](), RunTable()
        self.grid, self.out, self.folder = grid, out, out.with_name(f"{out.name}.runs")
        # Every row has the knobs of all the grid's systems.
        self.columns = list(dict.fromkeys(name for one in grid.values() for name in one.values()))
        self.tables: dict[str, list[str]] = {}
        self.versions: set[str] = set()
        files.require_folder(self.folder, "Choose another --out.")
        for name in grid:
            with suppress(EcgkitError):  # Absent or damaged, so it is run again.
                self._accept(name, load_run(self.folder / f"{name}.json"))

    def lacks_model(self, name: str) -> bool:
        return self.models is not None and not MODEL_FILE.recognises(self.models / f"{name}.npz")

    def add(self, name: str, text: str, model: bytes) -> None:
        self._accept(name, from_json(text.encode(), "A worker's answer"))
        if self.models and model:
            MODEL_FILE.write(self.models / f"{name}.npz", model, self.overwrite)
        files.write_text(self.folder / f"{name}.json", text)

    def _accept(self, name: str, run: Result) -> None:
        data = data_kind(self.grid[name].as_protocol())
        if (run.name, run.data, run.settings) != (name, data, self.grid[name]):
            raise EcgkitError(
                f"A worker ran on {run.data} data, and this sweep is on {data} data. "
                "Give every worker the same ecgkit and the same kind of ECGKIT_DATA."
            )
        note_use(run.settings)  # A worker may be another machine.
        values = run.settings.values()
        cells = {key: _cell(key, values.get(key, "")) for key in self.columns}
        table = tidy_table(run, {"run": name, "data": run.data, **cells})
        self.tables[name] = table.splitlines(keepends=True)
        self.versions.add(json.dumps(run.versions, sort_keys=True))
        skipped = (f"Left out {record}: {cause}" for record, cause in run.skipped.items())
        self.notes |= dict.fromkeys([*run.notes, *skipped])
        try:
            self._shared.add(run, sweep=self.out.stem)
        except EcgkitError as error:  # The sweep's own files are what counts.
            self.notes[f"The workbench's table lacks these runs. {error}"] = None

    def write_csv(self) -> None:
        """In the grid's order, whichever run ended first."""
        if tables := [self.tables[name] for name in self.grid if name in self.tables]:
            rows = (row for table in tables for row in table[1:])
            TABLE_FILE.write(self.out, "".join([tables[0][0], *rows]), self.overwrite)


def sweep(
    file: str | Path,
    out: str | Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    save_models: str | Path | None = None,
    overwrite: bool = False,
    plot: str | Path | None = None,
) -> str:
    """Run what is still missing of the file's grid, write the CSV, and say what was done.

    `plot` is the file of a figure. With "", it is named after the CSV.
    """
    wanted = read_grid(file)
    require_jobs(jobs)
    out = Path(file).with_suffix(".csv") if out is None else out
    protocols = [settings.as_protocol() for settings in wanted]
    inputs = [file, *input_files(*protocols)]
    plot = Path(out).with_suffix(".png") if plot == "" else plot
    kind = plot and plot_format(plot, len(wanted))
    files.check_outputs([(out, TABLE_FILE), (plot, PLOT_FILE)], overwrite, inputs)
    # Once, before several workers could each start a download.
    databases = sorted({name for protocol in protocols for name in protocol.databases})
    lines = [prepare(*databases)] if databases else []
    grid = dict(zip(_names(wanted), wanted, strict=True))
    models = None if save_models is None else Path(save_models)
    if models:
        files.require_folder(models, "Choose another --save-models.")
        paths = (models / f"{name}.npz" for name in grid)
        lacking = [(path, MODEL_FILE) for path in paths if not MODEL_FILE.recognises(path)]
        files.check_outputs([(out, TABLE_FILE), *lacking], overwrite, inputs)
    finished = _Finished(grid, Path(out), models, overwrite)
    finished.write_csv()
    missing = {
        name: (settings, finished.lacks_model(name))
        for name, settings in grid.items()
        if name not in finished.tables or finished.lacks_model(name)
    }
    if missing:
        _run(missing, finished, jobs, scheduler)
    lines += finished.notes
    if plot and kind:
        runs = [load_run(finished.folder / f"{name}.json") for name in grid]
        PLOT_FILE.write(plot, plot_bytes(runs, kind), overwrite, inputs)
        lines.append(f"Each class's sensitivity is drawn in {plot}.")
    lines.append(f"Runs in {out}: {len(grid)}. Already finished: {len(grid) - len(missing)}.")
    for protocol, data in (("inter", "DS2"), (EXTERNAL, "test data")):
        if looks := sum(settings.protocol == protocol for settings in wanted):
            lines.append(f"Looks at {data}: {looks}. Choose on validation.")
    if len(finished.versions) > 1:
        lines.append(
            f"The runs used different versions of ecgkit or its libraries. See {finished.folder}."
        )
    return "\n".join(lines)


def _run(runs: dict[str, Job], finished: _Finished, jobs: int, scheduler: str | None) -> None:
    failed = {}
    outcomes = spread(run_one, runs, jobs, scheduler)
    with closing(outcomes):
        for _, (name, outcome, model) in zip(track(runs, "Sweeping"), outcomes, strict=True):
            if isinstance(outcome, EcgkitError):
                failed[name] = outcome
            else:
                finished.add(name, outcome, model)
                finished.write_csv()
    if failed:
        name = next(name for name in runs if name in failed)
        own = finished.grid[name]
        odd = ", ".join(f"{key}={own.values()[key]!r}" for key in _unusual(own))
        raise EcgkitError(
            f"{len(failed)} of {len(finished.grid)} runs failed, the first with "
            f"{odd or 'the default settings'}: {failed[name]} {RESUME}"
        )


def _unusual(settings: Settings) -> list[str]:
    return ["system"] * bool(settings.system) + changed(Settings(system=settings.system), settings)


def _names(grid: list[Settings]) -> Iterator[str]:
    """Settings that format 1 lacks count only if they are set, so that its sweeps still resume."""

    @cache
    def stamp(folder: str, annotator: str) -> str:
        """So that a run is repeated after its records have changed."""
        found = list_records(folder, annotator)
        own = [(name, one.stamp) for name, one in found.items()], listed_patients(folder, found)
        return hashlib.sha256(ascii(own).encode()).hexdigest()

    for one in grid:
        parts = [data_kind(one.as_protocol()), *(getattr(one, name) for name in FIRST_NAMES)]
        later = SETTING_NAMES[len(FIRST_NAMES) :]
        parts += [(n, getattr(one, n)) for n in later if getattr(one, n) != getattr(Settings, n)]
        folders = [data for data in (one.train_data, one.test_data) if data not in ("", *DATABASES)]
        parts += [stamp(folder, one.annotator) for folder in folders]
        yield f"run-{hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]}"


def _cell(name: str, value: Any) -> Any:
    if name == "features":
        return "+".join(value)
    if name == "patients":
        return " ".join("+".join(group) for group in value)
    return ("+".join(map(str, value)) or "all") if isinstance(value, tuple) else value
