"""An Explorer for a search that shows itself as it runs, and can be stopped."""

import asyncio
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ecgkit.data import is_simulated
from ecgkit.errors import EcgkitError
from ecgkit.views.explorer import Explorer
from ecgkit.views.style import to_png

WORK_SECONDS = 0.3  # between pictures
LISTEN_SECONDS = 0.03  # after each picture, in which the kernel can hear the Stop button


class LiveExplorer(Explorer):
    """`search(**values)` yields (fraction done, result so far). Stop keeps the latest result.

    A kernel hears no click while Python is busy. So the search runs as a task on the kernel's own
    event loop and pauses often; a thread would share matplotlib with the notebook's cells. The
    first search is finished before the widget shows, so running the cell leaves nothing behind.
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        search: Callable[..., Iterator[tuple[float, Any]]],
        draw: Callable[[Any], Figure],
        describe: Callable[[Any], str],
        *,
        button: str,
    ) -> None:
        self._search, self._sentence = search, describe
        self._stopping = False
        self.task: asyncio.Task[None] | None = None
        super().__init__(controls, self._last_result, draw, describe, button=button)
        self.stop_button = widgets.Button(description="Stop", disabled=True)
        self.stop_button.on_click(lambda _: self.stop())
        self.children[0].children = (*controls.values(), self.button, self.stop_button, self._bar)

    def stop(self) -> None:
        """End the running search, if there is one."""
        self._stopping = True

    def close(self) -> None:
        self.stop()
        super().close()

    def _last_result(self, **values: Any) -> Any:
        *_, (_, result) = self._search(**values)
        return result

    def _update(self, values: dict[str, Any]) -> None:
        if self.button.disabled:  # A double click can arrive before the browser knows.
            return
        self._stopping, self.error = False, None
        self._set_running(True)
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # Outside a kernel there are no clicks to wait for.
            asyncio.run(self._run(values))
        else:
            self.task = loop.create_task(self._run(values))

    async def _run(self, values: dict[str, Any]) -> None:
        try:
            due = 0.0
            for done, result in self._search(**values):
                if done < 1 and time.monotonic() < due:
                    continue
                self._present(result, "Running. " if done < 1 else "")
                self._bar.value = done
                await asyncio.sleep(LISTEN_SECONDS)
                if self._stopping and done < 1:
                    self._report(result, "Stopped, with the best so far. ")
                    break
                due = time.monotonic() + WORK_SECONDS
        except KeyboardInterrupt:
            self._report(self.result, "Stopped, with the best so far. ")
        except Exception as error:  # A task's traceback would go to a log that nobody reads.
            self.error = error
            known = isinstance(error, EcgkitError)
            self._say(f"⚠ {error}" if known else f"⚠ This setting failed: {error!r}")
        finally:
            self._set_running(False)

    def _present(self, result: Any, state: str) -> None:
        self.result, self.picture.value = result, to_png(self._draw(result))
        self._report(result, state)

    def _report(self, result: Any, state: str) -> None:
        self._say(("SIMULATED DATA. " if is_simulated() else "") + state + self._sentence(result))

    def _set_running(self, running: bool) -> None:
        for control in (self.button, *self.controls.values()):
            control.disabled = running
        self.stop_button.disabled = not running
        self._bar.layout.visibility = "visible" if running else "hidden"
