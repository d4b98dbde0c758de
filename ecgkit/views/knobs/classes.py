"""A button for each class with its scores. It opens that class's confusion row and mistakes."""

import ipywidgets as widgets
import numpy as np

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.experiments.trials import Trial
from ecgkit.views.charts.stage import BeatTray
from ecgkit.views.scores import Scored
from ecgkit.views.style import colour


class ClassPanel(widgets.VBox):
    """`opened` is the class whose mistakes are on show, or None."""

    def __init__(self) -> None:
        self.opened: str | None = None
        self._trial: Trial | None = None
        self.buttons = {label: self._button(label) for label in INTER_CLASSES}
        self.row, self.tray = widgets.HTML(), BeatTray(hint="")
        self._bar = widgets.HBox(list(self.buttons.values()), layout={"flex_flow": "row wrap"})
        super().__init__([self._bar])

    def _button(self, label: str) -> widgets.Button:
        look = {"width": "272px", "border": f"2px solid {colour(label)}"}
        button = widgets.Button(tooltip=f"Show the mistakes on {label} beats", layout=look)
        button.on_click(lambda _: self._open(None if label == self.opened else label))
        return button

    def show(self, trial: Trial | None) -> None:
        """None says that the present settings have no result."""
        is_new, self._trial = trial is not self._trial, trial
        for row, (label, button) in enumerate(self.buttons.items()):
            scores = trial.scores.items() if trial else ()
            said = ", ".join(f"{name} {_percent(values[row])}" for name, values in scores)
            with button.hold_sync():
                button.description, button.disabled = f"{label}: {said or '…'}", trial is None
        if is_new:
            self._show_mistakes()

    def _open(self, label: str | None) -> None:
        self.opened = label
        for name, button in self.buttons.items():
            button.style.font_weight = "bold" if name == label else "normal"
        self.tray.forget()
        if commonest := self._show_mistakes():
            self.tray.visit(commonest, 0)

    def _show_mistakes(self) -> str | None:
        trial, label = self._trial, self.opened
        if trial is None or label is None:
            self.children = [self._bar]
            return None
        test, row = trial.sides.test, trial.confusion.counts[INTER_CLASSES.index(label)]
        counts = dict(zip(INTER_CLASSES, row.tolist(), strict=True))
        called = ", ".join(f"{count:,} called {name}" for name, count in counts.items())
        self.row.value = f"Of {row.sum():,} test beats of class {label}: {called}."
        beats = Scored(test.records, test.samples, test.labels, trial.called)
        wrong = {name: beats.cell(label, name) for name in counts if name != label}
        self.tray.offer({found.title: found for found in wrong.values()}, None)
        self.children = [self._bar, self.row, self.tray]
        return wrong[max(wrong, key=counts.__getitem__)].title


def _percent(value: float) -> str:
    return "n/a" if np.isnan(value) else f"{value:.1f}%"
