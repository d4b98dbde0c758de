"""Every table of the docs, made from stored results, by the name that marks its place there."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from ecgkit.evaluation.metrics import percent
from ecgkit.experiments import Result
from ecgkit.experiments.ablations import (
    CHOICES,
    CHOSEN_BY,
    FAITHFUL,
    IMPROVED,
    LADDER,
    PUBLISHED,
    REASON,
    SWEEP,
    WITHOUT_MANY_S,
    row_name,
    studies,
)
from ecgkit.experiments.report import STORED, Report, load_report
from ecgkit.experiments.scoreboard import VIEWS
from ecgkit.reproduction.genetic import BY_SEED
from ecgkit.reproduction.ten_answers import USUAL
from ecgkit.systems.registry import published_figures, system_class
from ecgkit.systems.unseen_patients import MANY_S

Load = Callable[[str], Any]  # From a part's name to its `Report` or `Scoreboard`.
Rows = list[dict[str, str]]


def number(value: Any, digits: int = 1) -> str:
    return "–" if pd.isna(value) else f"{value:,.{digits}f}".replace("-", "−")


def optional(value: Any, digits: int = 2) -> str:
    """Empty where a figure does not apply, and `number`'s dash would say "undefined"."""
    return "" if pd.isna(value) else number(value, digits)


def pair(first: Any, second: Any, digits: int = 1) -> str:
    return f"{number(first, digits)}/{number(second, digits)}"


def bounded(value: Any, low: Any, high: Any, digits: int = 0) -> str:
    return f"{number(value)} ({number(low, digits)} to {number(high, digits)})"


def run_of(report: Report, name: str, protocol: str = "intra") -> Result:
    (run,) = (run for run in report.runs if (run.name, run.protocol) == (name, protocol))
    return run


def published(report: Report, name: str, protocol: str = "intra") -> str:
    """Empty beside simulated results."""
    figures = published_figures(report.experiment) if report.is_real else {}
    return optional(figures.get((name, protocol)))


def titled(report: Report, start: str) -> pd.DataFrame:
    """The report's first table whose title starts so. A quick run lacks some: those are empty."""
    found = (table for title, table in report.tables.items() if title.startswith(start))
    return next(found, pd.DataFrame())


PROTOCOLS = {"Same patients": "intra", "New patients": "inter"}
PATHS = {FAITHFUL: "", IMPROVED: "Better system", REASON: "Higher score only", PUBLISHED: ""}


def _always_n(report: Report, name: str) -> dict[str, str]:
    return {"Run": "always N"} | {
        title: number(run_of(report, name, protocol).confusion.baseline().accuracy, 2)
        for title, protocol in PROTOCOLS.items()
    }


def ssae_runs(load: Load) -> Rows:
    report, rows = load("ssae"), []
    for name in system_class("ssae").variants:
        row = {"Run": f"`{name}`"}
        for title, protocol in PROTOCOLS.items():
            row[title] = number(run_of(report, name, protocol).confusion.accuracy, 2)
            row[f"The paper, {title.lower()}"] = published(report, name, protocol)
        same = run_of(report, name).confusion
        both = pair(same.sensitivity["S"], same.positive_predictivity["S"])
        rows.append(row | {"S Se/+P, same patients": both})
    return [dict.fromkeys(rows[0], "") | _always_n(report, "mlp"), *rows]


def dae_runs(load: Load) -> Rows:
    report = load("dae")
    runs = [run_of(report, name) for name in system_class("dae").variants]
    return [{"Run": "always N", "Accuracy": number(runs[0].confusion.baseline().accuracy, 2)}] + [
        {
            "Run": f"`{run.name}`",
            "Accuracy": number(run.confusion.accuracy, 2),
            "The paper": published(report, run.name),
            "Accuracy on noisy/clean beats": pair(
                run.extras["accuracy_noisy"], run.extras["accuracy_clean"], 2
            ),
            "SNR in dB, pooled/mean of beats": pair(
                run.extras["snr_db"], run.extras["snr_db_mean_of_beats"]
            ),
        }
        for run in runs
    ]


def dbn_runs(load: Load) -> Rows:
    report, rows = load("dbn"), []
    for name in system_class("dbn").variants:
        row = {"Run": f"`{name}`"}
        for title, protocol in PROTOCOLS.items():
            row[title] = number(run_of(report, name, protocol).confusion.accuracy, 2)
            if len(seeds := titled(report, f"Accuracy by seed, {protocol}")):
                row[title] += " ({:.2f} ± {:.2f})".format(*seeds.loc[name, ["mean", "std"]])
            row[f"The paper, {title.lower()}"] = published(report, name, protocol)
        rows.append(row)
    return [dict.fromkeys(rows[0], "") | _always_n(report, "dbn-sodp"), *rows]


def genetic_runs(load: Load) -> Rows:
    report = load("genetic")
    results = {run.name: run.confusion for run in report.runs}
    return [
        {
            "Run": f"`{name}`" if name in results else name,
            "Accuracy": number(result.accuracy, 2),
            "The paper": published(report, name),
            "Mean Se": number(result.mean_sensitivity),
            "One-vs-rest accuracy": number(result.one_against_rest_accuracy, 2),
        }
        for name, result in {"always N": results["dgec"].baseline(), **results}.items()
    ]


def genetic_seeds(load: Load) -> Rows:
    return [
        {"Run": f"`{name}`"} | {column.capitalize(): number(at, 2) for column, at in row.items()}
        for name, row in titled(load("genetic"), BY_SEED).iterrows()
    ]


def genetic_draws(load: Load) -> Rows:
    report = load("genetic")
    return [
        {"Sample and folds": label}
        | {f"`{run.name}`": number(row[run.name], 2) for run in report.runs}
        for label, row in titled(report, "Accuracy by draw").iterrows()
    ]


def genetic_vote(load: Load) -> Rows:
    return [
        {
            "Method": name,
            "Mean Se: DS1/DS2": pair(row["mean Se in DS1"], row["mean Se"]),
            "Accuracy": number(row["accuracy"], 2),
            **{f"{c} Se/+P": pair(row[f"{c} Se"], row[f"{c} +P"]) for c in "SV"},
        }
        for name, row in titled(load("genetic"), "Lesson 10").iterrows()
    ]


def review_runs(names: tuple[str, ...], load: Load) -> Rows:
    report, rows = load("review"), []
    for name in names:
        run = run_of(report, name)
        result, extras = run.confusion, run.extras
        stages = [extras.get(f"stage_{stage}_accuracy") for stage in (1, 2)]
        rows.append(
            {
                "Run": f"`{name}`" + (f", {extras['network']}" if "network" in extras else ""),
                "Classes": ", ".join(result.classes),
                "Test cases": f"{result.support.sum():,}",
                "Commonest class": number(percent(result.support.max(), result.support.sum()), 2),
                "Accuracy": number(result.accuracy, 2),
                "Accuracy of stage 1/2": pair(stages[0], stages[1], 2) if stages[0] else "",
                "The paper": published(report, name),
                "Mean/lowest Se": pair(result.mean_sensitivity, result.sensitivity.min()),
                "Seconds": number(run.seconds, 0),
                "Stored numbers": f"{extras['numbers']:,}",
            }
        )
    return rows


def ladder(name: str, load: Load) -> Rows:
    rows = []
    for change, row in titled(load(f"ladder-{name}"), f"{name}: {LADDER}").iterrows():
        varies = row["lowest"] < row["highest"]
        rows.append(
            {
                "Path": PATHS[row["path"]] + (", **LEAK**" if row["leak"] else ""),
                "Step": row_name(change),
                "Mean F1, validation": optional(row[CHOSEN_BY], 1),
                "Accuracy": number(row["test"], 2),
                "Range of seeds": f"{row['lowest']:.2f} to {row['highest']:.2f}" if varies else "",
                "Mean F1": optional(row["mean F1"], 1),
                **{f"{c} F1": optional(row.get(f"{c} F1"), 1) for c in "NSVF"},
                WITHOUT_MANY_S: optional(row.get(WITHOUT_MANY_S), 1),
            }
        )
    return rows


def open_choices(name: str, load: Load) -> Rows:
    table = titled(load(f"ladder-{name}"), f"{name}: {CHOICES}")
    return [
        {"Choice": row_name(label), "Mean F1, validation": number(row[CHOSEN_BY])}
        for label, row in table.iterrows()
    ]


def sweep(name: str, load: Load) -> Rows:
    table = titled(load(f"ladder-{name}"), f"{name}: {SWEEP}")
    return [
        {"Code size": label} | {str(code): optional(value) for code, value in row.items()}
        for label, row in table.iterrows()
    ]


def _with_sensitivities(row: pd.Series) -> str:
    rare = [f"{c} {row[f'{c} Se']:.0f}" for c in "SV" if f"{c} Se" in row]
    return number(row["test"], 2) + (f" ({', '.join(rare)})" if rare else "")


def headlines(load: Load) -> Rows:
    rows = []
    for name, study in studies().items():
        report, own = load(f"ladder-{name}"), study.ablation
        table, first = titled(report, f"{name}: {LADDER}"), report.runs[0].confusion
        start = {
            "Commonest class": number(percent(first.support.max(), first.support.sum()), 2),
            # The lower of two readings is the plain accuracy.
            "The paper": optional(table["test"][table["path"] == PUBLISHED].min()),
            "Our rebuild": _with_sensitivities(table.iloc[0]),
        }
        rows += [
            {"System": ", ".join(filter(None, [own.title, step.headline]))}
            | start
            | {"Ours, improved": _with_sensitivities(table.loc[step.change])}
            for step in own.improvements
            if step.headline or step is own.improvements[-1]
        ]
    return rows


def highlights(load: Load) -> Rows:
    """For the README: one system on the same and on new patients, and what does better there."""

    def row(name: str, patients: str, *figures: Any) -> dict[str, str]:
        scores = dict(zip(("Accuracy", "S beats found", "V beats found"), figures, strict=True))
        return {"Classifier": name, "Tested on": f"{patients} patients"} | {
            heading: f"{number(score, 0)}%" for heading, score in scores.items()
        }

    def step(study: str, change: str | None = None) -> list[float]:
        table = titled(load(f"ladder-{study}"), f"{study}: {LADDER}")
        return list((table.loc[change] if change else table.iloc[0])[["test", "S Se", "V Se"]])

    beats = load("ladder-ssae-inter").runs[0].confusion.support
    last = studies()["ssae-inter"].ablation.improvements[-1].change
    best = load("unseen-patients").runs[0].confusion
    return [
        row("A paper's autoencoders, as we rebuilt them", "The same", *step("ssae-intra")),
        row("The same method", "New", *step("ssae-inter")),
        row('Always answering "normal"', "New", percent(beats.max(), beats.sum()), 0, 0),
        row("The autoencoders, with our improvements", "New", *step("ssae-inter", last)),
        row(
            "The method of ecgkit's own classifier",
            "New",
            best.accuracy,
            *best.sensitivity[["S", "V"]],
        ),
    ]


RELEASES = STORED / "releases.json"  # Written by tools/judge_release.py.
WITHOUT = f"without {MANY_S}"
ANSWERS = (0, 1, 5, USUAL, 20, 40)


def _f1(row: Any, digits: int = 0) -> str:
    return bounded(row["F1"], row["F1 low"], row["F1 high"], digits)


def _as_it_is(part: str, start: str, heading: str, digits: int, load: Load) -> Rows:
    return [
        {heading: str(label)} | {column: optional(value, digits) for column, value in row.items()}
        for label, row in titled(load(part), start).iterrows()
    ]


def detectors(start: str, load: Load) -> Rows:
    return _as_it_is("detectors", start, "Recordings", 2, load)


def finders(load: Load) -> Rows:
    return [
        {"Run": f"`{run.name}`"}
        | {s: number(run.confusion.table().loc["yes", s], 2) for s in ("Se", "+P", "specificity")}
        for run in load("finders").runs
    ]


def unseen(load: Load) -> Rows:
    sets = {
        ("The other folds", "Even svdb records, four folds by record"): "Folds by record, best",
        ("DS1 and even svdb (`best`)", "DS2"): "DS2, best: N",
        ("The same", f"DS2 {WITHOUT}"): f"DS2 {WITHOUT}",
        ("DS1 alone (`ds1-only`)", "DS2"): "DS2, ds1-only",
    }
    return [
        {"Trained on": trained, "Scored on": scored}
        | {f"{c} F1": _f1(titled(load("unseen-patients"), title).loc[c], 1) for c in "SV"}
        for (trained, scored), title in sets.items()
    ]


def inside_classify(load: Load) -> Rows:
    rows = _as_it_is("unseen-patients", "DS2, best inside", "On DS2", 1, load)
    return [row | {"false Q": row["false Q"].removesuffix(".0")} for row in rows]


def calibration(load: Load) -> Rows:
    return _as_it_is("unseen-patients", "Calibration", "Beats", 1, load)


def _judged(table: pd.DataFrame) -> Iterator[tuple[dict[str, str], pd.Series]]:
    for name, row in table.iterrows():
        split, _, model = name.partition(": ")
        yield {"Split": split, "Model": model}, row


def f1_rows(table: pd.DataFrame) -> Rows:
    """Each cell has the pooled F1, and the mean over patients."""
    return [
        names
        | {
            f"{database} {c}": pair(row[f"{database} {c}"], row[f"{database} {c} by patient"])
            for database in ("all", "svdb", "DS1")
            for c in "SV"
        }
        | {"Seeds' range, S/V": pair(row["S range"], row["V range"])}
        for names, row in _judged(table)
    ]


def alarm_rows(table: pd.DataFrame) -> Rows:
    kinds = ("normal rhythm", "exercise", "fibrillation", "right note", "false note")
    return [
        names | {kind.capitalize(): optional(row[kind], 1) for kind in kinds}
        for names, row in _judged(table)
    ]


def judged(rows: Callable[[pd.DataFrame], Rows], load: Load) -> Rows:
    """The parts alone are shown once. The releases' recipes are only like a full, real run."""
    report = load("unseen-patients")
    table = titled(report, "Held-out")
    table = table[table.index.str.contains("folds, one lead|best")]
    if report.is_real and report.size == "full":
        table = pd.concat([table, titled(load_report(RELEASES), "Held-out")])
    found = rows(table)
    splits = [row["Split"] for row in found]
    return sorted(found, key=lambda row: splits.index(row["Split"]))


def ablations(load: Load) -> Rows:
    report = load("unseen-patients")
    tested = titled(report, "DS2: N")
    return [
        {
            "Run": f"`{name}`",
            **{f"{v} folds": pair(row[f"{v} S"], row[f"{v} V"]) for v in ("svdb", "DS1")},
            "Change in S": ""
            if name == "small"
            else bounded(row["S change"], row["low"], row["high"], 1),
            "Alarms: exercise/fibrillation": pair(row["exercise"], row["fibrillation"], 0),
            "DS2": pair(*tested.loc[name, ["S F1", "V F1"]]),
            f"S {WITHOUT}": number(tested.loc[name, f"S F1 {WITHOUT}"]),
        }
        for name, row in titled(report, "Ablations").iterrows()
    ]


def answers(load: Load) -> Rows:
    report = load("ten-answers")
    svdb, ds2, others = (titled(report, start) for start in ("Even svdb", "DS2", f"DS2 {WITHOUT}"))
    columns = {
        "svdb S": (svdb, "S"),
        "svdb V": (svdb, "V"),
        "DS2 S": (ds2, "S"),
        f"S {WITHOUT}": (others, "S"),
        "DS2 V": (ds2, "V"),
        "DS2 F": (ds2, "F"),
        "Paced Q": (titled(report, "Paced").T, "Q"),
    }

    def cell(row: Any, label: str, count: int) -> str:
        if count == USUAL and f"{label} low" in row:
            return bounded(row[label], row[f"{label} low"], row[f"{label} high"])
        return number(row[label])

    return [
        {"Answers": str(count)}
        | {title: cell(table.loc[count], c, count) for title, (table, c) in columns.items()}
        for count in ANSWERS
    ]


def other_answers(load: Load) -> Rows:
    rows = _as_it_is("ten-answers", f"After {USUAL}", "Condition", 1, load)
    return [{key.replace(f"{WITHOUT} S", f"S {WITHOUT}"): row[key] for key in row} for row in rows]


def scoreboard(view: str, load: Load, variants: bool = False) -> Rows:
    """One row for each system, or else the rows that this leaves out."""
    board = load(f"scoreboard-{view}")
    s, others, v = board.intervals("S"), board.intervals("S", MANY_S), board.intervals("V")
    rows, main = [], board.main_rows().entries
    for name, row in board.table().iterrows():
        if (name in main) == variants:
            continue
        more_data = " (more data)" * ("more data" in board.entries[name].note)
        cells = {
            "Method": (name if " " in name else f"`{name}`") + more_data,
            "Accuracy": number(row["accuracy"]),
            **{f"{c} Se/+P": pair(row[f"{c} Se"], row[f"{c} +P"]) for c in "SV"},
            "S F1": _f1(s.loc[name]),
            f"S F1 {WITHOUT}": number(others.loc[name, "F1"]),
            "V F1": _f1(v.loc[name]),
        }
        if view == "fair":
            svdb = {f"svdb {c} F1": optional(row.get(f"svdb {c} F1"), 1) for c in "SV"}
            rows.append(cells | svdb | {"Chosen on DS1": board.entries[name].note})
        else:
            sizes = {"Seconds": row["seconds"], "Stored numbers": row["numbers"]}
            rows.append(cells | {title: number(size, 0) for title, size in sizes.items()})
    return rows


REVIEW_PAGES = {
    "engineered": ("rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"),
    "convolutional": ("mowpt-resnet", "cwt-cnn", "recurrence-cnn"),
    "recurrent": ("tf-lstm", "wavelet-blstm"),
}

TABLES: dict[str, Callable[[Load], Rows]] = {
    "highlights": highlights,
    "headlines": headlines,
    **{f"ladder-{name}": partial(ladder, name) for name in studies()},
    **{f"choices-{name}": partial(open_choices, name) for name in studies()},
    **{f"sweep-{name}": partial(sweep, name) for name in ("ssae-intra", "ssae-inter")},
    "ssae": ssae_runs,
    "dae": dae_runs,
    "dbn": dbn_runs,
    "genetic": genetic_runs,
    "genetic-seeds": genetic_seeds,
    "genetic-draws": genetic_draws,
    "genetic-vote": genetic_vote,
    **{f"review-{page}": partial(review_runs, names) for page, names in REVIEW_PAGES.items()},
    "scoreboard-fair": partial(scoreboard, "fair"),
    "scoreboard-paper": partial(scoreboard, "paper"),
    **{f"variants-{view}": partial(scoreboard, view, variants=True) for view in VIEWS},
    "unseen-patients": unseen,
    "judged-f1": partial(judged, f1_rows),
    "judged-alarms": partial(judged, alarm_rows),
    "inside-classify": inside_classify,
    "calibration": calibration,
    "ablations": ablations,
    "detectors": partial(detectors, "Missed plus false"),
    "detectors-left-out": partial(detectors, "The same, each database"),
    "finders": finders,
    "ten-answers": answers,
    "other-answers": other_answers,
}
