"""A sweep as a figure: each class's sensitivity in each run."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

from ecgkit._runtime.files import MOST_TEXT_BYTES, Kind
from ecgkit.errors import EcgkitError
from ecgkit.experiments import Result
from ecgkit.workbench.runs import spelled
from ecgkit.workbench.settings import Settings, changed
from ecgkit.workbench.wording import shortened

MARK = "ecgkit sweep"
# Where each format names the program that wrote it. An editor puts its own name there.
MAKER_KEYS = {"png": "Software", "svg": "Creator", "pdf": "Creator"}
MOST_RUNS = 100


def _is_plot(file: BinaryIO) -> bool:
    content = file.read(MOST_TEXT_BYTES)
    is_edited = any(editor in content for editor in (b"inkscape", b"Illustrator", b"/Prev "))
    return MARK.encode() in content and not is_edited


PLOT_FILE = Kind("a sweep's figure", _is_plot)


def plot_format(path: str | Path, runs: int) -> str:
    """Refuse now what could not be drawn at the sweep's end."""
    if (kind := Path(path).suffix[1:].lower()) not in MAKER_KEYS:
        raise EcgkitError(
            f"Cannot draw {path}. Give --plot a name that ends in .png, .svg or .pdf."
        )
    if runs > MOST_RUNS:
        raise EcgkitError(f"{runs:,} runs do not fit in a figure. Plot at most {MOST_RUNS}.")
    return kind


def _varied(grid: Sequence[Settings]) -> list[str]:
    names = [name for one in grid for name in changed(grid[0], one)]
    firsts: dict[str, Settings] = {}  # Another system's knobs are set against its own first run.
    names += [name for one in grid for name in changed(firsts.setdefault(one.system, one), one)]
    return list(dict.fromkeys(names))


def plot_bytes(runs: Sequence[Result], kind: str) -> bytes:
    """A curve if one number varies, and otherwise a row for each run."""
    # Here, since a sweep without a figure needs no Matplotlib.
    from ecgkit.views.charts.still import draw_panel
    from ecgkit.views.style import blank_figure
    from ecgkit.workbench.interval_panels import interval_panel

    names = _varied([run.settings for run in runs])
    rows: list[dict[str, Any]] = [
        {name: own[name] for name in names if name in own}
        for own in (run.settings.values() for run in runs)
    ]
    is_curve = len(names) == 1 and all(type(row.get(names[0])) in (int, float) for row in rows)
    if is_curve:
        ranked = sorted(zip((row[names[0]] for row in rows), range(len(runs)), strict=True))
        tables = {spelled(value): runs[place].table() for value, place in ranked}
    else:
        said = (
            ", ".join(f"{name} {spelled(one) or 'none'}" for name, one in row.items())
            for row in rows
        )
        numbered = enumerate(zip(said, runs, strict=True), 1)
        tables = {f"{shortened(text, 70)} ({n})": run.table() for n, (text, run) in numbered}
    size = (7.2, 3.4) if is_curve else (9, 1.3 + 0.42 * len(runs))
    figure = blank_figure(size, any(run.data == "simulated" for run in runs))
    panel = interval_panel(tables, "Se", names[0] if is_curve else "", lying=not is_curve)
    draw_panel(figure.subplots(), panel)
    protocols = " and ".join(dict.fromkeys(run.protocol for run in runs))
    over = "patients and seeds" if all(run.repeats for run in runs) else "patients, not seeds"
    figure.suptitle(f"Protocol {protocols}. The intervals cover {over}.", fontsize=9)
    figure.savefig(content := io.BytesIO(), format=kind, dpi=150, metadata={MAKER_KEYS[kind]: MARK})
    return content.getvalue()
