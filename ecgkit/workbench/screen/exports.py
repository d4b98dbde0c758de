"""What the screen's Export and Save model hand over."""

import gzip
from collections.abc import Sequence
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
from ecgkit.workbench.stored import to_json

LARGEST_LINK = 10_000_000  # Bytes. A link holds its file, and travels as one message.


def exported_files(run: Result, tabled: Sequence[Result], figure: Figure) -> dict[str, bytes]:
    """The run in every form. The tables for a paper hold all the `tabled` runs."""
    texts = {
        "run.json": to_json(run),
        "table.csv": to_csv(run),
        "table.md": to_markdown(*tabled),
        "table.tex": to_latex(*tabled),
        "methods.txt": methods(run) + "\n",
        "repeat_run.py": to_python(run),
        "predictions.csv": predictions_csv(run),
    }
    files = {name: text.encode() for name, text in texts.items()}
    if len(files["predictions.csv"]) > LARGEST_LINK:
        files["predictions.csv.gz"] = gzip.compress(files.pop("predictions.csv"), 3)
    return files | {f"figure.{kind}": figure_bytes(figure, kind) for kind in ("png", "svg")}


def free_model_path() -> Path:
    """A name beside the notebook that no file has yet."""
    paths = (Path(f"model-{number}.npz") for number in count(1))
    return next(path for path in paths if not path.exists())
