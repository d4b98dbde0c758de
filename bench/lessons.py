"""Each lesson in a fresh kernel, and then its widgets. The notebooks' files are only read."""

import time
from collections.abc import Collection, Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from bench.timing import verdict

ROOT = Path(__file__).resolve().parents[1]
SECONDS, MEGABYTES, FIRST_WIDGET_SECONDS = 120, 1000, 10
# Not ru_maxrss, which on Linux starts from the peak of the process that launched the kernel.
USAGE = """
import pathlib, re, time
status = pathlib.Path("/proc/self/status")
peak = re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan"
print(time.process_time(), float(peak) * 1024 / 1e6)
"""
CONTROLS = f"""
import sys
sys.path.append({str(ROOT)!r})
from bench.widgets import time_controls
await time_controls()
"""


def _printed(cell: nbformat.NotebookNode) -> str:
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")


def _run(path: Path, with_widgets: bool) -> Iterator[str]:
    notebook = nbformat.read(path, as_version=4)
    usage, controls = map(nbformat.v4.new_code_cell, (USAGE, CONTROLS if with_widgets else ""))
    notebook.cells += [usage, controls]
    ended, started = {}, time.perf_counter()
    NotebookClient(
        notebook,
        kernel_name="python3",
        store_widget_state=False,
        on_cell_executed=lambda cell, **_: ended.update({id(cell): time.perf_counter() - started}),
    ).execute(cwd=str(path.parent))
    seconds, (cpu, megabytes) = ended[id(usage)], map(float, _printed(usage).split())
    judged = verdict(seconds <= SECONDS and megabytes <= MEGABYTES, "120 s, 1 GB")
    yield f"{path.stem:30}{seconds:5.0f} s (CPU {cpu:3.0f} s) {megabytes:5.0f} MB {judged}"
    if path.name.startswith("00"):
        first = min(ended.values())
        yield f"  first widget after {first:.1f} s {verdict(first <= FIRST_WIDGET_SECONDS, '10 s')}"
    yield from (f"  {line}" for line in _printed(controls).splitlines())


def lessons(numbers: Collection[str], with_widgets: bool) -> Iterator[str]:
    """Each lesson from a fresh kernel; with `widgets`, its controls from a change to the picture"""
    for path in sorted(ROOT.glob("notebooks/[0-9]*.ipynb")):
        if not numbers or path.name[:2] in numbers:
            yield from _run(path, with_widgets)
