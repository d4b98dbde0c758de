"""The knob explorer's controls, and how they are wired to its curve."""

import html
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure
from sklearn.base import clone

from ecgkit._runtime.files import as_text
from ecgkit._runtime.memory import give_back_memory
from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.experiments.evaluation import MOST_SEEDS, as_system
from ecgkit.experiments.trials import PATIENTS, NotCached, Noting, Trial, ds1_sides, run_trial
from ecgkit.systems import System
from ecgkit.systems.knobs import checked_number
from ecgkit.views import controls as made
from ecgkit.views.charts import Axis, Panel, Scene
from ecgkit.views.downloads import download_links, figure_bytes
from ecgkit.views.explorer import Explorer
from ecgkit.views.knobs.classes import ClassPanel
from ecgkit.views.knobs.curve import Curve, Point, value_text
from ecgkit.views.knobs.drawing import curve_panel, panel_text, paper_figure, read_panel
from ecgkit.views.knobs.filling import Filler

PictureOf = Callable[[Any, BeatIndex], Panel]
# A point that takes no longer than this is drawn once, and not first as missing.
PATIENCE_SECONDS = 0.15
WIDTH, HEIGHT = 268, 265  # Of a control, three to a row; and of the panels.
CURVE, TESTED = "curve of", "test on"  # No knob can have these names.


def knob_explorer(
    system: System | str,
    *knobs: str,
    picture: PictureOf | None = None,
    steps: Mapping[str, Iterable[Any]] | None = None,
    patients: str = "new",
    seeds: int = 3,
) -> "KnobExplorer":
    """Turn a system's hyperparameters, and see each class's sensitivity change.

    Each move retrains the system on DS1. The widget also draws each class's sensitivity (Se) and
    positive predictivity (+P) against one knob, and fills that curve in while you read.

    The test beats come from 11 of DS1's 22 records, and DS2 is never read. At most 1,500 beats of a
    class are scored, and +P and F1 are corrected for that. So few patients show the trend of a
    knob, but not its best value. To choose a value, use `ecgkit.experiments.validation_curve`.

    Parameters
    ----------
    system
        A system from `get_system`, its name, or an instance of your own subclass of `System`. It is
        not changed. Lower its `per_class` to make each training quicker.
    *knobs
        The names of the knobs to show. The curve starts with the first. `system.help()` lists them.
    picture
        A function `picture(trained_system, test_beats)` that returns a `Panel`, which is shown
        beside the curves. Without one, the curve of F1 is shown there.
    steps
        By knob, the values to offer in place of the knob's own.
    patients : {"new", "same"}
        Whether, at the start, the test patients are new or also give training beats.
    seeds
        How many seeds each value is trained with. The band of a curve is their range.

    Returns
    -------
    KnobExplorer
        The widget. Its `controls` are named after the knobs, and its `system` has their values.
        `fill()` waits for the whole curve, and `table()` and `figure()` return it.

    Examples
    --------
    >>> from ecgkit.views import knob_explorer
    >>> explorer = knob_explorer("linear", "after_ms", steps={"after_ms": [100, 500]}, seeds=1)
    >>> explorer.controls["after_ms"].value = 100
    >>> explorer.fill().table()[["after_ms", "class"]].values.tolist()[:4]
    [[100.0, 'N'], [100.0, 'S'], [100.0, 'V'], [500.0, 'N']]
    """
    copy: System = clone(as_system(system))
    copy.set_params(**copy.knob_values())
    own, offered = copy.knobs(), {}
    if not knobs:
        raise EcgkitError(f"Name the knobs to turn. This system has {', '.join(own)}.")
    for name in knobs:
        require_choice(f"knob of {copy.name or type(copy).__name__}", name, own)
    for name in steps or ():
        require_choice("knob in steps", name, knobs)
    for name in knobs:
        wanted, start = (steps or {}).get(name, own[name].values), getattr(copy, name)
        values = dict.fromkeys(own[name].checked(name, value) for value in (*wanted, start))
        offered[name] = sorted(values) if own[name].is_number else list(values)
    require_choice("patients", patients, PATIENTS)
    count = checked_number("seeds", seeds, int, 1, MOST_SEEDS)
    return KnobExplorer(copy, offered, picture, patients, count)


class KnobExplorer(Explorer):
    """The widget that `knob_explorer` returns. Its `result` is the `Curve` on show."""

    def __init__(
        self,
        system: System,
        steps: Mapping[str, Sequence[Any]],
        picture: PictureOf | None,
        patients: str,
        seeds: int,
    ) -> None:
        self._system, self._steps, self._seeds = system, steps, seeds
        self._noting = picture and Noting(picture, lambda *seen: panel_text(picture(*seen)))
        self._sides = {name: ds1_sides(name) for name in PATIENTS}
        self._outcomes: dict[Point, Trial | Exception] = {}
        self._wanted: list[Point] = []
        self._last: Curve | None = None
        self._own_panel = Panel([], x=Axis(ticks=()), y=Axis(ticks=()))
        self._read_panel = lru_cache(maxsize=16)(read_panel)
        self._filler = Filler(self._train, self._missing, self._show_new_points)
        self.classes = ClassPanel()
        self.note, self.links = widgets.HTML(), widgets.HTML()
        self.save_button = widgets.Button(description="Save the curve", layout={"width": "130px"})
        self.save_button.on_click(lambda _: self._offer_files())
        controls = {name: self._control(name) for name in steps}
        controls[CURVE] = made.menu("Curve of", steps, width=WIDTH)
        tested = [("new patients", "new"), ("the same patients", "same")]
        controls[TESTED] = made.menu("Test on", tested, patients, width=WIDTH)
        super().__init__(controls, self._curve_at, self._scene, self._scores_line)
        saving = widgets.HBox([self.save_button, self.links])
        self.children: Any = [*self.children, self.note, self.classes, saving]
        self.add_class("ecg-knobs")

    @property
    def system(self) -> System:
        """An untrained system with the knobs as they are now."""
        return self._system_at(self.result.present)

    def fill(self) -> "KnobExplorer":
        """Compute the rest of the curve now, and return the widget."""
        for point in track(list(self._wanted), "Filling the curve"):
            self._filler.compute_now(point)
        self._show_new_points()
        return self

    def table(self) -> pd.DataFrame:
        """The computed points: a row for each value, seed and class, with every setting."""
        table: pd.DataFrame = self.result.table({"system": self._name, **self._system.get_params()})
        return table

    def figure(self) -> Figure:
        """The curves of Se and +P as a Matplotlib figure, with the mean and range of the seeds."""
        return paper_figure(self.result, self._label(self.result.knob), self._name)

    def close(self) -> None:
        if hasattr(self, "_filler"):
            self._filler.close()
        super().close()

    @property
    def _name(self) -> str:
        return self._system.name or type(self._system).__name__

    def _label(self, name: str) -> str:
        unit = self._system.knobs()[name].unit
        is_said = not unit or unit.lower() in name.split("_")
        return name if is_said else f"{name} ({unit})"

    def _control(self, name: str) -> Any:
        knob, start = self._system.knobs()[name], getattr(self._system, name)
        options = [(value_text(value), value) for value in self._steps[name]]
        if knob.is_number:
            control = made.steps(name, start, options, width=WIDTH)
        elif set(self._steps[name]) == {False, True}:
            control = made.switch(name, start, width=WIDTH)
        else:
            control = made.menu(name, options, start, width=WIDTH)
        control.tooltip = knob.help
        return control

    # Computing, on any thread.

    def _system_at(self, point: Point) -> System:
        seed = (self._system.random_state + point.seed) % 2**32
        system: System = clone(self._system).set_params(**dict(point.knobs), random_state=seed)
        return system

    def _train(self, point: Point, only_cached: bool = False) -> None:
        if point in self._outcomes:
            return
        noting, started = None if point.seed else self._noting, time.monotonic()
        try:
            sides = self._sides[point.patients]
            self._outcomes[point] = run_trial(self._system_at(point), sides, noting, only_cached)
        except NotCached:
            pass
        except Exception as error:
            is_first = not hasattr(self, "result") and point == self._wanted[0]
            if is_first:
                raise
            # Its traceback would keep the training's arrays.
            self._outcomes[point] = error.with_traceback(None)
        if time.monotonic() > started + 1:
            give_back_memory()

    def _missing(self) -> Point | None:
        return next((point for point in self._wanted if point not in self._outcomes), None)

    # Showing, on the kernel's thread.

    def _curve_at(self, **values: Any) -> Curve:
        knob = values[CURVE]
        present = Point(values[TESTED], tuple((name, values[name]) for name in self._steps))
        curve = Curve(present, knob, self._steps[knob], self._seeds, {})
        if (wanted := curve.points()) != self._wanted:
            self._wanted = wanted
            for point in () if hasattr(self, "result") else wanted:
                self._train(point, only_cached=True)
            self._filler.want(present, PATIENCE_SECONDS)
        elif present not in self._outcomes:  # Its training was interrupted.
            self._filler.want(present, 0)
        known = {point: self._outcomes[point] for point in wanted if point in self._outcomes}
        return replace(curve, outcomes=known)

    def _show_new_points(self) -> None:
        shown = self.result.outcomes
        if self.comm and any(one in self._outcomes and one not in shown for one in self._wanted):
            self._changed(CURVE)

    def _present(self, result: Curve) -> None:
        old: Curve = getattr(self, "result", result)
        is_other = result.knob != old.knob or result.differences(old)
        if result.knob != old.knob:
            self._last = None
        elif is_other and len(old.outcomes) > 1:  # Not one that a drag only passed through.
            self._last = old
        if is_other:
            self.links.value = ""
        super()._present(result)
        if self._noting:
            own = self.stage.panels[0]
            (own.remove_class if result.now else own.add_class)("ecg-outdated")
        self.classes.show(result.now)
        self.note.value = self._note(result)

    def _scene(self, curve: Curve) -> Scene:
        last = self._last if self._last and curve.differences(self._last) else None
        panel = partial(curve_panel, curve, label=self._label(curve.knob), last=last)
        if not self._noting:
            return Scene([panel("Se"), panel("+P"), panel("F1")], height=HEIGHT)
        if curve.now:
            self._own_panel = self._read_panel(curve.now.note)
        return Scene([self._own_panel, panel("Se"), panel("+P")], height=HEIGHT)

    def _scores_line(self, curve: Curve) -> str:
        if curve.now:
            scores = zip(INTER_CLASSES, curve.now.scores["Se"], strict=True)
            return "Sensitivity: " + ", ".join(f"{label} {se:.1f}%" for label, se in scores)
        if error := curve.outcomes.get(curve.present):
            is_known = isinstance(error, EcgkitError)
            return f"⚠ {error}" if is_known else f"⚠ This setting failed: {error!r}"
        return "Training with these settings…"

    def _note(self, curve: Curve) -> str:
        done, every = len(curve.outcomes), len(curve.steps) * curve.seeds
        failed = sum(not isinstance(one, Trial) for one in curve.outcomes.values())
        changes = curve.differences(self._last) if self._last else {}
        grey = ", ".join(f"{name} {value_text(value)}" for name, value in changes.items())
        said = [
            f"{curve.knob}: {self._system.knobs()[curve.knob].help}",
            f"A line is one seed, and its band the range of {curve.seeds} seeds."
            * (curve.seeds > 1),
            f"Grey: {grey}." * bool(grey),
            f"{done} of {every} trainings are done." * (done < every),
            f"{failed} failed: choose a value without a point to see why." * bool(failed),
        ]
        text = html.escape(" ".join(filter(None, said)))
        look = "line-height:17px;min-height:34px;font-size:12px"
        fading = "<style>.ecg-panel.ecg-outdated { opacity: 0.4; }</style>"
        return f'<div style="{look}">{text}</div>{fading}'

    def _offer_files(self) -> None:
        stem, figure = f"{self._name}-{self.result.knob}", self.figure()
        files = {f"{stem}.{kind}": figure_bytes(figure, kind) for kind in ("pdf", "svg", "png")}
        table = self.table().map(as_text).rename(columns={"+P": "PPV"})
        text = table.to_csv(index=False, lineterminator="\n")
        links = download_links({f"{stem}.csv": text.encode(), **files})
        done, every = len(self.result.outcomes), len(self.result.points())
        self.links.value = links + f" (only {done} of {every} trainings)" * (done < every)
