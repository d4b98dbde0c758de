"""`ecgkit reproduce all`. Each part is one job for a worker, and one JSON file."""

import json
import sys
from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from pathlib import Path

from ecgkit import __version__
from ecgkit._runtime import files
from ecgkit._runtime.progress import report_progress
from ecgkit._runtime.workers import RESUME, one_at_a_time, require_jobs, spread
from ecgkit.data import catalog
from ecgkit.data.source import database_files, is_simulated, prepare, source_name
from ecgkit.errors import EcgkitError
from ecgkit.experiments import Scoreboard, load_scoreboard
from ecgkit.experiments.ablations import studies
from ecgkit.experiments.report import FORMAT, RESULTS_FILE, STORED, Report, load_report
from ecgkit.experiments.scoreboard import BOARD_FILE, VIEWS
from ecgkit.reproduction import EXPERIMENTS, pages, reproduce
from ecgkit.reproduction.scoreboard import make_scoreboard

DEFAULT_FOLDER = "ecgkit-results"
TABLES = "tables.md"
# What the docs show.
DOCUMENTED = {"data": "physionet", "size": "full", "seed": 0}
Stamp = dict[str, str | int]

BOARD = "scoreboard-"
NEED_REAL_DATA = ("finders",)
# The ladders come first and the scoreboards last, since later parts reuse earlier trainings.
PARTS: dict[str, Callable[..., Report | Scoreboard]] = {
    **{f"ladder-{name}": partial(reproduce, "ladders", only=name) for name in studies()},
    **{name: partial(reproduce, name) for name in EXPERIMENTS if name != "ladders"},
    **{BOARD + view: partial(make_scoreboard, view) for view in VIEWS},
}


def make(part: str, job: tuple[str, int]) -> tuple[str, str | EcgkitError]:
    """A part's name, and its JSON or what stopped it. Text, since a cluster shares no folder."""
    size, seed = job
    with one_at_a_time, report_progress(lambda *_: None):
        try:
            return part, PARTS[part](size=size, seed=seed).to_json()
        except EcgkitError as error:
            return part, error


def path_of(part: str, folder: Path | None = None) -> Path:
    """A part's file. The default folder is that of the results which ship with ecgkit."""
    return (folder or STORED) / f"{part}.json"


def kind_of(part: str) -> files.Kind:
    return BOARD_FILE if part.startswith(BOARD) else RESULTS_FILE


def load_part(part: str, folder: Path | None = None) -> Report | Scoreboard:
    return (load_scoreboard if part.startswith(BOARD) else load_report)(path_of(part, folder))


def _stamp_of(text: str, keys: Stamp) -> Stamp:
    stored = json.loads(text)
    return {key: stored[key] for key in keys}


def _is_finished(part: str, folder: Path, stamp: Stamp) -> bool:
    path = path_of(part, folder)
    if not kind_of(part).recognises(path):
        return False
    load_part(part, folder)  # It refuses a damaged file.
    if (found := _stamp_of(path.read_text("utf-8"), stamp)) != stamp:
        other = ", ".join(f"{key} {value}" for key, value in found.items() if value != stamp[key])
        raise EcgkitError(f"{path} is from a run with {other}. Choose another --out, or delete it.")
    return True


def _run(
    missing: list[str],
    folder: Path,
    stamp: Stamp,
    jobs: int,
    scheduler: str | None,
    overwrite: bool,
) -> None:
    runs, failed = dict.fromkeys(missing, (stamp["size"], stamp["seed"])), {}
    with closing(spread(make, runs, jobs, scheduler)) as outcomes:
        for number, (part, outcome) in enumerate(outcomes, 1):
            if isinstance(outcome, EcgkitError):
                failed[part] = str(outcome)
            elif _stamp_of(outcome, stamp) != stamp:
                failed[part] = "Its worker has other data, or another ecgkit. Give all the same."
            else:
                kind_of(part).write(path_of(part, folder), outcome, overwrite)
            state = "failed" if part in failed else "done"
            print(f"[{number}/{len(missing)}] {part}: {state}", file=sys.stderr, flush=True)
    if failed:
        part, cause = next(iter(failed.items()))
        raise EcgkitError(f"{len(failed)} parts failed, the first being {part}: {cause} {RESUME}")


def _together(names: list[str], folder: Path, stamp: Stamp) -> str:
    reports = [json.loads(path_of(name, folder).read_text("utf-8")) for name in names]
    runs = [
        {**run, "experiment": report["experiment"]}
        for report in reports
        for run in report.get("runs", ())
    ]
    together = {"format": FORMAT, "experiment": "all", **stamp, "runs": runs}
    return json.dumps(together, indent=1) + "\n"


def _check_outputs(folder: Path, json_file: str | None, overwrite: bool) -> None:
    """A finished part is an input: it is read, and not written again."""
    kinds = {path_of(name, folder): kind_of(name) for name in PARTS}
    finished = [path for path, kind in kinds.items() if kind.recognises(path)]
    missing = [(path, kind) for path, kind in kinds.items() if path not in finished]
    outputs = [*missing, (folder / TABLES, pages.TABLES_FILE), (json_file, RESULTS_FILE)]
    files.check_outputs(outputs, overwrite, [*finished, *database_files()])


def reproduce_all(
    size: str,
    seed: int,
    out: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    json_file: str | None = None,
    overwrite: bool = False,
) -> str:
    """Make each part that `out` lacks, write all tables there, and say what was done.

    In a clone, the size, seed and data that the docs show also replace the docs' own.
    """
    require_jobs(jobs)
    folder = Path(out or DEFAULT_FOLDER)
    files.require_folder(folder, "Choose another --out.")
    _check_outputs(folder, json_file, overwrite)
    prepare(*catalog.DATABASES)  # Once, before several workers could each start a download.
    stamp: Stamp = {"data": source_name(), "size": size, "seed": seed, "version": __version__}
    left_out = NEED_REAL_DATA if is_simulated() else ()
    names = [name for name in PARTS if name not in left_out]
    missing = [name for name in names if not _is_finished(name, folder, stamp)]
    if missing:
        _run(missing, folder, stamp, jobs, scheduler, overwrite)
    load = cache(partial(load_part, folder=folder))
    pages.TABLES_FILE.write(folder / TABLES, pages.all_tables(load, stamp, left_out), overwrite)
    if json_file is not None:
        RESULTS_FILE.write(json_file, _together(names, folder, stamp), overwrite)
    lines = [
        f"Parts in {folder}: {len(names)}. Already finished: {len(names) - len(missing)}.",
        f"The tables are in {folder / TABLES}.",
        *(f"Left out, since it needs the real data: {name}." for name in left_out),
    ]
    if DOCUMENTED.items() <= stamp.items() and pages.in_a_clone():
        for name in names:
            files.write_text(path_of(name), path_of(name, folder).read_text("utf-8"))
        changed = ", ".join(page.name for page in pages.rewrite(load)) or "none"
        lines.append(f"The stored results are replaced. Pages that changed: {changed}.")
    else:
        lines.append("The docs stay as they are: they change in a clone, at size full and seed 0.")
    return "\n".join(lines)
