"""A line under any cell that has run for a while, which says what it is working on."""

import gc
import html
import linecache
import sys
import threading
import time
from contextvars import copy_context
from types import FrameType
from typing import Any

from ipywidgets import HTML

from ecgkit._runtime.progress import shown_meanwhile

QUIET_SECONDS = 1.5
LONGEST_LINE = 90


class SlowCells:
    """Watches the cells of one kernel from a second thread."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._ended = threading.Event()
        self._watcher: threading.Thread | None = None

    def begin(self, *_: Any) -> None:
        self.end()
        self._ended.clear()
        # The context tells the kernel which cell the thread's output belongs to.
        arguments = self._watch, threading.get_ident()
        self._watcher = threading.Thread(target=copy_context().run, args=arguments, daemon=True)
        self._watcher.start()

    def end(self, *_: Any) -> None:
        self._ended.set()
        if self._watcher:
            self._watcher.join()

    def _watch(self, thread: int) -> None:
        started = time.monotonic()
        if self._ended.wait(QUIET_SECONDS):
            return
        notice = HTML()
        with shown_meanwhile(notice) as show:
            show()
            while not self._ended.is_set():
                line = self._running_line(sys._current_frames().get(thread))
                doing = f" on <code>{html.escape(line)}</code>" if line else ""
                notice.value = f"⏳ Working{doing} ({time.monotonic() - started:.0f} s)"
                self._ended.wait(1)
        notice.layout.display = "none"  # Where an output cannot be emptied.
        gc.collect()  # A slow cell has usually compiled a network, and Binder has little memory.

    def _running_line(self, frame: FrameType | None) -> str:
        """The innermost line of the notebook's own code."""
        while frame and frame.f_globals is not self._shell.user_global_ns:
            frame = frame.f_back
        line = linecache.getline(frame.f_code.co_filename, frame.f_lineno or 0) if frame else ""
        line = line.strip()
        return line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]}…"


def announce_slow_cells(shell: Any) -> None:
    """From the running cell on."""
    cells = SlowCells(shell)
    shell.events.register("pre_run_cell", cells.begin)
    shell.events.register("post_run_cell", cells.end)
    cells.begin()
