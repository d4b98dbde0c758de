"""The screen itself. It only wires the workbench to controls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from ecgkit.analysis.uploads import take_files
from ecgkit.errors import EcgkitError
from ecgkit.views.controls import menu
from ecgkit.views.downloads import download_links, figure_bytes
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import describe
from ecgkit.workbench import Result, Settings, Summary, Workbench, to_csv, to_python
from ecgkit.workbench.bench import entries
from ecgkit.workbench.protocols import classes_of
from ecgkit.workbench.registry import LONGEST_NAME, WATCHERS
from ecgkit.workbench.screen.controls import (
    MENUS,
    THRESHOLDS,
    row,
    setting_controls,
    show_values,
    sized,
)
from ecgkit.workbench.screen.plots import View, cell_view, difference_view, page_of, run_view
from ecgkit.workbench.settings import SETTING_NAMES
from ecgkit.workbench.stored import from_json, to_json


@dataclass(frozen=True, eq=False)
class Shown:
    """A run, and the picture and sentence of the chosen view of it."""

    run: Result
    view: View
    sentence: str

    def draw(self) -> Figure:
        return self.view.figure()


class WorkbenchScreen(Explorer):
    """Choose settings, train, look at the beats, pin and compare runs, export and load them.

    Parameters
    ----------
    settings : where the controls start.
    bench : a `Workbench` whose caches to share.

    Attributes
    ----------
    run : the `Result` on show.
    pins : the pinned runs, by name.
    """

    def __init__(self, settings: Settings | None = None, bench: Workbench | None = None) -> None:
        self.bench = bench or Workbench()
        self.pins: dict[str, Summary] = {}
        self._is_quiet = False
        classes = classes_of("intra")
        views: dict[str, Any] = {
            "view": sized(menu("View", ("scores", "beats", "compare")), 140),
            "name": sized(widgets.Text("run", description="Name", continuous_update=False), 195),
            "true": sized(menu("True", classes, "S"), 90),
            "predicted": sized(menu("called", classes, "N"), 100),
            "page": sized(widgets.BoundedIntText(1, min=1, max=10**6, description="Page"), 110),
            "against": sized(menu("Against", ()), 260),
        }
        self.pin_button = self._button("Pin", self._pin)
        self.export_button = self._button("Export", self._export)
        self.back_button = self._button("Back", partial(self._turn, -1))
        self.next_button = self._button("Next", partial(self._turn, 1))
        self.upload = sized(widgets.FileUpload(accept=".json", description="Load"), 110)
        self.upload.observe(lambda _: self._guarded(self._load), "value")
        self.links = widgets.HTML()
        paging = views["true"], views["predicted"], views["page"]
        self._view_rows = {
            "beats": row(*paging, self.back_button, self.next_button),
            "compare": row(views["against"]),
        }
        controls = setting_controls(settings or Settings()) | views
        super().__init__(
            controls,
            self._look,
            lambda shown: shown.view.scene(),
            lambda shown: shown.sentence,
            button="Train",
            instant=(*THRESHOLDS, *views),
        )
        self._arrange()
        WATCHERS.add(self)

    @property
    def run(self) -> Result:
        return self.result.run

    def _button(self, text: str, action: Callable[[], None]) -> Any:
        button = widgets.Button(description=text, layout={"width": "75px"})
        button.on_click(lambda _: self._guarded(action))
        return button

    def _arrange(self) -> None:
        own = self.controls
        files = self.pin_button, self.export_button, self.upload, self.links
        instant = row(*(own[name] for name in THRESHOLDS), own["view"], self._bar)
        instant.add_class("ecg-controls")
        self.children = (
            row(
                *(own[name] for name in MENUS),
                own["seed"],
                sized(self.button, 80),
                sized(self.stop_button, 80),
            ),
            own["features"],
            instant,
            row(*self._view_rows.values()),
            self.status,
            self._frame,
            row(own["name"], *files),
        )

    def _look(
        self,
        view: str,
        name: str,
        true: str,
        predicted: str,
        page: int,
        against: str,
        **chosen: Any,
    ) -> Shown:
        for own_view, controls in self._view_rows.items():
            controls.layout.display = None if own_view == view else "none"
        run = self.bench.run(Settings(**chosen), name.strip() or "run")
        self.links.value = ""
        sentence = describe(run.confusion)
        if view == "beats" and {true, predicted} <= set(run.confusion.classes):
            shown = page_of(run, true, predicted, page)
            with self._quietly():
                self.controls["page"].value = shown.number
            drawn = cell_view(run, true, predicted, shown.number)
            sentence = f"{shown.beats:,} beats of class {true} were called {predicted}."
        elif view == "compare":
            drawn, sentence = _comparison(self.pins.get(against), run)
        else:
            drawn = run_view(run)
            if view == "beats":
                sentence = "This protocol scores only N, S and V. Choose a cell among those."
        return Shown(run, drawn, f"{sentence} {self._caution(run)}".strip())

    def _caution(self, run: Result) -> str:
        return {
            "validation": "",
            "intra": "Same patients in training and test, and five classes where inter has three.",
            "inter": f"Looks at DS2: {self.bench.ds2_looks}. Choose on validation.",
        }[run.settings.protocol]

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Set controls without each of them starting an update."""
        was_quiet, self._is_quiet = self._is_quiet, True
        try:
            yield
        finally:
            self._is_quiet = was_quiet

    def _changed(self, name: str) -> None:
        if self._is_quiet or self._run:
            return
        if name in ("true", "predicted"):
            with self._quietly():
                self.controls["page"].value = 1
        super()._changed(name)
        waiting = any(self.controls[held].value != self._applied[held] for held in self._waiting)
        if waiting and name not in self._waiting and self.error is None:
            self._say(f"{self.result.sentence} Press Train to apply the new settings.")

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            self.error = None
            action()
        except EcgkitError as error:
            self.error = error
            self._say(f"⚠ {error}")

    def refresh_menus(self) -> None:
        """Offer features and models that were registered after the screen was made."""
        with self._quietly():
            show_values(self.controls, {name: self.controls[name].value for name in SETTING_NAMES})

    def _turn(self, pages: int) -> None:
        self.controls["page"].value += pages

    def _pin(self) -> None:
        run = self.run
        name, copies = run.name, 1
        while name in self.pins:
            copies += 1
            name = f"{run.name[: LONGEST_NAME - 6]} {copies}"
        self.pins[name] = Summary(name, run.settings, run.data, run.versions, run.by_record)
        with self._quietly():
            self.controls["against"].options = list(self.pins)
            self.controls["against"].value = name
        self._say(f"Pinned as “{name}”. Change a setting, train, and choose the view “compare”.")

    def _export(self) -> None:
        texts = {"run.json": to_json, "table.csv": to_csv, "repeat_run.py": to_python}
        files = {name: write(self.run).encode() for name, write in texts.items()}
        figure = self.result.draw()
        files |= {f"figure.{kind}": figure_bytes(figure, kind) for kind in ("png", "svg")}
        self.links.value = download_links(files)

    def _load(self) -> None:
        if self.upload.value:
            for name, content in take_files(self.upload).items():
                self.restore(from_json(content, name))

    def restore(self, stored: Summary) -> None:
        """Set the controls to a stored run, repeat it, and say whether the matrix is the same."""
        entries(stored.settings)
        if self._run:
            raise EcgkitError("Training is running. Wait for it or press Stop, then load again.")
        with self._quietly():
            show_values(self.controls, asdict(stored.settings))
            self.controls["name"].value, self.controls["view"].value = stored.name, "scores"
        self._start(lambda: self._say(f"Loaded “{stored.name}”. {_verdict(stored, self.run)}"))


def _comparison(pinned: Summary | None, run: Result) -> tuple[View, str]:
    if pinned is None:
        return run_view(run), "Nothing is pinned yet. Press Pin, change a setting, and train again."
    theirs, ours = asdict(pinned.settings), asdict(run.settings)
    if any(theirs[name] != ours[name] for name in ("protocol", "records")):
        return run_view(
            run
        ), f"“{pinned.name}” was scored on other beats. Compare within a protocol."
    changes = [f"{key} {theirs[key]} → {ours[key]}" for key in ours if theirs[key] != ours[key]]
    now = replace(run, name="this run") if run.name == pinned.name else run
    return difference_view(pinned, now), f"Changed: {'; '.join(changes) or 'nothing'}."


def _verdict(stored: Summary, repeated: Summary) -> str:
    if stored.data != repeated.data:
        return (
            f"It was made on {stored.data} data and this is {repeated.data} data, so they differ."
        )
    if np.array_equal(stored.confusion.counts, repeated.confusion.counts):
        return f"Repeating it on {repeated.data} data gave the same matrix."
    changed = [
        f"{name} was {version}"
        for name, version in stored.versions.items()
        if repeated.versions.get(name) != version
    ]
    cause = ", ".join(changed) or "another processor, or a change in your own code"
    return f"Repeating it gave another matrix than the stored one. Possible cause: {cause}."
