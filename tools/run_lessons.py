"""Run lessons from top to bottom on one core, save their outputs, and print time and peak memory.

Usage: python tools/run_lessons.py [NUMBER ...]
"""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from ecgkit.data import is_simulated, prepare
from ecgkit.files import write_text

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
# Linux counts this in kB. Elsewhere the figure is only a rough guide.
PEAK_MEMORY = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"


def keep_stills(cell: nbformat.NotebookNode) -> None:
    """Drop live widgets, which show an error without their kernel, and keep their pictures."""
    kept = []
    for output in cell.outputs:
        was_widget = output.get("data", {}).pop(WIDGET, None)
        if not was_widget or "image/png" in output.data:
            kept.append(output)
    cell.outputs = kept


def run(path: Path) -> str:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(PEAK_MEMORY))
    started = time.perf_counter()
    client = NotebookClient(
        notebook, kernel_name="python3", store_widget_state=False, record_timing=False
    )
    client.coalesce_streams = True
    client.execute(cwd=str(path.parent))
    seconds = time.perf_counter() - started
    megabytes = notebook.cells.pop().outputs[0].text.strip()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            keep_stills(cell)
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    write_text(path, nbformat.writes(notebook) + "\n")
    return f"{path.stem}: {seconds:.0f} s, {megabytes} MB"


def main(numbers: list[str]) -> None:
    prepare()
    if is_simulated():
        sys.exit("Saved lessons show the real data. Run `ecgkit data`, or set ECGKIT_DATA.")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        if not numbers or path.name[:2] in numbers:
            print(run(path), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
