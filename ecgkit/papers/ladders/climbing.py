"""A study's trials, and the tables that they make."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ecgkit.data import is_simulated
from ecgkit.evaluation import Confusion, labelled, published_accuracy
from ecgkit.evaluation.published import PUBLISHED_SWEEPS
from ecgkit.papers.ladders.saved import saved_score
from ecgkit.papers.ladders.study import Settings, Step, Study
from ecgkit.papers.ladders.trial import Trial
from ecgkit.papers.report import Run
from ecgkit.progress import track

TEST_SEEDS = {"quick": 1, "full": 5}
VALIDATION_SEEDS = {"quick": 1, "full": 2}
START = Step("as-published", "As published")
# The column `path` of a ladder.
FAITHFUL, IMPROVED, REASON, PUBLISHED = "start", "improved", "reason", "published"


class Rung(NamedTuple):
    result: Confusion
    seconds: float


def trials(study: Study, size: str, seed: int, on_test: bool) -> list[Trial]:
    count = (TEST_SEEDS if on_test else VALIDATION_SEEDS)[size]
    count = 1 if on_test and not study.is_random else count
    return [Trial(size, seed, (seed + more) % 2**32, on_test) for more in range(count)]


def climb(study: Study, steps: Sequence[Step], trial: Trial) -> list[Rung]:
    """The system as published, and after each step."""
    settings, rungs = study.as_published, []
    for step in (START, *steps):
        options = [{**settings, **step.settings, **own} for own in step.best_of]
        scored = [Rung(*saved_score(study.score, trial, option)) for option in options]
        best = int(np.argmax([rung.result.accuracy for rung in scored]))
        settings = options[best]
        rungs.append(scored[best])
    return rungs


def honest_runs(study: Study, size: str, seed: int) -> list[Run]:
    """The system as published and after each improvement, on the test set."""
    trial, settings, runs = Trial(size, seed, seed, on_test=True), study.as_published, []
    for step in (START, *study.improvements):
        settings = {**settings, **step.settings}
        scored = saved_score(study.score, trial, settings)
        extras = study.extras(trial, settings)
        runs.append(Run(f"{study.run}-{step.name}", study.protocol, *scored, extras))
    return runs


def _by_step(study: Study, steps: Sequence[Step], each: Sequence[Trial]) -> list[tuple[Rung, ...]]:
    by_seed = [climb(study, steps, trial) for trial in track(each, "Seeds")]
    return list(zip(*by_seed, strict=True))


def _mean_accuracy(rungs: Sequence[Rung]) -> float:
    return float(np.mean([rung.result.accuracy for rung in rungs]))


def _scores(rungs: Sequence[Rung]) -> dict[str, float]:
    accuracy = pd.Series([rung.result.accuracy for rung in rungs])
    row = {"test": accuracy.mean(), "lowest": accuracy.min(), "highest": accuracy.max()}
    row["mean Se"] = np.mean([rung.result.mean_sensitivity for rung in rungs])
    if "S" in rungs[0].result.classes:
        row["S Se"] = np.mean([rung.result.sensitivity["S"] for rung in rungs])
        row["S F1"] = np.mean([rung.result.f1["S"] for rung in rungs])
    return row


def ladder(study: Study, size: str, seed: int) -> tuple[pd.DataFrame, list[Run]]:
    """A row and a run for each step. Both paths start from the first row, and steps add up."""
    validated = _by_step(study, study.improvements, trials(study, size, seed, on_test=False))
    validation = dict(
        zip((START, *study.improvements), map(_mean_accuracy, validated), strict=True)
    )
    rows, runs = dict[str, dict[str, Any]](), {}
    for path, steps in {IMPROVED: study.improvements, REASON: study.reasons}.items():
        tested = _by_step(study, steps, trials(study, size, seed, on_test=True))
        leak, below = False, np.nan
        for step, rungs in zip((START, *steps), tested, strict=True):
            leak |= step.leaks  # What a leak lifted stays lifted.
            scores = _scores(rungs)
            rows[step.change] = {
                "path": FAITHFUL if step is START else path,
                "leak": leak,
                "validation": validation.get(step, np.nan),
                "gain": scores["test"] - below,
                **scores,
            }
            below = scores["test"]
            extras = {"leak": leak, "accuracy_by_seed": [rung.result.accuracy for rung in rungs]}
            runs[step] = Run(f"{study.run}-{step.name}", study.protocol, *rungs[0], extras)
    if study.averaged:
        last = rows[(START, *study.reasons)[-1].change]
        rows[f"Averaged one-against-rest over {study.averaged} classes"] = _averaged(last, study)
    table = pd.DataFrame.from_dict(rows | _published(study), orient="index")
    return labelled(table.round(2)), list(runs.values())


def _averaged(last: Mapping[str, float], study: Study) -> dict[str, object]:
    scores = {
        name: 100 - 2 * (100 - last[name]) / study.averaged
        for name in ("test", "lowest", "highest")
    }
    return {"path": REASON, "leak": last["leak"], "gain": scores["test"] - last["test"], **scores}


def _published(study: Study) -> dict[str, dict[str, object]]:
    if is_simulated():
        return {}
    listed = published_accuracy(study.experiment, study.protocol)[study.run]
    figures = {"Published": listed}
    if study.other_reading:
        figures[f"Published, {study.other_reading[0]}"] = study.other_reading[1]
    return {name: {"path": PUBLISHED, "leak": False, "test": at} for name, at in figures.items()}


def open_choices(study: Study, size: str, seed: int) -> pd.DataFrame:
    """The validation accuracy as published, and with each choice made otherwise, one at a time."""
    changes: dict[str, Settings] = {START.change: {}}
    changes |= {
        f"{name} {value}, not {study.as_published[name]}": {name: value}
        for name, values in study.passed_over.items()
        for value in values
    }
    by_seed = [
        {
            label: saved_score(study.score, trial, {**study.as_published, **change})[0].accuracy
            for label, change in track(changes.items(), "Open choices")
        }
        for trial in trials(study, size, seed, on_test=False)
    ]
    return labelled(pd.DataFrame(by_seed).mean().round(2).to_frame("validation"))


def sweep(study: Study, size: str, seed: int) -> pd.DataFrame:
    """The paper's own sweep on the test set, with its figures beneath ours. It sets nothing."""
    trial, rows = Trial(size, seed, seed, on_test=True), dict[str, dict[int, float]]()
    for (row, column), change in track(study.sweep.items(), "Sweep"):
        result, _ = saved_score(study.score, trial, {**study.as_published, **change})
        rows.setdefault(row, {})[column] = result.accuracy
    published = {} if is_simulated() else PUBLISHED_SWEEPS[study.experiment, study.protocol]
    rows |= {f"{row}, published": figures for row, figures in published.items()}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").sort_index().round(2))
