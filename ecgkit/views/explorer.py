"""The frame of every widget: controls, a line of text and a picture."""

import gc
import html
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ecgkit.data import is_simulated
from ecgkit.errors import EcgkitError
from ecgkit.progress import report_progress
from ecgkit.views.style import to_png


def _look(width: int) -> dict[str, Any]:
    return {
        "style": {"description_width": "initial"},
        "layout": {"width": f"{width}px", "margin": "2px 18px 2px 0"},
    }


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider that reports when it is let go. It moves in whole numbers if `step` is an int."""
    kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    limits = {"min": low, "max": high, "step": step}
    return kind(value=value, description=label, continuous_update=False, **limits, **_look(340))


def steps(label: str, value: Any, options: Iterable[Any]) -> Any:
    """A slider over a few listed values."""
    return widgets.SelectionSlider(
        value=value, options=options, description=label, continuous_update=False, **_look(340)
    )


def menu(label: str, options: Iterable[Any], value: Any = None) -> Any:
    """A drop-down menu of values, or of (text, value) pairs. It starts at `value`, or the first."""
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(options=list(options), description=label, **start, **_look(260))


def switch(label: str, value: bool = False) -> Any:
    """A check box."""
    return widgets.Checkbox(value=value, description=label, indent=False, **_look(260))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A figure's many objects can set off a full collection, which takes longer than drawing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Explorer(widgets.VBox):
    """Wire controls to two plain functions: `compute(**values)` and `draw(result)`.

    Parameters
    ----------
    controls : widgets, by the name of the argument of `compute` that each one sets.
    describe : turns the result into a sentence, shown above the picture.
    button : if given, changes wait for a button with this text, and progress is shown.
    instant : the names of controls that do not wait for the button.

    Attributes
    ----------
    result : what `compute` last returned.
    error : what stopped the last update, or None.
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        compute: Callable[..., Any],
        draw: Callable[[Any], Figure],
        describe: Callable[[Any], str] | None = None,
        *,
        button: str | None = None,
        instant: Collection[str] = (),
    ) -> None:
        self.controls = dict(controls)
        self.error: Exception | None = None
        self._compute, self._draw, self._describe = compute, draw, describe
        self._waiting = set(controls) - set(instant) if button else set()
        self._applied = self._values()
        self.status = widgets.HTML(layout={"min_height": "28px"})
        self.picture = widgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        self.button = widgets.Button(description=button or "", button_style="primary")
        self._bar = widgets.FloatProgress(max=1, layout={"visibility": "hidden", "width": "120px"})
        row = [*controls.values(), *([self.button, self._bar] if button else [])]
        bar = widgets.HBox(row, layout={"flex_flow": "row wrap"})
        super().__init__([bar, self.status, self.picture])
        # The first picture is not guarded, so that a fault stops the cell and a test sees it.
        self._show(self._applied)
        self.button.on_click(lambda _: self._update(self._values()))
        for name, control in controls.items():
            control.observe(lambda _, name=name: self._changed(name), "value")

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _changed(self, name: str) -> None:
        if name in self._waiting:
            self._say(f"Press {self.button.description} to apply the new settings.")
            return
        with _no_garbage_collection():
            self._update(self._values() | {held: self._applied[held] for held in self._waiting})

    def _update(self, values: dict[str, Any]) -> None:
        self.button.disabled, self._bar.layout.visibility = True, "visible"
        try:
            with report_progress(self._show_progress):
                self._show(values)
            self.error = None
        except KeyboardInterrupt:
            self._say("Stopped. The picture shows the last finished result.")
        except Exception as error:  # A callback's traceback would go to a log that nobody reads.
            self.error = error
            known = isinstance(error, EcgkitError)
            self._say(f"⚠ {error}" if known else f"⚠ This setting failed: {error!r}")
        finally:
            self.button.disabled, self._bar.layout.visibility = False, "hidden"

    def _show(self, values: dict[str, Any]) -> None:
        result = self._compute(**values)
        with _no_garbage_collection():
            self.picture.value = to_png(self._draw(result))
        self.result, self._applied = result, values
        sentence = self._describe(result) if self._describe else ""
        self._say(f"SIMULATED DATA. {sentence}" if is_simulated() else sentence)

    def _show_progress(self, label: str, done: float) -> None:
        self._bar.value = done
        self._say(f"{label}…")

    def _say(self, text: str) -> None:
        self.status.value = f'<div role="status" style="line-height:1.5">{html.escape(text)}</div>'

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        still = {
            "image/png": bytes(self.picture.value),
            "text/plain": "Run this cell for the widget",
        }
        return {**super()._repr_mimebundle_(**options), **still}
