"""Each main system as we rebuilt it, improved, and stepped up to its paper's figure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.data import is_simulated
from ecgkit.errors import require_choice
from ecgkit.evaluation import labelled, pooled
from ecgkit.experiments.evaluation import evaluate
from ecgkit.experiments.protocols import from_ds1_to_svdb
from ecgkit.experiments.report import STORED, load_report
from ecgkit.experiments.result import Result
from ecgkit.systems import System, get_system
from ecgkit.systems.registry import system_classes
from ecgkit.systems.studies import Ablation, Knobs, Step
from ecgkit.systems.unseen_patients import MANY_S

TEST_SEEDS = {"quick": 1, "full": 5}
VALIDATION_SEEDS = {"quick": 1, "full": 2}
START = Step("as-published", "As published")
# The column `path` of a ladder.
FAITHFUL, IMPROVED, REASON, PUBLISHED = "start", "improved", "reason", "published"
# The titles of an ablation's tables.
LADDER, CHOICES, SWEEP = "ladder", "open choices", "sweep, by code size"
CHOSEN_BY = "validation F1"
WITHOUT_MANY_S = f"S F1 without {MANY_S}"
# The classes that get columns. In the tasks that have no S, the atrial premature beats stand in.
SHOWN_AS = {"N": "N", "S": "S", "A": "S", "V": "V", "F": "F"}
# Programs may look a row up by its stored name, so only what is shown is reworded.
PLAINER = {
    "Encode how a beat differs from its record's": "Subtract the patient's median beat",
    "Draw how a beat differs from its record's": "Subtract the patient's median beat",
    START.change: "Our rebuild",
    "Beats in mV, copies of other heights": "Beats in mV, and copies with a random gain",
    "Table 2's test set; the rest trains": "The smaller test set of the paper's Table 2",
    "Nine tenths train, as in ten folds": "Training on 90%, as in ten folds",
    "Power in five bands; half the copies": "The power in five frequency bands",
}


class Study(NamedTuple):
    """An ablation at one size. `seed` draws the test set, so no seed validates on another's."""

    kind: type[System]
    ablation: Ablation
    size: str = "full"
    seed: int = 0

    @property
    def run(self) -> str:
        """The name of the paper's run that it starts from."""
        return self.ablation.variant or self.kind.name

    def system(self, knobs: Knobs) -> System:
        """Our rebuild, with these changes."""
        own = self.ablation
        knobs = {**own.as_published, **knobs, **(own.quick if self.size == "quick" else {})}
        return get_system(self.kind.name, own.variant, protocol=own.protocol, size="full", **knobs)

    def score(self, knobs: Knobs, options: Mapping[str, Any], more: int, on_test: bool) -> Result:
        """One training, with the seed `more` after the first. Validation never sees the test."""
        system = self.system({**knobs, "random_state": (self.seed + more) % 2**32})
        if self.ablation.protocol == "inter":
            return evaluate(system, "inter" if on_test else "validation", **options)
        result = evaluate(system, "paper", split_seed=self.seed, holdout=not on_test, **options)
        return replace(result, protocol="intra")

    def validate(self, knobs: Knobs) -> dict[str, float]:
        """The validation accuracy, and the mean F1 of the classes, by which everything is chosen.

        DS1's 22 people are too few to choose by. So for new patients, half of that F1 comes from
        svdb, as a system that is trained on DS1 scores it.
        """
        seeds = self.seeds(on_test=False)
        own = [self.score(knobs, {}, more, on_test=False).confusion for more in seeds]
        outside = []
        if self.ablation.protocol == "inter":
            svdb = from_ds1_to_svdb()
            outside = [self.score(knobs, svdb, more, on_test=False).confusion for more in seeds]
        return {
            "validation": float(np.mean([one.accuracy for one in own])),
            CHOSEN_BY: float(np.mean([one.f1.mean() for one in own + outside])),
        }

    def seeds(self, on_test: bool) -> range:
        is_fixed = on_test and not self.ablation.is_random
        return range(1 if is_fixed else (TEST_SEEDS if on_test else VALIDATION_SEEDS)[self.size])

    def run_steps(self, steps: Sequence[Step], more: int = 0) -> list[Result]:
        """Our rebuild, and after each step."""
        knobs: Knobs = {}
        options: Mapping[str, Any] = {}
        results, leak = [], False
        for step in (START, *steps):
            options = {**options, **step.protocol}
            tried = [{**knobs, **step.knobs, **own} for own in step.best_of]
            scored = [self.score(one, options, more, on_test=True) for one in tried]
            best = int(np.argmax([result.confusion.accuracy for result in scored]))
            knobs, result = tried[best], scored[best].summary(f"{self.run}-{step.name}")
            leak |= result.leak or len(tried) > 1  # What a leak lifted stays lifted.
            results.append(replace(result, leak=leak))
        return results

    def by_step(self, steps: Sequence[Step]) -> list[tuple[Result, ...]]:
        by_seed = [self.run_steps(steps, more) for more in track(self.seeds(on_test=True), "Seeds")]
        return list(zip(*by_seed, strict=True))


def studies(size: str = "full", seed: int = 0) -> dict[str, Study]:
    return {
        name: Study(kind, ablation, size, seed)
        for kind in system_classes().values()
        for name, ablation in kind.ablations.items()
    }


def _scores(results: Sequence[Result]) -> dict[str, float]:
    matrices = [result.confusion for result in results]
    accuracy = pd.Series([one.accuracy for one in matrices])
    row = {"test": accuracy.mean(), "lowest": accuracy.min(), "highest": accuracy.max()}
    row["mean Se"] = np.mean([one.mean_sensitivity for one in matrices])
    row["mean F1"] = np.mean([one.f1.mean() for one in matrices])
    for label in (label for label in matrices[0].classes if label in SHOWN_AS):
        row[f"{SHOWN_AS[label]} Se"] = np.mean([one.sensitivity[label] for one in matrices])
        row[f"{SHOWN_AS[label]} F1"] = np.mean([one.f1[label] for one in matrices])
    if results[0].protocol == "inter" and MANY_S in results[0].by_record:
        others = [{r: c for r, c in one.by_record.items() if r != MANY_S} for one in results]
        row[WITHOUT_MANY_S] = np.mean([pooled(one).f1["S"] for one in others])
    return row


def ladder(study: Study) -> tuple[pd.DataFrame, list[Result]]:
    """A row and a run for each step. Both paths start from the first row, and steps add up."""
    own = study.ablation
    knobs, validation = dict[str, Any](), {}
    for step in track((START, *own.improvements), "Validation"):
        validation[step] = study.validate(knobs := {**knobs, **step.knobs})
    rows, runs = dict[str, dict[str, Any]](), {}
    for path, steps in {IMPROVED: own.improvements, REASON: own.reasons}.items():
        below = np.nan
        for step, results in zip((START, *steps), study.by_step(steps), strict=True):
            scores, leak = _scores(results), results[0].leak
            rows[step.change] = {
                "path": FAITHFUL if step is START else path,
                "leak": leak,
                **validation.get(step, {"validation": np.nan}),
                "gain": scores["test"] - below,
                **scores,
            }
            below, accuracies = scores["test"], [result.confusion.accuracy for result in results]
            runs[step] = replace(results[0], extras={"leak": leak, "accuracy_by_seed": accuracies})
    if own.averaged:
        last = rows[(START, *own.reasons)[-1].change]
        rows[f"Averaged one-against-rest over {own.averaged} classes"] = _averaged(
            last, own.averaged
        )
    table = pd.DataFrame.from_dict(rows | _published(study), orient="index")
    return labelled(table.round(2)), list(runs.values())


def _averaged(last: Mapping[str, float], classes: int) -> dict[str, object]:
    scores = {
        name: 100 - 2 * (100 - last[name]) / classes for name in ("test", "lowest", "highest")
    }
    return {"path": REASON, "leak": last["leak"], "gain": scores["test"] - last["test"], **scores}


def _published(study: Study) -> dict[str, dict[str, object]]:
    if is_simulated():
        return {}
    figures = {"Published": study.kind.published[study.run, study.ablation.protocol]}
    if other := study.ablation.other_reading:
        figures[f"Published, {other[0]}"] = other[1]
    return {name: {"path": PUBLISHED, "leak": False, "test": at} for name, at in figures.items()}


def other_choices(study: Study) -> dict[str, Knobs]:
    """Our rebuild, and with each open choice made otherwise, by a label."""

    def spelled(value: Any) -> str:
        return f"{value:g}" if isinstance(value, float) else str(value)

    start, changes = study.system({}), dict[str, Knobs]({START.change: {}})
    for name, values in study.ablation.passed_over.items():
        for value in values:
            knobs = value if isinstance(value, Mapping) else {name: value}  # Some change together.
            changes[f"{name} {spelled(knobs[name])}, not {spelled(getattr(start, name))}"] = knobs
    return changes


def open_choices(study: Study) -> pd.DataFrame:
    """The validation scores of `other_choices`."""
    choices = track(other_choices(study).items(), "Open choices")
    rows = {label: study.validate(knobs) for label, knobs in choices}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(2))


def sweep(study: Study) -> pd.DataFrame:
    """The paper's own sweep on the test set, with its figures beneath ours. It sets nothing."""
    rows: dict[str, Any] = {}
    for (row, column), knobs in track(study.ablation.sweep.items(), "Sweep"):
        rows.setdefault(row, {})[column] = study.score(knobs, {}, 0, True).confusion.accuracy
    published = {} if is_simulated() else study.ablation.published_sweep
    rows |= {f"{row}, published": figures for row, figures in published.items()}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").sort_index().round(2))


def load_ablation(name: str) -> pd.DataFrame:
    """Read an ablation study of a published system, as it was stored from the real data.

    `ecgkit reproduce ladders --size full` makes these tables.

    Parameters
    ----------
    name
        "ssae-intra", "ssae-inter", "dae", "dbn", "rf-fusion", "tqwt-svm", "cwt-cnn" or "tf-lstm".

    Returns
    -------
    pandas.DataFrame
        A row for each change. `path` is "start", "improved", "reason" or "published". `test` is the
        mean accuracy over five seeds, `gain` its step from the row before on the same path, and
        `leak` says whether the test set has been let in. Each class has its Se and F1. The
        improvements were chosen by `validation F1`, the mean F1 of the classes on validation data.
        `validation` is the accuracy there.

    Examples
    --------
    >>> from ecgkit.experiments import load_ablation
    >>> load_ablation("dbn").index[0]
    'Our rebuild'
    """
    return stored_study(name).rename(index=row_name)


def row_name(stored: str) -> str:
    """Plainer words than the stored ones. A reader takes "As published" for the paper's figure."""
    return PLAINER.get(stored, stored).replace("Published", "The paper")


def stored_study(name: str) -> pd.DataFrame:
    """Load an ablation study's stored table, with the names that its rows have in the file.

    Parameters
    ----------
    name
        The study, such as "dae".

    Returns
    -------
    pandas.DataFrame
        A row for each step, measured at full size on the real data.

    Examples
    --------
    >>> from ecgkit.experiments.ablations import stored_study
    >>> stored_study("dae").columns.name
    'STORED, real data'
    """
    require_choice("ablation study", name, studies())
    table = load_report(STORED / f"ladder-{name}.json").tables[f"{name}: {LADDER}"]
    return table.rename_axis(columns="STORED, real data")
