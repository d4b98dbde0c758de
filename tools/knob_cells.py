"""A lesson's knob explorer without the rest of its lesson, for tests and the benchmark."""

from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def knob_cells() -> dict[str, tuple[str, str]]:
    """By the lesson's number: its first cell, which has the imports, and its explorer's cell."""
    found = {}
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        cells = [one.source for one in nbformat.read(path, 4).cells if one.cell_type == "code"]
        imports = next(one for one in cells if "from ecgkit.lessons import" in one)
        for cell in (one for one in cells if "knob_explorer(" in one):
            found[path.name.partition("_")[0]] = imports, cell
    return found
