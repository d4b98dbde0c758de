"""The thread that fills a curve in. It gives way to the reader's moves, and to every cell."""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from IPython.core.getipython import get_ipython

from ecgkit._runtime.progress import report_progress
from ecgkit.views.knobs.curve import Point
from ecgkit.views.running import PICTURE_SECONDS, Stopped, is_answering_a_click, poster

QUIET_SECONDS = 0.4  # After a move or a cell. Run All leaves shorter pauses than this.
_TRAINING = threading.Lock()  # One point at a time, whatever the number of widgets.


class _Kernel:
    """Whether the reader is waiting for something else."""

    def __init__(self) -> None:
        self.is_in_cell, self.last_busy = not is_answering_a_click(), time.monotonic()
        self.fills = True
        if shell := get_ipython():
            shell.events.register("pre_run_cell", self._cell_starts)
            shell.events.register("post_run_cell", self._cell_ends)

    def _cell_starts(self, _info: Any) -> None:
        self.is_in_cell = True
        with _TRAINING:  # A cell must not share its Keras models with a training that goes on.
            pass

    def _cell_ends(self, _result: Any) -> None:
        self.is_in_cell, self.last_busy = False, time.monotonic()

    @property
    def is_quiet(self) -> bool:
        return not self.is_in_cell and time.monotonic() > self.last_busy + QUIET_SECONDS


kernel = cache(_Kernel)


class Filler:
    """Computes the point of the present settings at once, and the others when the kernel is quiet.

    `missing()` gives the next point, and `show()` is called on the kernel's own thread. Outside a
    kernel there is no thread, and only the present point is computed.
    """

    def __init__(
        self,
        compute: Callable[[Point], None],
        missing: Callable[[], Point | None],
        show: Callable[[], None],
    ) -> None:
        self._compute, self._missing, self._show = compute, missing, show
        self._post = poster() if hasattr(get_ipython(), "kernel") else None
        self._present: Point | None = None
        self._changes = threading.Condition()
        self._is_running = self._is_closed = False

    def want(self, present: Point, patience: float) -> None:
        """A program waits until this point is there. A move in the browser waits only so long."""
        if self._missing() == present and not (self._post and is_answering_a_click()):
            self.compute_now(present)
        if not self._post:
            return
        kernel().last_busy = time.monotonic()
        with self._changes:
            self._present = present
            self._changes.notify_all()
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._run, daemon=True, name="ecgkit widget").start()
            self._changes.wait_for(lambda: self._missing() != present, patience)

    def compute_now(self, point: Point) -> None:
        with _TRAINING:
            self._compute(point)

    def close(self) -> None:
        self._is_closed = True

    def _run(self) -> None:
        assert self._post
        shown_at = 0.0
        while point := self._next():
            try:
                with _TRAINING, report_progress(lambda *_: self._give_way(point)):
                    self._give_way(point)
                    self._compute(point)
            except Stopped:
                continue
            with self._changes:
                self._changes.notify_all()
            is_due = time.monotonic() > shown_at + PICTURE_SECONDS
            if is_due or point == self._present or not self._missing():
                shown_at = time.monotonic()
                self._post(self._show)

    def _next(self) -> Point | None:
        with self._changes:
            while (point := self._missing()) and not self._is_closed:
                if point == self._present or (kernel().fills and kernel().is_quiet):
                    return point
                if not kernel().fills:
                    break
                self._changes.wait(QUIET_SECONDS / 4)
            self._is_running = False
            return None

    def _give_way(self, point: Point) -> None:
        if self._is_closed or not (point == self._present or kernel().is_quiet):
            raise Stopped
