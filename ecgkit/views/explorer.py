"""The frame of every widget: controls, a line of text and a picture."""

import html
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ecgkit._runtime.progress import Epoch, report_progress, watch_epochs
from ecgkit.data import is_simulated
from ecgkit.errors import EcgkitError
from ecgkit.views.charts import Found, Scene
from ecgkit.views.charts.stage import Stage
from ecgkit.views.controls import menu, slider, steps, switch  # noqa: F401  Released here.
from ecgkit.views.outputs import with_still
from ecgkit.views.running import BackgroundTask
from ecgkit.views.style import to_png
from ecgkit.views.training import training_scene

FADING = "<style>.ecg-outdated { opacity: 0.4; }</style>"


class Explorer(widgets.VBox):
    """A widget that computes and draws a result again whenever a control changes.

    It connects the controls to two plain functions: `compute(**values)` and `draw(result)`.

    Parameters
    ----------
    controls
        Widgets such as `slider` and `menu`, by the name of the argument of `compute` that each one
        sets.
    compute
        A function from the values of the controls, given as keywords, to any result. It is called
        once at the start.
    draw
        A function from the result to a picture. A `Scene` is quick enough to follow a slider. A
        Matplotlib figure is slower.
    describe
        A function from the result to a sentence, which is shown above the picture.
    button
        If it is given, changes wait for a button with this text. Training is then drawn as it runs,
        and can be stopped. Until the button is pressed, the old picture is faded.
    instant
        The names of the controls that do not wait for the button.
    on_click
        A function that is called with the `Found` group of beats that was clicked. If it is given,
        no ECG viewer opens below the picture.

    Attributes
    ----------
    controls
        The controls, by name.
    result
        What `compute` last returned.
    error
        The exception that stopped the last update, or None.

    Examples
    --------
    >>> from ecgkit.views import Explorer, slider
    >>> from ecgkit.views.charts import Panel, Scene, bars
    >>> explorer = Explorer(
    ...     {"rate": slider("Beats a minute", 60, 30, 180)},
    ...     compute=lambda rate: 60_000 / rate,
    ...     draw=lambda rr: Scene([Panel(bars([0], [rr]), "RR interval (ms)")]),
    ... )
    >>> explorer.controls["rate"].value = 120
    >>> explorer.result
    500.0
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        compute: Callable[..., Any],
        draw: Callable[[Any], Scene | Figure],
        describe: Callable[[Any], str] | None = None,
        *,
        button: str | None = None,
        instant: Collection[str] = (),
        on_click: Callable[[Found], None] | None = None,
    ) -> None:
        self.controls = dict(controls)
        self.error: BaseException | None = None
        self._compute, self._draw, self._describe = compute, draw, describe
        self._waiting = set(controls) - set(instant) if button else set()
        self._applied = self._values()
        self._run: BackgroundTask | None = None
        self._missed: str | None = None
        self.status = widgets.HTML(layout={"min_height": "24px"})
        self.stage, self._training = Stage(on_click=on_click), Stage()
        self._picture = widgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        self._frame = widgets.VBox()
        # A subclass may have made a box of its own, which holds the frame or another view.
        self._results = getattr(self, "_results", self._frame)
        narrow = {"width": "90px"}
        self.button = widgets.Button(
            description=button or "", button_style="primary", layout=narrow
        )
        self.stop_button = widgets.Button(description="Stop", disabled=True, layout=narrow)
        self._bar = widgets.FloatProgress(max=1, layout={"visibility": "hidden", **narrow})
        buttons = [widgets.HBox([self.button, self.stop_button, self._bar])] if button else []
        row = widgets.HBox([*controls.values(), *buttons], layout={"flex_flow": "row wrap"})
        super().__init__([row, self.status, self._frame])
        self.add_class("ecg-explorer")
        row.add_class("ecg-controls")
        for name in self._waiting:
            self.controls[name].add_class("ecg-waits")
        # The first picture is not guarded, so that a fault stops the cell and a test sees it.
        self._present(self._compute(**self._applied))
        self._say(self._sentence(""))
        self.button.on_click(lambda _: self._start())
        self.stop_button.on_click(lambda _: self.stop())
        for name, control in controls.items():
            control.observe(lambda _, name=name: self._changed(name), "value")

    @property
    def picture(self) -> Any:
        """An image widget with the present picture as a PNG."""
        if self._shown is self.stage:
            self._picture.value = to_png(self.stage.still())
        return self._picture

    def stop(self) -> None:
        """End the work behind the button, if it is running."""
        if self._run:
            self._run.stop()

    def close(self) -> None:
        if getattr(self, "_run", None):
            self.stop()
        super().close()

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _changed(self, name: str) -> None:
        if self._run:  # It was moved before the page knew that the controls are locked.
            self._missed = self._missed if name in self._waiting else name
            return
        if name in self._waiting:
            self._say(self._reminder() if self._outdated() else self._sentence(""))
            return
        values = self._values() | {held: self._applied[held] for held in self._waiting}
        try:
            with report_progress(self._show_progress):
                result = self._compute(**values)
        except (Exception, KeyboardInterrupt) as error:
            self._finish(values, None, error)
        else:
            self._finish(values, result, None)

    def _start(
        self, after_success: Callable[[], Any] = lambda: None, values: dict[str, Any] | None = None
    ) -> None:
        if self._run:  # A double click can arrive before the browser knows.
            return
        self._run, values = BackgroundTask(), values or self._values()
        self._set_running(True)
        self._say("Starting…")

        def finish(result: Any, error: BaseException | None) -> None:
            self._finish(values, result, error)
            if error is None and self.error is None:
                after_success()
            missed, self._missed = self._missed, None
            if missed:
                self._changed(missed)

        self._run.start(partial(self._work, self._run, values), finish)

    def _work(self, run: BackgroundTask, values: dict[str, Any]) -> Any:
        def progress(label: str, done: float) -> None:
            if run.is_due("progress"):
                run.show(partial(self._show_progress, label, done))

        def trained(epoch: Epoch) -> None:
            if run.is_due("epoch"):
                run.show(
                    partial(self._show_training, training_scene(epoch, self.stage.scene.height))
                )

        with report_progress(progress), watch_epochs(trained):
            return self._compute(**values)

    def _finish(self, values: dict[str, Any], result: Any, error: BaseException | None) -> None:
        if self._run:
            self._run = None
            self._set_running(False)
        if error is None:
            try:
                self._present(result)
                self._applied, sentence = values, self._sentence("")
            except Exception as fault:
                error = fault
        self._frame.children = [self._shown]
        self.error = None if isinstance(error, KeyboardInterrupt) else error
        if isinstance(error, KeyboardInterrupt):
            self._say(self._after_stop())
        elif error:  # A callback's traceback would go to a log that nobody reads.
            known = isinstance(error, EcgkitError)
            self._say(f"⚠ {error}" if known else f"⚠ This setting failed: {error!r}")
        else:
            self._say(self._reminder() if self._outdated() else sentence)

    def _outdated(self) -> list[Any]:
        """The controls that no longer say what the picture shows."""
        names = self.controls if self.error else self._waiting
        return [
            control
            for name, control in self.controls.items()
            if name in names and control.value != self._applied[name]
        ]

    def _reminder(self) -> str:
        names = [getattr(control, "description", "") for control in self._outdated()]
        is_short = len(names) <= 2 and all(names)
        old = " and ".join(f"“{name}”" for name in names) if is_short else "settings"
        press = f"Press {self.button.description} to apply the new settings."
        return f"{press} The faded result is for the old {old}."

    def _after_stop(self) -> str:
        return "Stopped. The picture shows the last finished result."

    def _present(self, result: Any) -> None:
        drawn = self._draw(result)
        if isinstance(drawn, Scene):
            self.stage.show(drawn)
        else:
            self._picture.value = to_png(drawn)
        self._shown = self.stage if isinstance(drawn, Scene) else self._picture
        self.result, self._frame.children = result, [self._shown]

    def _sentence(self, state: str) -> str:
        simulated = self.stage.scene.simulated if self._shown is self.stage else is_simulated()
        sentence = self._describe(self.result) if self._describe else ""
        return ("SIMULATED DATA. " if simulated else "") + state + sentence

    def _show_training(self, scene: Scene) -> None:
        self._training.show(scene)
        self._frame.children = [self._training]
        self._fade()

    def _show_progress(self, label: str, done: float) -> None:
        self._bar.value = done
        self._say(("SIMULATED DATA. " if is_simulated() else "") + f"{label.rstrip('.')}…")

    def _set_running(self, running: bool) -> None:
        for control in (self.button, *self.controls.values()):
            control.disabled = running
        self.stop_button.disabled = not running
        self._bar.value, self._bar.layout.visibility = 0, "visible" if running else "hidden"

    def _say(self, text: str) -> None:
        line = f'<div role="status" style="line-height:1.5">{html.escape(text)}</div>'
        self.status.value = line + FADING * self._fade()

    def _fade(self) -> bool:
        """Fade the results if they are of other settings, and say whether they are."""
        is_faded = bool(self._outdated()) and self._training not in self._frame.children
        (self._results.add_class if is_faded else self._results.remove_class)("ecg-outdated")
        return is_faded

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        return with_still(self, bytes(self.picture.value))
