"""The parts of `reproduce all`. Each is one job for a worker, and one JSON file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ecgkit.data.source import prepare
from ecgkit.errors import EcgkitError
from ecgkit.files import Kind
from ecgkit.papers import EXPERIMENTS, reproduce
from ecgkit.papers.ladders import STUDIES
from ecgkit.papers.report import RESULTS_FILE, STORED, Report, load_report
from ecgkit.papers.scoreboard import board, fair, rebuild
from ecgkit.papers.scoreboard.board import Scoreboard, load_scoreboard
from ecgkit.progress import report_progress
from ecgkit.workers import one_at_a_time

Result = Report | Scoreboard
BOARD = "scoreboard-"
NEED_REAL_DATA = ("finders",)


def _scoreboard(view: str, size: str, seed: int) -> Scoreboard:
    prepare(*rebuild.DATABASES)
    return (fair.race if view == "fair" else rebuild.rebuild)(size, seed)


# The ladders come first and the scoreboards last, since later parts reuse earlier trainings.
PARTS: dict[str, Callable[..., Result]] = {
    **{f"ladder-{name}": partial(reproduce, "ladders", only=name) for name in STUDIES},
    **{name: partial(reproduce, name) for name in EXPERIMENTS if name != "ladders"},
    **{BOARD + view: partial(_scoreboard, view) for view in board.VIEWS},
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
    """A part's file in `folder`; or without one, the file that ships with ecgkit."""
    if folder is None and part.startswith(BOARD):
        return board.stored_path(part.removeprefix(BOARD))
    return (folder or STORED) / f"{part}.json"


def kind_of(part: str) -> Kind:
    return board.BOARD_FILE if part.startswith(BOARD) else RESULTS_FILE


def load(part: str, folder: Path | None = None) -> Result:
    return (load_scoreboard if part.startswith(BOARD) else load_report)(path_of(part, folder))
