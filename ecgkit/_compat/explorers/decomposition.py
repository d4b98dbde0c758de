"""Lesson 09's widget."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from ecgkit.evaluation import Confusion, confusion
from ecgkit.systems import get_system
from ecgkit.systems.ssae import Codes
from ecgkit.views.charts import (
    Scene,
)
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import (
    describe,
    score_panels,
)

STRATEGY_NAMES = {
    "mlp": "one MLP",
    "oaa": "one against all",
    "oao": "one against one",
    "weighted": "one against one, weighted",
}
PROTOCOL_NAMES = {"intra": "same patients", "inter": "new patients"}
WIDGET_EPOCHS = 6


@dataclass(frozen=True)
class Comparison:
    """A setting in words with its result, and the step before it."""

    setting: str
    result: Confusion
    before: "Comparison | None" = None


def draw(step: Comparison) -> Scene:
    return Scene(score_panels(step.result, step.before.result if step.before else None), height=270)


def _describe(step: Comparison) -> str:
    earlier = f" Grey: {step.before.setting}." if step.before else ""
    return f"Colour: {step.setting}.{earlier} {describe(step.result)}"


def decomposition_explorer(intra: Codes, inter: Codes) -> Explorer:
    """Compare one network with one-vs-rest and one-vs-one classifiers, with and without SMOTE.

    Each setting is trained for six epochs, and its scores are drawn over those of the setting
    before. The widget trains once when it is made, and again when you press Train with new
    settings.

    Parameters
    ----------
    intra, inter
        Training and test features, from the method `codes` of the system "ssae". In `intra` both
        sets come from the same patients, and in `inter` the test patients are new.

    Returns
    -------
    Explorer
        The widget. Its controls are `strategy` ("mlp" for one network, "oaa" for one-vs-rest, "oao"
        for one-vs-one, or "weighted" for one-vs-one with weighted votes), `smote` (the SMOTE ratio,
        where 0 is off) and `protocol` ("intra" or "inter").
    """
    last: Comparison | None = None

    @cache
    def score(strategy: str, smote: float, protocol: str) -> Confusion:
        codes = intra if protocol == "intra" else inter
        model = _short_training(strategy, smote, protocol).fit(codes.train, codes.train_labels)
        return confusion(codes.test_labels, model.predict(codes.test))

    def compute(strategy: str, smote: float, protocol: str) -> Comparison:
        nonlocal last
        setting = f"{STRATEGY_NAMES[strategy]}, SMOTE {smote:g}, {PROTOCOL_NAMES[protocol]}"
        before, last = last, Comparison(setting, score(strategy, smote, protocol))
        return Comparison(last.setting, last.result, before)

    controls = {
        "strategy": menu("Strategy", [(text, name) for name, text in STRATEGY_NAMES.items()]),
        "smote": steps("SMOTE ratio", 0, (0, 0.1, 0.25, 0.5, 1)),
        "protocol": menu("Test on", [(text, name) for name, text in PROTOCOL_NAMES.items()]),
    }
    return Explorer(controls, compute, draw, _describe, button="Train")


def _short_training(strategy: str, smote: float, protocol: str) -> Any:
    """The experiment's model, with few epochs and one network size, which compiles only once."""
    chosen = (
        {"strategy": "oao", "vote": strategy} if strategy == "weighted" else {"strategy": strategy}
    )
    knobs: dict[str, Any] = {"smote_ratio": smote, "epochs": WIDGET_EPOCHS, "hidden_units": "equal"}
    return get_system("ssae", protocol=protocol, **knobs | chosen).classifier()
