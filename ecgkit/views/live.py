"""An Explorer for a search that shows itself as it runs."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ecgkit.views.charts import Scene
from ecgkit.views.explorer import Explorer


class LiveExplorer(Explorer):
    """`search(**values)` yields (fraction done, result so far), which is drawn as it comes.

    Stop keeps the latest result. The first search ends before the widget shows, so that running
    the cell leaves nothing behind.
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        search: Callable[..., Iterator[tuple[float, Any]]],
        draw: Callable[[Any], Scene | Figure],
        describe: Callable[[Any], str],
        *,
        button: str,
    ) -> None:
        self._search = search
        super().__init__(controls, self._last_result, draw, describe, button=button)

    def _last_result(self, **values: Any) -> Any:
        run, result = self._run, None
        for done, result in self._search(**values):
            if run and run.is_due("result"):
                run.show(partial(self._show_so_far, result, done, values))
        return result

    def _show_so_far(self, result: Any, done: float, values: dict[str, Any]) -> None:
        self._present(result)
        self._applied, self._bar.value = values, done
        self._say(self._sentence("Running. "))

    def _after_stop(self) -> str:
        if self._outdated():  # The new search has shown nothing yet.
            return super()._after_stop()
        return self._sentence("Stopped, with the best so far. ")
