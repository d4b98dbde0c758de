"""Progress of long loops: a tqdm bar, or whatever a widget puts in its place."""

import sys
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, float], None]
DELAY = 1  # Seconds of work before anything is shown.
LOG_EVERY = 30  # Seconds between lines, where there is no bar.

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def report_progress(listener: Listener) -> Iterator[None]:
    """Send each (label, fraction done) inside the block to `listener`, and draw no bar."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def live_view(widget: Any) -> dict[str, Any]:
    """A notebook output that holds only the live widget, so that a saved lesson keeps nothing."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


@contextmanager
def shown_meanwhile(widget: Any) -> Iterator[Callable[[], None]]:
    """Yield a function that shows the widget. When the block ends, its output is emptied.

    It has no text twin, or a cell's output would depend on how long it took. Left in the
    notebook, it would show as an error once its kernel is gone.
    """
    from IPython.display import DisplayHandle

    handle, is_shown = DisplayHandle(), False

    def show() -> None:
        nonlocal is_shown
        is_shown = True
        handle.display(live_view(widget), raw=True)

    try:
        yield show
    finally:
        if is_shown:
            handle.update({}, raw=True)


@contextmanager
def _bar(items: Collection[Any] | None = None, **options: Any) -> Iterator[Any]:
    from tqdm.auto import tqdm  # Slow to import: it loads ipywidgets.

    with ExitStack() as stack:
        bar = stack.enter_context(tqdm(items, leave=False, delay=DELAY, disable=None, **options))
        box: Any = getattr(bar, "container", None)
        if hasattr(box, "_repr_mimebundle_"):  # In a notebook, but not in Colab's ipywidgets 7.
            box._ipython_display_ = stack.enter_context(shown_meanwhile(box))
        yield bar


def track(items: Collection[Item], label: str) -> Iterator[Item]:
    """Yield the items, showing progress once the loop has taken a second."""
    listener = _listener.get()
    if listener is None:
        with _bar(items, desc=label) as bar:
            yield from bar
        return
    for done, item in enumerate(items):
        listener(label, done / len(items))
        yield item


class Job(Protocol):
    """Work that goes on in other threads."""

    @property
    def fraction(self) -> float: ...
    def describe(self) -> str: ...
    def wait(self, timeout: float | None = None) -> bool: ...


def watch(job: Job) -> None:
    """Wait for a job, and say what it is doing once it has taken a second."""
    if job.wait(0):
        return
    if listener := _listener.get():
        listener(job.describe(), job.fraction)
        while not job.wait(0.25):
            listener(job.describe(), job.fraction)
        return
    log_at = time.monotonic() + DELAY
    with _bar(total=1, miniters=0, bar_format="{desc} {bar} {elapsed}") as bar:
        while not job.wait(0.25):
            if not bar.disable:
                bar.set_description_str(job.describe(), refresh=False)
                bar.update(job.fraction - bar.n)
            elif time.monotonic() >= log_at:  # A pipe, such as a build's log.
                print(job.describe(), file=sys.stderr, flush=True)
                log_at += LOG_EVERY


# The first layer's weights, with units on the last axis; for a network that rebuilds its input,
# also one wanted output and what it gives so far.
Learned = tuple[Any, tuple[Any, Any] | None]


@dataclass(frozen=True, eq=False)
class Epoch:
    """Training so far. `look` costs a copy of the weights, so call it only to draw them."""

    label: str
    losses: Sequence[float]
    epochs: int
    look: Callable[[], Learned]

    def describe(self) -> str:
        """Where training stands, in words."""
        return f"{self.label}: epoch {len(self.losses)} of {self.epochs}."


_watcher: ContextVar[Callable[[Epoch], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watch_epochs(watcher: Callable[[Epoch], None]) -> Iterator[None]:
    """Call `watcher` after each epoch of whatever trains inside the block."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_epoch(
    label: str, losses: Sequence[float], epochs: int, look: Callable[[], Learned]
) -> None:
    """Tell the watcher, if there is one."""
    if watcher := _watcher.get():
        watcher(Epoch(label, tuple(losses), epochs, look))
