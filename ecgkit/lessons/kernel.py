"""Making a lesson's kernel fit into Binder's memory, and saying so when it may not."""

import gc
import html
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from IPython.core.getipython import get_ipython
from IPython.display import HTML, display

from ecgkit._runtime.memory import (
    allocate_sparingly,
    compile_lightly,
    forget_compiled_programs,
    give_back_memory,
)
from ecgkit.lessons.waiting import announce_slow_cells

LESSON_BYTES = 800_000_000  # The largest lesson, with room to use its widgets.
# Above this, compiled programs are dropped. That takes time, so it waits for some growth.
CROWDED_BYTES, GROWTH_BYTES = 570_000_000, 15_000_000
CONTROL_GROUP = Path("/sys/fs/cgroup")
# The files of a container's limit and use, and the entry that counts what programs hold.
ACCOUNTS = (
    ("memory.max", "memory.stat", "anon"),
    ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
)


def set_up_kernel() -> None:
    """From the running cell on. Outside a notebook it does nothing."""
    shell = get_ipython()
    if shell is None or not hasattr(shell, "kernel"):
        return
    allocate_sparingly()
    compile_lightly()
    gc.freeze()  # The libraries' objects stay for good, so no collection need look at them.
    shell.events.register("post_run_cell", _Tidier())
    announce_slow_cells(shell)
    if notice := memory_notice():
        display(HTML(f'<p role="alert">⚠ {html.escape(notice)}</p>'))


class _Tidier:
    """Frees what a cell has left behind. It is called after each cell."""

    def __init__(self) -> None:
        self._crowded = CROWDED_BYTES

    def __call__(self, *_: Any) -> None:
        if "keras" in sys.modules and "jax" in sys.modules:
            from ecgkit.models.compilation import seal_new_entries

            seal_new_entries()  # It turns the disk cache on, for a lesson's own networks too.
        give_back_memory()
        if _held() > self._crowded:
            forget_compiled_programs()
            give_back_memory()
            self._crowded = max(CROWDED_BYTES, _held() + GROWTH_BYTES)


def _held() -> int:
    return int(psutil.Process().memory_info().rss)


def _is_kernel(process: psutil.Process) -> bool:
    return "ipykernel_launcher" in process.cmdline()


def _other_kernels() -> dict[psutil.Process, int]:
    """The memory of each other kernel that this kernel's Jupyter server has started."""
    own, found = psutil.Process(), {}
    with suppress(psutil.Error, StopIteration):
        server = next(one for one in own.parents() if not _is_kernel(one))
        for process in server.children(recursive=True):
            with suppress(psutil.Error):
                # On Windows, a small launcher with the same command starts each kernel.
                if _is_kernel(process) and not any(map(_is_kernel, process.children())):
                    found[process] = process.memory_info().rss
    found.pop(own, None)
    return found


def _free_bytes(held_by_kernels: int) -> int:
    """What is left under the tightest limit: the machine's, the container's or the hub's."""
    free = [psutil.virtual_memory().available]
    for limit, accounts, entry in ACCOUNTS:
        with suppress(OSError, ValueError, KeyError):  # The limit may be the word "max".
            used = dict(map(str.split, (CONTROL_GROUP / accounts).read_text().splitlines()))
            free.append(int((CONTROL_GROUP / limit).read_text()) - int(used[entry]))
    with suppress(KeyError, ValueError):  # JupyterHub and Binder set it.
        free.append(int(os.environ["MEM_LIMIT"]) - held_by_kernels)
    return max(min(free), 0)


def _notebook_of(kernel: psutil.Process) -> str:
    with suppress(psutil.Error, KeyError):
        return Path(kernel.environ()["JPY_SESSION_NAME"]).name
    return "a notebook without a name"


def memory_notice() -> str:
    """What to shut down if memory is too short for a lesson, or else nothing."""
    own, others = _held(), _other_kernels()
    room = own + _free_bytes(own + sum(others.values()))
    if room >= LESSON_BYTES:
        return ""
    short = (
        f"Memory is short. A lesson needs up to {LESSON_BYTES / 1e6:.0f} MB, and this one can "
        f"have only {room / 1e6:.0f} MB, so its kernel may stop."
    )
    if not others:
        return f"{short} Close other programs, or skip the cells that are marked optional."
    largest_first = sorted(others, key=others.__getitem__, reverse=True)
    names = ", ".join(f"{_notebook_of(one)} ({others[one] / 1e6:.0f} MB)" for one in largest_first)
    return (
        f"{short} Shut down the kernels of {names}. To do so, choose View ▸ Sessions and Tabs, "
        "and press the × beside each kernel. Closing a tab does not free its memory."
    )
