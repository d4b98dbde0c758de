"""A control for each of the workbench's settings."""

import re
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ecgkit.errors import EcgkitError
from ecgkit.experiments import protocols
from ecgkit.experiments.folders import folders_with_records
from ecgkit.experiments.protocols import DATABASES, EXTERNAL
from ecgkit.systems import get_system, system_names
from ecgkit.systems.knobs import STAGES as KNOB_STAGES
from ecgkit.views.controls import switch
from ecgkit.workbench import Settings, choices
from ecgkit.workbench.settings import METHOD, NUMBERS
from ecgkit.workbench.wording import FEATURES

MENUS = {
    "window": "Window",
    "filter": "Filter",
    "scaling": "Scaling",
    "model": "Model",
    "decomposition": "Decomposition",
    "resampling": "Resampling",
    "voting": "Voting",
    "priors": "Correct priors",
    "protocol": "Protocol",
    "per_class": "Beats per class",
    "train_share": "Share of those",
    "retimed": "Re-timed copies",
    "folds": "Folds",
    "seeds": "Seeds",
    "noise": "Add noise",
    "shift_ms": "Shift peaks, ms",
    "records": "Records",
}
TEXTS = {
    "lead": ("Lead", "the likeliest"),
    "test_lead": ("Test lead", "the same"),
    "annotator": ("Annotations", "atr"),
}
THRESHOLDS = {"s_threshold": "S threshold", "v_threshold": "V threshold"}
THRESHOLD_STEPS = (
    *(0.01, 0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5, 0.7, 1.0),
    *(1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 50.0, 100.0),
)
STEPS: dict[str, tuple[Any, ...]] = {
    "per_class": (200, 500, 1000, 2000, 5000, 1_000_000),
    "train_share": (0.1, 0.3, 1.0),
    "retimed": (0, 1, 3),
    "folds": (2, 3, 5, 10),
    "seeds": (1, 3, 5, 10),
    "noise": (0.0, 0.25, 0.5, 1.0, 2.0),
    "shift_ms": (0.0, 10.0, 20.0, 40.0),
    "records": ((),),
    **dict.fromkeys(THRESHOLDS, THRESHOLD_STEPS),
}
ANOTHER = "another folder…"


def sized(control: Any, width: int) -> Any:
    """The control, narrowed so that the whole screen fits a small display."""
    control.layout.width, control.layout.margin = f"{width}px", "2px 10px 2px 0"
    control.style.description_width = "initial"
    return control


def row(*children: Any) -> Any:
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})


def show_if(widget: Any, is_shown: object) -> None:
    widget.layout.display = None if is_shown else "none"


class _Growing:
    """A choice among values, which takes in any other value that a script or a file gives it."""

    _is_offering = False  # New options choose the first for a moment, which observers hear.

    def offer(self: Any, values: Iterable[Any], *also: Any) -> None:
        """The present value stays, and stays chosen."""
        options = list(dict.fromkeys([*values, *also, *[self.value] * (self.value is not None)]))
        if isinstance(options[0], int | float):
            options.sort()
        if options != [value for _, value in self.options] and not self._is_offering:
            chosen, self._is_offering = options[0] if self.value is None else self.value, True
            with self.hold_sync():
                self.options = [(_text(option), option) for option in options]
                self.value = chosen
            self._is_offering = False

    def __setattr__(self: Any, name: str, value: Any) -> None:
        offered = [one for _, one in self.options] if name == "value" else []
        if offered and value is not None and value not in offered:
            self.offer(offered, value)
        super().__setattr__(name, value)


class Menu(_Growing, widgets.Dropdown):
    pass


class Slider(_Growing, widgets.SelectionSlider):
    pass


def _text(value: Any) -> str:
    if isinstance(value, bool) or value == "":
        return {True: "yes", False: "no", "": "none: use the menus"}[value]
    if isinstance(value, tuple) and not (value and isinstance(value[0], int)):
        return f"only {len(value)}" if value else "all"
    return "all" if value == 1_000_000 else f"{value:g}" if isinstance(value, float) else str(value)


class _Composite(widgets.HBox, widgets.ValueWidget):
    """Several widgets that stand for one setting. Each kind shows a `value` that is set."""

    def __init__(self, *children: Any) -> None:
        super().__init__(children, layout={"flex_flow": "row wrap"})
        self._is_busy = False
        self.observe(lambda _: self._once(self._show), "value")

    def _watch(self, *parts: Any) -> None:
        for part in parts:
            part.observe(
                lambda _: self._once(lambda: setattr(self, "value", self._read())), "value"
            )

    def _once(self, step: Any) -> None:
        if not self._is_busy:
            self._is_busy = True
            try:
                step()
            finally:
                self._is_busy = False

    def __setattr__(self, name: str, value: Any) -> None:
        for child in self.children if name == "disabled" else ():
            child.disabled = value
        super().__setattr__(name, value)


class FeatureBoxes(_Composite):
    """A check box for each kind of feature. `value` holds the ticked names, sorted."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, Any] = {}

    def offer(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.boxes:
                self.boxes[name] = box = switch(name)
                box.layout.width, box.layout.margin = "auto", "0 12px 0 0"
                box.tooltip = FEATURES.get(name, "your own")
                self._watch(box)
        self.children = tuple(self.boxes.values())

    def _read(self) -> tuple[str, ...]:
        return tuple(sorted(name for name, box in self.boxes.items() if box.value))

    def _show(self) -> None:
        for name, box in self.boxes.items():
            box.value = name in self.value


class DataChooser(_Composite):
    """A database, a folder near the notebook, or any folder by its path."""

    def __init__(self, label: str, *first: tuple[str, str]) -> None:
        near = [(f"folder {Path(one).name}", one) for one in folders_with_records(Path.cwd())]
        options = [*first, *((name, name) for name in DATABASES), *near, (ANOTHER, ANOTHER)]
        self.menu = sized(widgets.Dropdown(options=options, description=label), 215)
        self.path = sized(widgets.Text(placeholder=f"{label}: the folder's path"), 250)
        super().__init__(self.menu, self.path)
        self._watch(self.menu, self.path)
        self.value = self._read()

    def _read(self) -> str:
        show_if(self.path, self.menu.value == ANOTHER)
        typed = self.path.value.strip("\"' ") if self.menu.value == ANOTHER else ""
        return str(typed or self.menu.value)

    def _show(self) -> None:
        is_listed = self.value in [value for _, value in self.menu.options]
        self.menu.value, self.path.value = (self.value, "") if is_listed else (ANOTHER, self.value)
        show_if(self.path, not is_listed)


class PatientGroups(_Composite):
    """Records that are one person, typed as "201+202, a+b+c"."""

    def __init__(self) -> None:
        self.text = sized(widgets.Text(description="One person", placeholder="201+202, …"), 200)
        super().__init__(self.text)
        self._watch(self.text)

    def _read(self) -> tuple[tuple[str, ...], ...]:
        groups = (re.findall(r"[^+\s][^+]*", one) for one in re.split("[,;]", self.text.value))
        return tuple(tuple(name.strip() for name in group) for group in groups if group)

    def _show(self) -> None:
        self.text.value = ", ".join(map("+".join, self.value))


class KnobMenus(_Composite):
    """A menu for each knob of the chosen `system`. `value` holds pairs of a name and a value.

    It is never shown itself. The screen's stages show its `boxes`.
    """

    def __init__(self, system: Any) -> None:
        super().__init__()
        self.menus: dict[str, Any] = {}
        self.boxes = {stage: row() for stage in KNOB_STAGES}
        self.value: Any = ()
        system.observe(lambda change: self._start(change["new"]), "value")

    def _start(self, name: str) -> None:
        system, old = get_system(name) if name else None, list(self.menus.values())
        self.menus, knobs = {}, system.knobs() if system else {}
        for knob, about in knobs.items():
            self.menus[knob] = menu = sized(Menu(description=knob, tooltip=about.help), 195)
            menu.offer(about.checked(knob, value) for value in about.values)
            menu.value = getattr(system, knob)
            self._watch(menu)
        self.children: Any = tuple(self.menus.values())
        for stage, box in self.boxes.items():
            box.children = [one for knob, one in self.menus.items() if knobs[knob].stage == stage]
        self.value = self._read()
        for menu in old:
            menu.close()

    def _read(self) -> tuple[tuple[str, Any], ...]:
        return tuple((name, menu.value) for name, menu in self.menus.items())

    def _show(self) -> None:
        for name, value in self.value:
            self.menus[name].value = value


def control_values(settings: Settings) -> dict[str, Any]:
    """What the controls show. With a system, the menus that it replaces keep what they have."""
    return {k: v for k, v in asdict(settings).items() if not (settings.system and k in METHOD)}


def chosen_settings(values: dict[str, Any]) -> Settings:
    """The settings that the controls stand for."""
    if ANOTHER in (values["train_data"], values["test_data"]):
        raise EcgkitError("“another folder” has no path. Type the folder's path under Data.")
    return Settings(**{k: v for k, v in values.items() if not (values["system"] and k in METHOD)})


def setting_controls(settings: Settings) -> dict[str, Any]:
    """The controls by the name of their setting, showing these settings."""
    controls = {name: sized(Menu(description=label), 195) for name, label in MENUS.items()}
    for name, label in THRESHOLDS.items():
        controls[name] = sized(Slider(options=[("1", 1.0)], description=label), 330)
    for name, (label, hint) in TEXTS.items():
        controls[name] = sized(widgets.Text(description=label, placeholder=hint), 150)
    seed = widgets.BoundedIntText(description="First seed", max=NUMBERS["seed"][2])
    rate = widgets.BoundedFloatText(description="Hz, if not stated", max=protocols.NUMBERS["fs"][2])
    controls |= {
        "seed": sized(seed, 195),
        "fs": sized(rate, 175),
        "features": FeatureBoxes(),
        "train_data": DataChooser("Train on"),
        "test_data": DataChooser("Test on", ("part of the same", "")),
        "patients": PatientGroups(),
    }
    controls["system"] = sized(Menu(description="System"), 250)
    controls["knobs"] = KnobMenus(controls["system"])
    show_values(controls, asdict(Settings()) | control_values(settings))
    return controls


def show_values(controls: dict[str, Any], values: dict[str, Any]) -> None:
    """Offer every choice, and set the controls."""
    for name, options in (choices() | STEPS | {"system": ("", *system_names())}).items():
        controls[name].offer(options)
    for name, value in values.items():
        controls[name].value = "validation" if (name, value) == ("protocol", EXTERNAL) else value
