"""A control for each of the workbench's settings."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import ipywidgets as widgets

from ecgkit.views.controls import menu, steps, switch
from ecgkit.workbench import Settings, choices
from ecgkit.workbench.settings import LARGEST_SEED

MENUS = {
    "window": "Window",
    "filter": "Filter",
    "scaling": "Scaling",
    "model": "Model",
    "decomposition": "Decomposition",
    "resampling": "Resampling",
    "voting": "Voting",
    "protocol": "Protocol",
    "per_class": "Beats per class",
    "records": "Records",
}
THRESHOLDS = {"s_threshold": "S threshold", "v_threshold": "V threshold"}
THRESHOLD_STEPS = (0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0)
PER_CLASS_STEPS = (200, 500, 1000, 2000, 5000)


def sized(control: Any, width: int) -> Any:
    """The control, narrowed so that the whole screen fits a small display."""
    control.layout.width, control.layout.margin = f"{width}px", "2px 10px 2px 0"
    control.style.description_width = "initial"
    return control


def row(*children: Any) -> Any:
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})


class FeatureBoxes(widgets.HBox, widgets.ValueWidget):
    """A check box for each kind of feature. `value` holds the ticked names, sorted."""

    def __init__(self) -> None:
        super().__init__(layout={"flex_flow": "row wrap"})
        self.boxes: dict[str, Any] = {}
        self._label = widgets.Label("Features", layout={"margin": "2px 12px 2px 0"})

    def offer(self, names: Iterable[str], ticked: tuple[str, ...]) -> None:
        for name in names:
            if name not in self.boxes:
                self.boxes[name] = switch(name)
                self.boxes[name].layout.width = "auto"
                self.boxes[name].observe(self._read, "value")
            self.boxes[name].value = name in ticked
        self.children = (self._label, *self.boxes.values())

    def _read(self, _: Any) -> None:
        self.value = tuple(sorted(name for name, box in self.boxes.items() if box.value))


def setting_controls(settings: Settings) -> dict[str, Any]:
    """The controls by the name of their setting, showing these settings."""
    controls = {name: sized(menu(label, ()), 195) for name, label in MENUS.items()}
    controls |= {
        name: sized(steps(label, 1.0, THRESHOLD_STEPS), 270) for name, label in THRESHOLDS.items()
    }
    controls["seed"] = sized(widgets.BoundedIntText(description="Seed", max=LARGEST_SEED), 195)
    controls["features"] = FeatureBoxes()
    show_values(controls, asdict(settings))
    return controls


def show_values(controls: dict[str, Any], values: dict[str, Any]) -> None:
    """Set the controls. A value from a script that a control lacks is added to it."""
    offered: dict[str, Any] = choices() | dict.fromkeys(THRESHOLDS, THRESHOLD_STEPS)
    offered |= {"per_class": PER_CLASS_STEPS, "records": ((),)}
    for name in (*MENUS, *THRESHOLDS):
        options = list(dict.fromkeys([*offered[name], values[name]]))
        if isinstance(values[name], int | float):
            options.sort()
        controls[name].options = [(_text(name, option), option) for option in options]
        controls[name].value = values[name]
    controls["records"].layout.display = None if values["records"] else "none"
    controls["seed"].value = values["seed"]
    controls["features"].offer(offered["features"], values["features"])


def _text(name: str, value: Any) -> str:
    if name == "records":
        return f"only {len(value)}" if value else "all"
    return f"{value:g}" if isinstance(value, float) else str(value)
