"""Lesson 20's widget."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from ecgkit.evaluation import Confusion
from ecgkit.views.charts import Axis, Lines, Panel, Scene, rule
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import score_panel
from ecgkit.views.style import FADED, INK


def labels_explorer(results: Mapping[str, Mapping[int, Sequence[Confusion]]]) -> Explorer:
    """Explore what each kind of pretraining gains, for each number of labelled beats.

    Parameters
    ----------
    results
        For each method, and for each number of labelled beats of a class: a confusion matrix for
        each seed. The first method is the baseline. All methods must have the same numbers.

    Returns
    -------
    Explorer
        The widget. Its controls are `labels` and `method`. It draws the mean F1 against the number
        of labelled beats, and each class's sensitivity beside that of the baseline.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.lessons.pretraining_and_attention import labels_explorer
    >>> poor, good = (confusion(list("NSV"), list(said)) for said in ("NNV", "NSV"))
    >>> results = {"none": {3: [poor], 10: [good]}, "masking": {3: [good], 10: [good]}}
    >>> labels_explorer(results).status.value.count("S 100.0%")
    1
    """
    baseline, *others = results
    counts = sorted(results[baseline])
    at = np.log10(counts)

    def sensitivity(method: str, labels: int) -> pd.Series:
        return pd.DataFrame([one.sensitivity for one in results[method][labels]]).mean()

    def curves(method: str, colour: str, dash: Literal["solid", "dashed"]) -> list[Lines]:
        f1 = np.array([[one.f1.mean() for one in results[method][count]] for count in counts])
        seeds = [Lines(at, seed, colour, 0, opacity=0.5, marker="o", size=4) for seed in f1.T]
        return [*seeds, Lines(at, f1.mean(axis=1), colour, 2, dash, label=method)]

    def draw(chosen: tuple[str, int]) -> Scene:
        method, labels = chosen
        marks = [rule(x=np.log10(labels), colour=INK, dash="dotted")]
        marks += curves(baseline, FADED, "dashed") + curves(method, INK, "solid")
        ticks = {float(place): str(count) for place, count in zip(at, counts, strict=True)}
        x = Axis("labelled beats of each class", (at[0] - 0.1, at[-1] + 0.1), ticks)
        bars = sensitivity(method, labels), f"Se (grey: {baseline})", sensitivity(baseline, labels)
        curve = Panel(marks, "Mean F1 (a dot for each seed)", x, Axis("%", (20, 100)))
        return Scene([curve, score_panel(*bars)], height=300)

    def describe(chosen: tuple[str, int]) -> str:
        found = ", ".join(f"{label} {se:.1f}%" for label, se in sensitivity(*chosen).items())
        return f"Sensitivity: {found}"

    def compute(labels: int, method: str) -> tuple[str, int]:
        return method, labels

    controls = {
        "labels": steps("Labelled beats", counts[0], counts),
        "method": menu("Method", others or [baseline]),
    }
    return Explorer(controls, compute, draw, describe)
