"""Each lesson in a fresh kernel. The notebooks' files are only read."""

import os
import time
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from bench.timing import verdict
from ecgkit._runtime.threads import VARIABLES

ROOT = Path(__file__).resolve().parents[1]
SECONDS, MEGABYTES = 45, 700
SHARED_SLOWDOWN = 1.5
# Not ru_maxrss, which on Linux starts from the peak of the process that launched the kernel.
USAGE = """
import pathlib, re, time
status = pathlib.Path("/proc/self/status")
peak = re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan"
print(time.process_time(), float(peak) * 1024 / 1e6)
"""


def _printed(cell: nbformat.NotebookNode) -> str:
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")


def _run(path: Path, environment: Mapping[str, str]) -> tuple[float, float, float]:
    return run_notebook(nbformat.read(path, as_version=4), path.parent, environment)


def run_notebook(
    notebook: nbformat.NotebookNode, folder: Path, environment: Mapping[str, str]
) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak megabytes."""
    notebook.cells.append(usage := nbformat.v4.new_code_cell(USAGE))
    started = time.perf_counter()
    client = NotebookClient(notebook, kernel_name="python3", store_widget_state=False)
    client.execute(cwd=str(folder), env=dict(environment))
    cpu, megabytes = map(float, _printed(usage).split())
    return time.perf_counter() - started, cpu, megabytes


def chosen(numbers: Collection[str]) -> list[Path]:
    """The lessons with these numbers, or all."""
    paths = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
    return [path for path in paths if not numbers or path.name.partition("_")[0] in numbers]


def lessons(numbers: Collection[str]) -> Iterator[str]:
    """Each lesson from a fresh kernel"""
    for path in chosen(numbers):
        seconds, cpu, megabytes = _run(path, os.environ)
        judged = verdict(seconds <= SECONDS, f"{SECONDS} s")
        judged += " " + verdict(megabytes <= MEGABYTES, f"{MEGABYTES} MB")
        yield f"{path.stem:30}{seconds:5.0f} s (CPU {cpu:3.0f} s) {megabytes:5.0f} MB {judged}"


def _at_once(path: Path, copies: int, cores: Collection[int]) -> tuple[float, float]:
    """Wall and CPU seconds of the slowest copy, in kernels that inherit no thread setting."""
    unset = {*VARIABLES.values(), "NPROC"}
    environment = {name: value for name, value in os.environ.items() if name not in unset}

    def run_copy(_: int) -> tuple[float, float]:
        os.sched_setaffinity(0, cores)  # For this thread, and so for the kernel that it starts.
        return _run(path, environment)[:2]

    with ThreadPoolExecutor(copies) as pool:
        return max(pool.map(run_copy, range(copies)))


def shared(numbers: Collection[str]) -> Iterator[str]:
    """Two copies of a lesson at once on two cores, with no thread setting, against one alone"""
    # The parent's cores, since this process is held to one.
    cores = sorted(os.sched_getaffinity(os.getppid())) if hasattr(os, "sched_getaffinity") else []
    if len(cores) < 2:
        yield "Not measured: this needs Linux and two cores."
        return
    for path in chosen(numbers):
        # The pair goes first, so that a cold cache cannot flatter the ratio.
        (pair, pair_cpu), (alone, cpu) = (_at_once(path, copies, cores[-2:]) for copies in (2, 1))
        judged = verdict(pair <= SHARED_SLOWDOWN * alone, f"{SHARED_SLOWDOWN} x")
        yield (
            f"{path.stem:30}alone {alone:3.0f} s (CPU {cpu:3.0f} s), two {pair:3.0f} s "
            f"(CPU {pair_cpu:3.0f} s each) {pair / alone:4.2f} x {judged}"
        )
