"""Each main system as published, improved, and stepped up to its paper's figure."""

from dataclasses import replace
from importlib import import_module

import pandas as pd

from ecgkit.data import prepare
from ecgkit.errors import require_choice
from ecgkit.papers.ladders import climbing
from ecgkit.papers.ladders.study import Study
from ecgkit.papers.report import STORED, Report, Run, load_report

__all__ = ["load_ladder"]

# Where each is defined, so that it is imported only when it runs.
STUDIES = {
    "ssae-intra": ("ssae", "INTRA"),
    "ssae-inter": ("ssae", "INTER"),
    "dae": ("dae", "STUDY"),
    "dbn": ("dbn", "STUDY"),
    "rf-fusion": ("rf_fusion", "STUDY"),
    "tqwt-svm": ("tqwt_svm", "STUDY"),
    "cwt-cnn": ("cwt_cnn", "STUDY"),
    "tf-lstm": ("tf_lstm", "STUDY"),
}
LADDER, CHOICES, SWEEP = "ladder", "open choices", "sweep, by code size"
NOTE = (
    "Accuracy, as the mean over seeds. Steps add up along each path, from the first row. "
    "A step with leak True is there to show what a leak does: it is no result, and no claim "
    "about what the authors did."
)


def study(name: str) -> Study:
    require_choice("ladder", name, STUDIES)
    module, attribute = STUDIES[name]
    found: Study = getattr(import_module(f"{__name__}.{module}"), attribute)
    return found


class LadderReport(Report):
    """The systems have different classes, so each has tables of its own and none is shared."""

    def shown(self) -> dict[str, pd.DataFrame]:
        return dict(self.tables)


def warm_cache() -> None:
    """The lessons read stored ladders."""


def run(size: str, seed: int, only: str | None = None) -> Report:
    """Every ladder, or `only` one. "full" adds the open choices and the paper's sweep."""
    runs: list[Run] = []
    tables = {}
    for name in STUDIES if only is None else (only,):
        own = study(name)
        prepare("mitdb")
        tables[f"{name}: {LADDER}"], climbed = climbing.ladder(own, size, seed)
        runs += climbed
        if size == "full":
            tables[f"{name}: {CHOICES}"] = climbing.open_choices(own, size, seed)
            if own.sweep:
                tables[f"{name}: {SWEEP}"] = climbing.sweep(own, size, seed)
    return LadderReport("ladders", size, seed, runs, tables, NOTE)


def extended(report: Report, with_sweep: bool) -> Report:
    """An experiment's report, with its systems as published and after each improvement."""
    present = {(run.name, run.protocol) for run in report.runs}
    runs, tables = list(report.runs), dict(report.tables)
    for own in map(study, STUDIES):
        if own.experiment == report.experiment and (own.run, own.protocol) in present:
            runs += climbing.honest_runs(own, report.size, report.seed)
            if with_sweep:
                title = (
                    f"Sweep, {own.protocol}-patient: accuracy by code size (it sets nothing above)"
                )
                tables[title] = climbing.sweep(own, report.size, report.seed)
    return replace(report, runs=runs, tables=tables)


def load_ladder(name: str) -> pd.DataFrame:
    """A ladder of `ecgkit reproduce ladders --size full`, as stored from the real data.

    `path` is "start", "improved", "reason" or "published". `test` is the mean accuracy over five
    seeds, `gain` its step from the row before on the same path, and `leak` says whether the test
    set has been let in. The improvements were chosen by `validation`.
    """
    require_choice("ladder", name, STUDIES)
    table = load_report(STORED / f"ladder-{name}.json").tables[f"{name}: {LADDER}"]
    return table.rename_axis(columns="STORED, real data")
