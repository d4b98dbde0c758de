"""A widget as a cell's output, and what stands in for it once its kernel is gone."""

from base64 import b64encode
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import anywidget
from IPython.core.getipython import get_ipython
from IPython.display import DisplayHandle

from ecgkit._runtime.progress import live_view

RUN_AGAIN = (
    "This widget is not running. To go on, run the lesson again: choose <b>Run ▸ Run All Cells</b>."
)
STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def with_still(widget: Any, png: bytes | None) -> dict[str, Any]:
    """What a notebook shows: the widget, or where none runs, as on GitHub, this picture.

    Call it only to display the widget, since it puts a `StandIn` into the running cell.
    """
    stand_in = StandIn()
    if not png:
        return live_view(widget)
    stand_in.draw(lambda: png)
    return live_view(widget) | {"image/png": png, "text/plain": "Run this cell for the widget"}


class StandIn:
    """An output that stays hidden while the widget after it runs.

    JupyterLab does not fall back on a widget's still picture when the kernel is gone. It shows an
    error. So this output holds the picture once more, and a style that swaps the two.
    """

    def __init__(self) -> None:
        self._handle = DisplayHandle() if _is_in_jupyterlab() else None
        if self._handle:
            _kernel_watcher()
            self._handle.display(_page(""), raw=True)

    def draw(self, png: Callable[[], bytes]) -> None:
        """Give it its picture, which is made only if there is a page for it."""
        if self._handle:
            source = f"data:image/png;base64,{b64encode(png()).decode()}"
            # A notebook that is not trusted loses the style, and shows the widget's own picture.
            image = f'<img style="display:none" alt="A still picture of the widget" src="{source}">'
            self._handle.update(_page(image), raw=True)


def _page(image: str) -> dict[str, str]:
    parts = f"<style>{STYLE}</style><p>{RUN_AGAIN}</p>{image}"
    return {"text/html": f'<div class="ecg-stand-in">{parts}</div>'}


def _is_in_jupyterlab() -> bool:
    """Only JupyterLab, and Notebook which is built on it, send this with a cell."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    return "deletedCells" in request.get("metadata", {})


class KernelWatcher(anywidget.AnyWidget):
    """Has the page mark its widgets as dead when the kernel ends. It is never displayed."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


_kernel_watcher = cache(KernelWatcher)
