"""What the screen says of a run, for readers who cannot see the picture too."""

import html
from collections.abc import Collection
from pathlib import Path

import numpy as np

from ecgkit.views.scores import describe
from ecgkit.workbench import Result, Workbench, verdict
from ecgkit.workbench.advice import own_code
from ecgkit.workbench.curves import knob_steps, knob_value
from ecgkit.workbench.runs import spelled
from ecgkit.workbench.settings import changed

ROBUSTNESS = "Each class's F1 with noisy or ill-placed test beats, and with fewer training beats."


def scores(run: Result) -> str:
    if not run.repeats:
        return describe(run.confusion)
    means = f"Se and +P are drawn as means of {run.settings.seeds} seeds."
    return f"First seed: {describe(run.confusion)} {means}"


def trade_offs(run: Result) -> str:
    found, right = run.confusion.sensitivity, run.confusion.positive_predictivity
    said = [f"{label}: Se {found[label]:.1f}%, +P {right[label]:.1f}%." for label in "SV"]
    return " ".join([*said, "Drag a threshold to move its marker."]).replace("nan%", "n/a")


def curve(run: Result, knob: str, tables: Collection[object]) -> str:
    steps = len({*knob_steps(run.settings)[knob], knob_value(run.settings, knob)})
    if not tables:
        return f"Press Measure. It trains {steps} values of {knob}, under the protocol validation."
    refused = f" {steps - len(tables)} value(s) could not be trained." * (len(tables) < steps)
    return f"Each class against {knob}, on validation folds. The dotted line is this run.{refused}"


def cautions(run: Result, bench: Workbench) -> list[str]:
    own = run.settings
    said = {
        "intra": "Same patients in training and test, and five classes where inter has three.",
        "inter": f"Looks at DS2: {bench.ds2_looks}. Choose on validation.",
        "external": f"Looks at this test data: {bench.looks(own.test_data)}. Choose on validation.",
    }.get(own.protocol)
    return [*filter(None, [said]), *(f"⚠ {note}" for note in run.notes)]


def skipped(run: Result) -> str:
    """HTML that lists the records that were left out."""
    lines = [f"<li>{html.escape(f'{name}: {cause}')}</li>" for name, cause in run.skipped.items()]
    if not lines:
        return ""
    return (
        f'<details style="line-height:1.4"><summary>⚠ {len(lines)} record(s) left out</summary>'
        f'<ul style="max-height:110px;overflow:auto;margin:0">{"".join(lines)}</ul></details>'
    )


def compared(first: Result, second: Result) -> str:
    def change(name: str) -> str:
        one, other = (
            spelled(run.settings.values().get(name, "")) or "none" for run in (first, second)
        )
        return f"{name} {one} → {other}"

    changes = "; ".join(map(change, changed(first.settings, second.settings))) or "nothing"
    return f"{verdict(first, second).removeprefix('SIMULATED. ')} Changed: {changes}."


def saved(run: Result, path: Path) -> str:
    folds = " It was trained once more, on all folds." * (run.settings.protocol == "validation")
    use = f"Use it: ecgkit classify FILE --model {path}"
    if own_code(run.settings):
        use = (
            "It needs your own code, which the file does not hold. So use it in Python, after that "
            f'code has run: ecgkit.classify(FILE, model="{path}")'
        )
    return f"Saved {path} beside this notebook.{folds} {use}"


def repeated(stored: Result, again: Result) -> str:
    loaded = f"Loaded “{stored.name}”."
    if stored.data != again.data:
        return f"{loaded} It was made on {stored.data} data, and this is {again.data} data."
    if np.array_equal(stored.confusion.counts, again.confusion.counts):
        return f"{loaded} Repeating it on {again.data} data gave the same matrix."
    others = [
        f"{name} was {version}"
        for name, version in stored.versions.items()
        if again.versions.get(name) != version
    ]
    cause = ", ".join(others) or "another processor, or a change in your own code or records"
    return (
        f"{loaded} Repeating it gave another matrix than the stored one. Possible cause: {cause}."
    )
