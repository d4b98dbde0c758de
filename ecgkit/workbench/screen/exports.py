"""What the screen's Export and Save model hand over."""

import gzip
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from matplotlib.figure import Figure

from ecgkit.views.downloads import figure_bytes
from ecgkit.workbench import (
    Result,
    methods,
    predictions_csv,
    to_csv,
    to_latex,
    to_markdown,
    to_python,
)
from ecgkit.workbench.screen.plots import run_view
from ecgkit.workbench.stored import to_json

LARGEST_LINK = 10_000_000  # Bytes. A link holds its file, and travels as one message.


def table_files(runs: Sequence[Result]) -> dict[str, bytes]:
    """The tables and the methods, which all hold the same runs."""
    heading, *_ = to_csv(runs[0]).splitlines(keepends=True)
    paragraphs = [f"{run.name}: " * (len(runs) > 1) + methods(run) for run in runs]
    texts = {
        "table.csv": heading + "".join(to_csv(run).removeprefix(heading) for run in runs),
        "table.md": to_markdown(*runs),
        "table.tex": to_latex(*runs),
        "methods.txt": "\n\n".join(paragraphs) + "\n",
    }
    return {name: text.encode() for name, text in texts.items()}


def run_files(run: Result, figure: Figure | None, suffix: str = "") -> dict[str, bytes]:
    """One run's own files. A run from the table holds no predictions."""
    files = {
        f"run{suffix}.json": to_json(run).encode(),
        f"repeat_run{suffix}.py": to_python(run).encode(),
    }
    if run.has_beats:
        table = predictions_csv(run).encode()
        is_large = len(table) > LARGEST_LINK
        files["predictions.csv" + ".gz" * is_large] = gzip.compress(table, 3) if is_large else table
    return files | {
        f"figure.{kind}": figure_bytes(figure, kind) for kind in ("png", "svg") if figure
    }


def ticked_files(runs: Sequence[Result], on_show: Result) -> dict[str, bytes]:
    """Files of the ticked runs alone, numbered in the order of the tables."""
    files = table_files(runs)
    if len(runs) > 1:
        for number, run in enumerate(runs, 1):
            files |= run_files(run, None, f"_{number}")
        return files
    is_on_show = to_json(on_show.summary(runs[0].name)) == to_json(runs[0])
    run = replace(on_show, name=runs[0].name) if is_on_show else runs[0]
    return files | run_files(run, run_view(run).figure())


def free_model_path() -> Path:
    """A name beside the notebook that no file has yet."""
    paths = (Path(f"model-{number}.npz") for number in count(1))
    return next(path for path in paths if not path.exists())
