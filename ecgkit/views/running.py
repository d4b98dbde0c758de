"""Slow work behind a button, on a thread, so that the kernel can hear Stop meanwhile."""

import asyncio
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from IPython.core.getipython import get_ipython

PICTURE_SECONDS = 0.4  # At least this long between pictures of work in progress.

Post = Callable[[Callable[[], None]], Any]


class Stopped(KeyboardInterrupt):
    """Raised inside the work, at its next report after Stop."""


def poster() -> Post | None:
    """A way for other threads to have the kernel's own call something. None outside a kernel."""
    try:
        return asyncio.get_running_loop().call_soon_threadsafe
    except RuntimeError:
        return None


def is_answering_a_click() -> bool:
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("header", {}).get("msg_type") == "comm_msg")


class BackgroundTask:
    """One piece of work. It touches widgets and Matplotlib only through `show`.

    A click in the browser gets a thread. `button.click()` in a program waits for the work, so
    that the next line can use its result.
    """

    def __init__(self) -> None:
        self._post = poster() if is_answering_a_click() else None
        self._stopping = threading.Event()
        self._due: dict[str, float] = {}

    def start(self, work: Callable[[], Any], finish: Callable[[Any, Any], None]) -> None:
        """Do the work, then call `finish(result, None)` or `finish(None, exception)`."""

        def guarded() -> None:
            outcome: tuple[Any, BaseException | None]
            try:
                outcome = work(), None
            except (Exception, KeyboardInterrupt) as error:
                outcome = None, error
            self.show(partial(finish, *outcome))

        if self._post:
            threading.Thread(target=guarded, daemon=True, name="ecgkit widget").start()
        else:
            guarded()

    def stop(self) -> None:
        """Ask the work to end."""
        self._stopping.set()

    def is_due(self, kind: str) -> bool:
        """Whether it is time for another report of this kind. It raises `Stopped` after Stop."""
        if self._stopping.is_set():
            raise Stopped
        if time.monotonic() < self._due.get(kind, 0):
            return False
        self._due[kind] = time.monotonic() + PICTURE_SECONDS
        return True

    def show(self, change: Callable[[], None]) -> None:
        """Make a change to the page, on the kernel's thread."""
        if self._post:
            self._post(change)
        else:
            change()
