"""Run lessons from top to bottom on one core, and save their outputs.

It prints each one's time and peak memory, and the claims of its prose that no longer hold.

Usage: python -m tools.run_lessons [NUMBER ...]
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from ecgkit._runtime.files import write_text
from ecgkit.course import first_curves
from ecgkit.data import is_simulated, prepare
from tools.claims import placed_claims

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
# Linux counts this in kB. Elsewhere the figure is only a rough guide.
PEAK_MEMORY = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"


def keep_stills(cell: nbformat.NotebookNode) -> None:
    """Drop live widgets, which show an error without their kernel, and keep their still twins."""
    kept = []
    for output in cell.outputs:
        was_widget = output.get("data", {}).pop(WIDGET, None)
        is_emptied = output.get("data") == {}  # A progress bar leaves this behind.
        if not (was_widget or is_emptied) or output.data.keys() & {"image/png", "text/html"}:
            kept.append(output)
    cell.outputs = kept


def run(path: Path) -> tuple[str, list[str]]:
    """Its time and memory, and its false claims."""
    notebook = nbformat.read(path, as_version=4)
    own, claims = notebook.cells, placed_claims(path, notebook.cells)
    code = [cell for cell in own if cell.cell_type == "code"]
    tests, notebook.cells = {}, []
    for above, cell in enumerate(code, 1):
        added = {name: nbformat.v4.new_code_cell(test) for name, test in claims[above].items()}
        for test in added.values():
            test.metadata.tags = ["raises-exception"]
        notebook.cells += [cell, *added.values()]
        tests |= added
    notebook.cells.append(memory := nbformat.v4.new_code_cell(PEAK_MEMORY))
    started = time.perf_counter()
    client = NotebookClient(
        notebook, kernel_name="python3", store_widget_state=False, record_timing=False
    )
    client.coalesce_streams = True
    client.execute(cwd=str(path.parent))
    seconds = time.perf_counter() - started
    for count, cell in enumerate(code, 1):
        keep_stills(cell)
        for counted in (cell, *cell.outputs):
            if "execution_count" in counted:
                counted.execution_count = count
    notebook.cells = own
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    write_text(path, nbformat.writes(notebook) + "\n")
    false = [
        f"  The claim {name} fails: {output.ename} {output.evalue}"
        for name, test in tests.items()
        for output in test.outputs
        if output.output_type == "error"
    ]
    return f"{path.stem}: {seconds:.0f} s, {memory.outputs[0].text.strip()} MB", false


def main(numbers: list[str]) -> None:
    prepare()
    if is_simulated():
        sys.exit("Saved lessons show the real data. Run `ecgkit data`, or set ECGKIT_DATA.")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    in_own_process = (
        f"from {first_curves.__name__} import *; warm_curves({numbers} or FIRST_CURVES)"
    )
    subprocess.run([sys.executable, "-c", in_own_process], check=True)  # For the still pictures.
    failed = 0
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        if not numbers or path.name.partition("_")[0] in numbers:
            usage, false = run(path)
            print(usage, *false, sep="\n", flush=True)
            failed += len(false)
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
