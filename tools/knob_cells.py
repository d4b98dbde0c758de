"""A lesson's knob explorer without the rest of its lesson, for tests and the benchmark."""

from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def knob_cells() -> dict[str, tuple[str, str]]:
    """By the lesson's number: the code of its import cells, and its explorer's cell."""
    found = {}
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        cells = [one.source for one in nbformat.read(path, 4).cells if one.cell_type == "code"]
        last = next(n for n, one in enumerate(cells) if "from ecgkit.lessons import" in one)
        imports = "\n".join(cells[1 : last + 1])  # The first cell is for Colab.
        for cell in (one for one in cells if "knob_explorer(" in one):
            found[path.name.partition("_")[0]] = imports, cell
    return found
