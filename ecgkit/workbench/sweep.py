"""A grid of runs as one tidy CSV. Each run is stored as it ends, so a sweep can resume."""

import hashlib
import json
from contextlib import closing, suppress
from dataclasses import asdict, astuple
from pathlib import Path
from typing import Any

from ecgkit import files
from ecgkit.data import prepare
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.progress import track
from ecgkit.workbench.grid import read_grid
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.stored import from_json, load_run, tidy_table
from ecgkit.workbench.summary import Summary
from ecgkit.workbench.workers import RESUME, on_cluster, on_this_machine

HEADER_START = b"run,data,window,"


class _Finished:
    """The finished runs of one grid: a file for each, and their rows of the CSV."""

    def __init__(self, grid: dict[str, Settings], out: Path) -> None:
        self.grid, self.out, self.folder = grid, out, out.with_name(f"{out.name}.runs")
        self.tables: dict[str, list[str]] = {}
        self.versions: set[str] = set()
        files.require_folder(self.folder, "Choose another --out.")
        for name in grid:
            with suppress(EcgkitError):  # Absent or damaged, so it is run again.
                self._accept(name, load_run(self.folder / f"{name}.json"))

    def add(self, name: str, text: str) -> None:
        self._accept(name, from_json(text.encode(), "A worker's answer"))
        files.write_text(self.folder / f"{name}.json", text)

    def _accept(self, name: str, run: Summary) -> None:
        if (run.name, run.data, run.settings) != (name, source_name(), self.grid[name]):
            raise EcgkitError(
                f"A worker ran on {run.data} data, and this sweep is on {source_name()} data. "
                "Give every worker the same ecgkit and the same kind of ECGKIT_DATA."
            )
        cells = {key: _cell(value) for key, value in asdict(run.settings).items()}
        table = tidy_table(run, {"run": name, "data": run.data, **cells})
        self.tables[name] = table.splitlines(keepends=True)
        self.versions.add(json.dumps(run.versions, sort_keys=True))

    def write_csv(self) -> None:
        """In the grid's order, whichever run ended first."""
        if tables := [self.tables[name] for name in self.grid if name in self.tables]:
            rows = (row for table in tables for row in table[1:])
            files.write_text(self.out, "".join([tables[0][0], *rows]))


def sweep(
    file: str | Path, out: str | Path | None = None, jobs: int = 1, scheduler: str | None = None
) -> str:
    """Run what is still missing of the file's grid, write the CSV, and say what was done."""
    wanted = read_grid(file)
    if jobs < 1 and jobs != -1:
        raise EcgkitError(f"--jobs is {jobs}. Give 1 or more, or -1 for every core.")
    out = _checked_output(Path(file).with_suffix(".csv") if out is None else out)
    notice = prepare("mitdb")  # Once, before several workers could each start a download.
    grid = {_name(settings): settings for settings in wanted}
    finished = _Finished(grid, out)
    finished.write_csv()
    missing = {name: grid[name] for name in grid if name not in finished.tables}
    if missing:
        _run(missing, finished, jobs, scheduler)
    lines = [notice, f"Runs in {out}: {len(grid)}. Already finished: {len(grid) - len(missing)}."]
    if looks := sum(settings.protocol == "inter" for settings in wanted):
        lines.append(f"Looks at DS2: {looks}. Choose on validation.")
    if len(finished.versions) > 1:
        lines.append(f"The runs used different library versions. See {finished.folder}.")
    return "\n".join(lines)


def _run(runs: dict[str, Settings], finished: _Finished, jobs: int, scheduler: str | None) -> None:
    failed = {}
    outcomes = on_this_machine(runs, jobs) if scheduler is None else on_cluster(runs, scheduler)
    with closing(outcomes):
        for _, (name, outcome) in zip(track(runs, "Sweeping"), outcomes, strict=True):
            if isinstance(outcome, EcgkitError):
                failed[name] = outcome
            else:
                finished.add(name, outcome)
                finished.write_csv()
    if failed:
        name = next(name for name in runs if name in failed)
        values, usual = asdict(runs[name]), asdict(Settings())
        odd = ", ".join(f"{key}={values[key]!r}" for key in values if values[key] != usual[key])
        raise EcgkitError(
            f"{len(failed)} of {len(finished.grid)} runs failed, the first with "
            f"{odd or 'the default settings'}: {failed[name]} {RESUME}"
        )


def _checked_output(out: str | Path) -> Path:
    files.require_writable(out)
    with suppress(OSError), open(out, "rb") as file:
        if file.read(len(HEADER_START)) not in (b"", HEADER_START):
            raise EcgkitError(f"{out} exists and is not a sweep's table. Choose another --out.")
    return Path(out)


def _name(settings: Settings) -> str:
    digest = hashlib.sha256(json.dumps([source_name(), *astuple(settings)]).encode()).hexdigest()
    return f"run-{digest[:12]}"


def _cell(value: Any) -> Any:
    return ("+".join(map(str, value)) or "all") if isinstance(value, tuple) else value
