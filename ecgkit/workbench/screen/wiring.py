"""The screen itself. It only wires the workbench to controls."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import ipywidgets as widgets

from ecgkit.errors import EcgkitError
from ecgkit.experiments.comparison import SEEDS, require_comparable
from ecgkit.experiments.protocols import classes_of
from ecgkit.pipelines.registry import LONGEST_NAME, WATCHERS, require_name
from ecgkit.views.charts import Found
from ecgkit.views.controls import menu
from ecgkit.views.downloads import download_links
from ecgkit.views.explorer import Explorer
from ecgkit.views.upload import Upload
from ecgkit.workbench import Result, RunTable, Settings, Workbench, robustness
from ecgkit.workbench.advice import SenselessSettings, require_runnable
from ecgkit.workbench.curves import LEVELS, knob_curve, knob_steps
from ecgkit.workbench.screen import sentences
from ecgkit.workbench.screen.controls import (
    THRESHOLDS,
    Menu,
    chosen_settings,
    control_values,
    row,
    setting_controls,
    show_if,
    show_values,
    sized,
)
from ecgkit.workbench.screen.exports import (
    LARGEST_LINK,
    free_model_path,
    run_files,
    table_files,
    ticked_files,
)
from ecgkit.workbench.screen.looks import VIEWS, Shown, look_at, told_apart
from ecgkit.workbench.screen.mistakes import Mistakes
from ecgkit.workbench.screen.plots import page_of
from ecgkit.workbench.screen.runs_panel import RunsPanel
from ecgkit.workbench.screen.stages import Stages
from ecgkit.workbench.stored import from_json

BEFORE, UNNAMED = "the run before", "run"


class WorkbenchScreen(Explorer):
    """Choose data and methods, train, see where it fails, compare runs, and take them away.

    Parameters
    ----------
    settings
        Where the controls start. This run is trained at once.
    bench
        A `Workbench` whose caches to share.
    runs
        The `RunTable` that keeps each training. The default is the usual one.

    Attributes
    ----------
    run
        The `Result` on show.
    pins
        The runs that were pinned on this screen, by name.

    Examples
    --------
    >>> from ecgkit.workbench import RunTable, Settings
    >>> from ecgkit.workbench.screen import WorkbenchScreen
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> WorkbenchScreen(settings, runs=RunTable("my-runs")).run.settings.model
    'linear'
    """

    def __init__(
        self,
        settings: Settings | None = None,
        bench: Workbench | None = None,
        runs: RunTable | None = None,
    ) -> None:
        self.bench, self.runs = bench or Workbench(), runs or RunTable()
        self.pins: dict[str, Result] = {}
        self._rivals: dict[str, Result] = {}
        self._earlier: dict[str, Result] | None = None  # The rivals, should a training fail.
        self._curves: tuple[Settings, dict[str, Any]] | None = None
        self._first: Callable[[], None] | None = None
        self._is_quiet = False
        classes = classes_of("intra")
        views: dict[str, Any] = {
            "view": widgets.ToggleButtons(options=VIEWS, style={"button_width": "98px"}),
            "name": sized(widgets.Text(UNNAMED, description="Name", continuous_update=False), 195),
            "true": sized(menu("True", classes, "S"), 90),
            "predicted": sized(menu("called", classes, "N"), 100),
            "page": sized(widgets.BoundedIntText(1, min=1, max=10**6, description="Page"), 110),
            "against": sized(Menu(options=[(BEFORE, BEFORE)], description="Against"), 300),
            "curve_of": sized(Menu(options=[("per_class",) * 2], description="Curve of"), 250),
        }
        controls = setting_controls(settings or Settings()) | views
        self._make_parts(controls)
        super().__init__(
            controls,
            self._look,
            lambda shown: shown.view.scene(),
            lambda shown: shown.sentence,
            button="Train",
            instant=(*THRESHOLDS, *views),
            on_click=self._open_cell,
        )
        start = row(controls["system"], self.button, self.stop_button, self._bar)
        files = self.pin_button, self.export_button, self.save_button, self.upload
        self.children = (
            *(start, self.stages, views["view"], self._options, self.status, self._results),
            *(row(views["name"], *files), self.links, self.skipped),
        )
        WATCHERS.add(self)

    def _make_parts(self, own: dict[str, Any]) -> None:
        self.stages, self.mistakes = Stages(own), Mistakes()
        self.stages.follow()
        self.runs_panel = RunsPanel(self.runs, self._button, self._say, self.restore, self.compare)
        self.pin_button = self._button("Pin", self._pin)
        self.export_button = self._button("Export", self._export)
        self.save_button = self._button("Save model", self._save_model)
        self.back_button = self._button("Back", partial(self._turn, -1))
        self.next_button = self._button("Next", partial(self._turn, 1))
        self.measure_button = self._button("Measure", self._measure)
        self.seeds_button = self._button(f"Run both over {SEEDS} seeds", self._compare_on_show)
        self.upload = Upload("Load", accept=".json")
        self.upload.observe(lambda _: self._load(), "value")
        self.links, self.skipped = widgets.HTML(), widgets.HTML()
        thresholds = [own[name] for name in THRESHOLDS]
        self._by_view = {
            "scores": thresholds,
            "trade-offs": thresholds,
            "beats": [
                own["true"],
                own["predicted"],
                own["page"],
                self.back_button,
                self.next_button,
            ],
            "curve": [own["curve_of"], self.measure_button],
            "robustness": [self.measure_button],
            "compare": [own["against"], self.seeds_button],
        }
        self._options, self._results = row().add_class("ecg-controls"), widgets.VBox()

    @property
    def run(self) -> Result:
        return self.result.run

    def _button(self, text: str, action: Callable[[], None]) -> Any:
        button = widgets.Button(description=text, layout={"width": "auto", "min_width": "75px"})
        button.on_click(lambda _: self._guarded(action))
        return button

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            if self._run:
                raise EcgkitError("Training is running. Wait for it, or press Stop.")
            self.error = None
            action()
        except EcgkitError as error:
            self.error = error
            self._say(f"⚠ {error}")

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Set controls without each of them starting an update."""
        was_quiet, self._is_quiet = self._is_quiet, True
        try:
            yield
            self.stages.follow()
        finally:
            self._is_quiet = was_quiet

    def _changed(self, name: str) -> None:
        if self._is_quiet:
            return
        if self._run:
            super()._changed(name)
            return
        with self._quietly():
            if name in ("true", "predicted"):
                self.controls["page"].value = 1
            if name == "system" and self.controls[name].value:
                self.stages.buttons["Model"].value = True  # Its main knobs are there.
        if self.controls["view"].value == "compare":
            with self._quietly():
                self._offer_rivals()
        self._aim_name()
        super()._changed(name)
        if name == "name" and name not in self._waiting and self.error is None:
            self._guarded(self._rename)
        if self._outdated() and name not in self._waiting and self.error is None:
            self._say(f"{self._sentence('The last run: ')} Press Train to apply the new settings.")

    def _aim_name(self) -> None:
        """While changed settings wait for Train, the name is that of the run to come."""
        waiting = self._waiting - {"name"}
        is_pending = any(self.controls[name].value != self._applied[name] for name in waiting)
        if is_pending != ("name" in self._waiting):
            self._waiting = waiting | ({"name"} if is_pending else set())
            self._applied["name"] = self.run.name
            with self._quietly():
                self.controls["name"].value = UNNAMED if is_pending else self.run.name

    def _rename(self) -> None:
        name = self._keep_named(self.run)
        self.runs_panel.refresh()
        self._say(f"The run on show is now kept as “{name}”.")

    def _look(
        self,
        view: str,
        name: str,
        true: str,
        predicted: str,
        page: int,
        against: str,
        curve_of: str,
        **chosen: Any,
    ) -> Shown:
        """Everything slow, so it may run on another thread and touches no widget."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SenselessSettings)  # The run's notes say so.
            first, self._first = self._first, None
            if first:
                first()
            settings, name = chosen_settings(chosen), name.strip() or UNNAMED
            if not self._run and hasattr(self, "result") and settings == self.run.settings:
                require_name(name)  # Another view must not train, even if a file has changed.
                run = replace(self.run, name=name, computed=())
            else:
                run = self.bench.run(settings, name)
        curves = self._curves[1] if self._curves and self._curves[0] == run.settings else {}
        knobs, cell = knob_steps(run.settings), (true, predicted, page)
        knob = curve_of if curve_of in knobs else "per_class"
        drawn, said = look_at(run, view, cell, knob, curves, self._rivals.get(against))
        return Shown(run, drawn, " ".join([said, *sentences.cautions(run, self.bench)]))

    def _present(self, result: Shown) -> None:
        run, own, view = result.run, self.controls, self.controls["view"].value
        if view == "runs":
            self._keep_once(run)
            result = replace(result, sentence=self.runs_panel.refresh())
        super()._present(result)
        with self._quietly():
            knobs = knob_steps(run.settings)
            if own["curve_of"].value not in knobs:
                own["curve_of"].value = "per_class"
            own["curve_of"].offer(knobs)
            cell = own["true"].value, own["predicted"].value
            if view == "beats" and set(cell) <= set(run.confusion.classes):
                own["page"].value = page_of(run, *cell, own["page"].value).number
        if view == "patients":
            self.mistakes.show(run)
        rival = self._rivals.get(own["against"].value)
        show_if(self.seeds_button, rival and not (rival.repeats and run.repeats))
        self._options.children = self._by_view.get(view, [])
        self._results.children = [
            {"patients": self.mistakes, "runs": self.runs_panel}.get(view, self._frame)
        ]
        self.links.value, self.skipped.value = "", sentences.skipped(run)

    def _sentence(self, state: str) -> str:
        return "SIMULATED DATA. " * (self.run.data == "simulated") + state + self.result.sentence

    def _start(
        self, after_success: Callable[[], Any] = lambda: None, values: dict[str, Any] | None = None
    ) -> None:
        """The run before and the new one both go into the table."""
        if self._run:
            return
        before = self.run
        if values is None:
            self._earlier, self._curves = dict(self._rivals), None
            self._rivals[BEFORE] = before.summary()
            rival = self._rivals.get(self.controls["against"].value)
            if not self._first and not (rival and self._is_pinned(rival)):
                with self._quietly():
                    self.controls["against"].value = BEFORE

        def keep() -> None:
            after_success()
            self._keep_once(before)
            if values is None and self.run.name != UNNAMED:
                self._keep_named(self.run)
            else:
                self._keep(self.run)

        super()._start(partial(self._guarded, keep), values)

    def _finish(self, values: dict[str, Any], result: Any, error: BaseException | None) -> None:
        if error and self._earlier is not None:
            self._rivals = self._earlier
        self._earlier = None
        super()._finish(values, result, error)
        if self.error is None and error is None:
            self._aim_name()

    def _behind(self, work: Callable[[], None], then: Callable[[], None] = lambda: None) -> None:
        """Slow work on the run on show. Changes that wait for Train go on waiting."""
        self._first = work
        self._start(then, self._values() | {name: self._applied[name] for name in self._waiting})

    def _keep_once(self, run: Result) -> None:
        """So that a run which was deleted from the table stays out of it."""
        if not self.runs.was_deleted(run):
            self._keep(run)

    def _keep(self, run: Result) -> str:
        return self.runs.add(run.summary(_unused(run.name, set(self.runs.table()["name"]))))

    def _keep_named(self, run: Result) -> str:
        """Its name replaces the one that it may have in the table. Returns the name that it got."""
        key = self._keep(run)
        self.runs.rename(key, name := _unused(run.name, set(self.runs.table()["name"].drop(key))))
        return name

    def _is_pinned(self, run: Result) -> bool:
        return bool(self.runs.table()["pinned"].get(self.runs.key_of(run), False))

    def refresh_menus(self) -> None:
        """Offer features and models that were registered after the screen was made."""
        with self._quietly():
            show_values(self.controls, {})

    def _turn(self, pages: int) -> None:
        self.controls["page"].value += pages

    def _open_cell(self, found: Found) -> None:
        if not self._run:
            self.controls["view"].value = "patients"
            self.mistakes.open_cell(found.title)

    def _offer_rivals(self) -> None:
        table = self.runs.table()
        self.pins = {name: run for name, run in self.pins.items() if not self.runs.was_deleted(run)}
        self._rivals = {
            name: run
            for name, run in self._rivals.items()
            if name[0] != "★" and not self.runs.was_deleted(run)
        }
        for key, name in table.loc[table["pinned"].astype(bool), "name"].items():
            if not any(self.runs[key].settings == one.settings for one in self.pins.values()):
                self._rivals[_unused(f"★ {name}", set(self._rivals))] = self.runs[key]
        if self.controls["against"].value not in self._rivals:
            self.controls["against"].value = BEFORE
        self.controls["against"].offer([BEFORE, *self._rivals])

    def _pin(self) -> None:
        name = _unused(self.run.name, set(self.pins))
        self.pins[name] = self._rivals[name] = self.run.summary(name)
        with self._quietly():
            self.controls["against"].value = name
        self.runs.pin(key := self._keep(self.run))
        if self.run.name != UNNAMED:
            self.runs.rename(key, name)
        self.runs_panel.refresh()
        self._say(f"Pinned as “{name}”. Change a setting, train, and choose the view “compare”.")

    def _compare_on_show(self) -> None:
        self.compare(self._rivals[self.controls["against"].value])

    def compare(self, first: Result, second: Result | None = None) -> None:
        """Show `second`, or the run on show, against `first`. Each gets at least three seeds."""
        second = second or self.run
        require_comparable(first, second)
        one, other = (
            run.settings.but(seeds=max(run.settings.seeds, SEEDS)) for run in (first, second)
        )
        require_runnable(other)
        label = _unused(first.name, {n for n, run in self._rivals.items() if run.settings != one})

        def repeat_first() -> None:
            is_done = one == first.settings
            self._rivals[label] = first if is_done else self.bench.run(one, first.name).summary()

        self._first = repeat_first
        self._show_settings(other, name=second.name, view="compare", against=label)
        self._start(lambda: self._keep(self._rivals[label]))

    def _measure(self) -> None:
        settings, view, knob = (
            self.run.settings,
            *(self.controls[n].value for n in ("view", "curve_of")),
        )
        known = self._curves[1] if self._curves and self._curves[0] == settings else {}

        def measure() -> None:
            found: dict[str, Any]
            if view == "curve":
                found = {knob: knob_curve(self.bench, settings, knob)}
            else:
                found = {
                    "robustness": {one: robustness(self.bench, settings, one) for one in LEVELS}
                }
            self._curves = settings, known | found

        self._behind(measure)

    def _export(self) -> None:
        view, rival = self.controls["view"].value, self._rivals.get(self.controls["against"].value)
        tabled = list(told_apart(rival, self.run)) if view == "compare" and rival else [self.run]
        if view == "runs" and (ticked := self.runs_panel.ticked()):
            files = ticked_files(ticked, self.run)
        else:
            files = table_files(tabled) | run_files(self.run, self.result.draw())
        self.links.value = download_links(files)

    def _save_model(self) -> None:
        path = free_model_path()

        def offer() -> None:
            self._say(sentences.saved(self.run, path))
            if path.stat().st_size <= LARGEST_LINK:
                self.links.value = download_links({path.name: path.read_bytes()})

        self._behind(partial(self.bench.save_model, self.run.settings, path), offer)

    def _load(self) -> None:
        # Taken before any refusal, so that the same file can come again.
        for name, content in self.upload.take().items():
            self._guarded(partial(self._restore_file, name, content))

    def _restore_file(self, name: str, content: bytes) -> None:
        self.restore(from_json(content, name))

    def _show_settings(self, settings: Settings, **views: str) -> None:
        with self._quietly():
            show_values(self.controls, control_values(settings) | views)

    def restore(self, stored: Result) -> None:
        """Set the controls to a stored run, repeat it, and say whether the matrix is the same."""
        require_runnable(stored.settings)
        if self._run:
            raise EcgkitError("Training is running. Wait for it or press Stop, then load again.")
        self._show_settings(stored.settings, name=stored.name, view="scores")
        self._start(lambda: self._say(sentences.repeated(stored, self.run)))


def _unused(name: str, taken: set[str]) -> str:
    form = "{} ({})" if name[-1].isdigit() else "{} {}"
    others = (form.format(name[: LONGEST_NAME - 8], number) for number in count(2))
    return name if name not in taken else next(one for one in others if one not in taken)
