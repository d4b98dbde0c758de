"""Progress of long loops: a tqdm bar, or whatever a widget puts in its place."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def report_progress(listener: Listener) -> Iterator[None]:
    """Send each (label, fraction done) inside the block to `listener`, and draw no bar."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def _show_without_text(widget: Any) -> None:
    """A notebook keeps a bar's text twin, so a cell's output would depend on how long it took."""
    from IPython.display import display

    bundle = widget._repr_mimebundle_()
    del bundle["text/plain"]
    widget._ipython_display_ = lambda: display(bundle, raw=True)


def track(items: Collection[Item], label: str) -> Iterator[Item]:
    """Yield the items, showing progress once the loop has taken a second."""
    listener = _listener.get()
    if listener is None:
        from tqdm.auto import tqdm  # Slow to import: it loads ipywidgets.

        bar = tqdm(items, desc=label, leave=False, delay=1, disable=None)
        if hasattr(bar, "container"):
            _show_without_text(bar.container)
        yield from bar
        return
    for done, item in enumerate(items):
        listener(label, done / len(items))
        yield item
