"""The pipeline as a row of stages, one open at a time. Only what applies is on offer."""

import html
from typing import Any

import ipywidgets as widgets

from ecgkit.experiments.protocols import DATABASES
from ecgkit.pipelines.registry import MODELS, SEQUENCE
from ecgkit.systems import get_system
from ecgkit.systems.knobs import STAGES as KNOB_STAGES
from ecgkit.workbench.advice import WRAPPERS, why_no_priors, why_not, why_not_retimed
from ecgkit.workbench.runs import spelled
from ecgkit.workbench.screen.controls import row, show_if
from ecgkit.workbench.settings import METHOD

STAGES = {
    "Data": (
        *("train_data", "lead", "test_data", "test_lead"),
        *("annotator", "fs", "patients", "records"),
    ),
    "Beats": ("window", "filter", "scaling", "per_class", "train_share", "resampling", "retimed"),
    "Features": ("features",),
    "Model": ("model", "decomposition", "voting", "priors"),
    "Test": ("protocol", "folds", "seeds", "seed", "noise", "shift_ms"),
}
STYLE = """<style>
.ecg-stage.jupyter-button {
  flex: 1 1 0; height: 42px; margin: 2px 0; padding: 0 16px; line-height: 18px; white-space: pre;
  clip-path: polygon(0 0, 94% 0, 100% 50%, 94% 100%, 0 100%, 6% 50%); box-shadow: none;
}
.ecg-stage::first-line { font-weight: bold; }
.ecg-stage.jupyter-button.mod-active { background: var(--jp-brand-color1, #1976d2); color: #fff; }
.ecg-stage:focus-visible { text-decoration: underline; }
.ecg-drawer { border-bottom: 1px solid var(--jp-border-color2, #ddd); margin-bottom: 4px; }
</style>"""


class Stages(widgets.VBox):
    """`buttons` open the stages, by name."""

    def __init__(self, controls: dict[str, Any]) -> None:
        self._controls = controls
        self.buttons = {name: widgets.ToggleButton().add_class("ecg-stage") for name in STAGES}
        self._drawers = {name: row(*map(controls.get, own)) for name, own in STAGES.items()}
        for stage, knobs in controls["knobs"].boxes.items():
            drawer = self._drawers[stage.title()]
            drawer.children = (knobs, *drawer.children)
        self.note = widgets.HTML()
        self._drawers["Model"].children += (self.note,)
        style = widgets.HTML(STYLE, layout={"display": "none"})
        drawers = widgets.VBox(list(self._drawers.values())).add_class("ecg-drawer")
        super().__init__([style, widgets.HBox(list(self.buttons.values())), drawers])
        for name, button in self.buttons.items():
            show_if(self._drawers[name], False)
            button.observe(lambda change, name=name: self._toggled(name, change["new"]), "value")

    def _toggled(self, opened: str, is_open: bool) -> None:
        for name, button in self.buttons.items() if is_open else ():
            button.value = name == opened
        show_if(self._drawers[opened], is_open)

    def follow(self) -> None:
        """Bring the offers, and each stage's summary, in line with the controls."""
        own = {name: control.value for name, control in self._controls.items()}
        reasons = {model: why_not(model, own["features"]) for model in MODELS}
        self._controls["model"].offer(model for model in MODELS if not reasons[model])
        self.note.value = "" if own["system"] else _note(own["model"], reasons)
        has_folder = any(own[name] not in ("", *DATABASES) for name in ("train_data", "test_data"))
        is_intra = own["protocol"] == "intra"
        # These are put back too, so that no hidden control decides a run.
        idle: dict[str, Any] = dict.fromkeys(WRAPPERS if own["model"] == SEQUENCE else (), "none")
        if is_intra or why_not_retimed(own["features"], own["model"]):
            idle["retimed"] = 0
        if why_no_priors(own["model"], own["decomposition"], own["voting"]):
            idle["priors"] = "none"
        if is_intra and own["test_data"]:
            self._controls["protocol"].value = "validation"
        applies = {
            **{name: name not in idle and not own["system"] for name in METHOD},
            **{"annotator": has_folder, "fs": has_folder, "records": own["records"]},
            "test_lead": own["test_data"],
            "protocol": not own["test_data"],
            "folds": not own["test_data"] and own["protocol"] == "validation",
        }
        for name, value in idle.items():
            self._controls[name].value = value
        for name, is_shown in applies.items():
            show_if(self._controls[name], is_shown)
        for name, summary in _summaries(own | idle).items():
            self.buttons[name].description = f"{name}\n{summary}"


def _note(chosen: str, reasons: dict[str, str]) -> str:
    hidden = ", ".join(model for model in reasons if reasons[model])
    said = f"⚠ {reasons[chosen]}" if reasons.get(chosen) else ""
    if hidden and not said:
        said = f"Not offered: {hidden}. They read a waveform, so tick one in Features, such as raw."
    return html.escape(said)


def _summaries(own: dict[str, Any]) -> dict[str, str]:
    def joined(*names: str, mark: str = ", ") -> str:
        return mark.join(spelled(own[name]) for name in names if own[name] not in ("none", ""))

    test = "external" if own["test_data"] else own["protocol"]
    summaries = {
        "Data": joined("train_data", "test_data", mark=" → "),
        "Beats": joined("window", "filter", "scaling", "resampling"),
        "Features": joined("features"),
        "Model": joined("model", "decomposition", "voting", "priors"),
        "Test": f"{test}, {own['seeds']} seed{'s' * (own['seeds'] > 1)}",
    }
    return summaries | (_changed_knobs(own["system"], own["knobs"]) if own["system"] else {})


def _changed_knobs(name: str, values: Any) -> dict[str, str]:
    system = get_system(name)
    knobs, said = system.knobs(), {stage: list[str]() for stage in KNOB_STAGES}
    for knob, value in values:
        if knob in knobs and value != getattr(system, knob):
            said[knobs[knob].stage].append(f"{knob} {spelled(value)}")
    return {stage.title(): ", ".join(own) or f"as in {name}" for stage, own in said.items()}
