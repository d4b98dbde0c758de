"""Some damaged files make SciPy crash, or HDF5 loop for ever. So another process tries first."""

import subprocess
import sys
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import psutil

# What the process may use, before anything is added for the size of the file.
SECONDS, BYTES = 10, 2**28
# Each program gets the file's path. A MemoryError ends it with another code than other errors do.
_PREAMBLE = """
import os, sys
sys.excepthook = lambda kind, *_: os._exit(3 if issubclass(kind, MemoryError) else 1)
"""
MATLAB = "import scipy.io; scipy.io.loadmat(open(sys.argv[1], 'rb'), simplify_cells=True)"
HDF5 = """
import h5py
def look(_, node):
    for key in node.attrs:
        try: node.attrs[key]
        except Exception: pass
    if isinstance(node, h5py.Dataset) and node.dtype.hasobject and not node.external:
        node.is_virtual or node[()]
with h5py.File(sys.argv[1], "r") as file:
    look("", file)
    file.visititems(look)
"""


def rehearse(program: str, path: Path, size: int) -> None:
    """Raise ValueError if the program cannot end in good order on a file of `size` bytes unpacked.

    An ordinary error is no failure here: the reader meets it again, and reports it.
    """
    if not _ends_in_order(program, path.absolute(), size, path.stat().st_mtime_ns):
        raise ValueError("the library crashed or ran away")


@lru_cache(maxsize=256)  # Each lead of a file is read on its own.
def _ends_in_order(program: str, path: Path, size: int, _changed: int) -> bool:
    nothing = subprocess.DEVNULL
    # -P: a file such as scipy.py beside the recording must not be imported.
    command = [sys.executable, "-P", "-c", f"{_PREAMBLE}\n{program}", str(path)]
    with subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing) as process:
        try:
            while process.poll() is None:
                if _uses_too_much(process.pid, size):
                    return False
                time.sleep(0.01)
        finally:
            process.kill()
    return process.returncode in (0, 1)


def _uses_too_much(pid: int, size: int) -> bool:
    with suppress(psutil.Error):
        started = psutil.Process(pid)
        # On Windows, the Python of a virtual environment starts the real one as its child.
        return any(
            one.cpu_times().user > SECONDS + size / 1e6 or one.memory_info().rss > BYTES + 20 * size
            for one in [started, *(started.children() if psutil.WINDOWS else ())]
        )
    return False
