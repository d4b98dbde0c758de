"""Carries the changes of many widgets to the page as one message, or ahead of time."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import anywidget
import traitlets
from ipywidgets import Widget


class Update(NamedTuple):
    widget: Any
    id: str  # A widget that is closed meanwhile forgets its own.
    data: dict[str, Any]
    buffers: list[Any]


@contextmanager
def held_back() -> Iterator[list[Update]]:
    """Collect what this thread's widgets send inside the block, and send none of it."""
    updates: list[Update] = []
    send, thread = Widget._send, threading.get_ident()

    def hold(widget: Any, data: dict[str, Any], buffers: Any = None) -> None:
        if threading.get_ident() == thread and widget.comm is not None:
            updates.append(Update(widget, widget.model_id, data, list(buffers or ())))
        else:
            send(widget, data, buffers)

    Widget._send = hold
    try:
        yield updates
    finally:
        Widget._send = send


class Courier(anywidget.AnyWidget):
    """ipywidgets has no such thing, so this leans on one private method at either end.

    Until the page says that it `works` there, every widget sends its own changes as usual. The
    page sends a message each time that it loads.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    own_id = traitlets.Unicode().tag(sync=True)
    works = traitlets.Bool(False).tag(sync=True)

    def __init__(self) -> None:
        own_id = uuid4().hex
        super().__init__(model_id=own_id, own_id=own_id)

    @contextmanager
    def parcel(self) -> Iterator[None]:
        """Send the block's changes together, so that the page is drawn once."""
        if not self.works:
            yield
            return
        try:
            with held_back() as updates:
                yield
        finally:
            self._post([updates])

    def stock(self, slider: Any, show: Callable[[Any], None], values: list[Any]) -> None:
        """Give the page what `show(value)` does at each step, to use without the kernel."""
        varying: dict[Any, set[str]] = {}
        with held_back() as updates:
            for value in values:
                show(value)
        for update in updates:
            varying.setdefault(update.widget, set()).update(_names(update))
        parcels = []
        for value in values:
            with held_back():
                show(value)
            with held_back() as whole:
                for widget, names in varying.items():
                    widget.send_state(sorted(names))
            parcels.append(whole)
        with held_back():
            show(slider.value)
        self._post(parcels, slider_id=slider.model_id, index=slider.index)

    def _post(self, parcels: list[list[Update]], **more: Any) -> None:
        listed = [
            [{"id": own.id, "data": own.data, "count": len(own.buffers)} for own in parcel]
            for parcel in parcels
        ]
        buffers = [buffer for parcel in parcels for own in parcel for buffer in own.buffers]
        self.send({"parcels": listed, **more}, buffers)


def _names(update: Update) -> set[str]:
    return {*update.data["state"], *(path[0] for path in update.data["buffer_paths"])}
