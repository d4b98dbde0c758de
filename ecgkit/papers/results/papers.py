"""The tables of the published systems."""

from ecgkit.evaluation.metrics import percent
from ecgkit.papers import dae, ladders
from ecgkit.papers.dbn.pipeline import RUNS
from ecgkit.papers.ladders.climbing import FAITHFUL, IMPROVED, PUBLISHED, REASON
from ecgkit.papers.report import Report
from ecgkit.papers.results.cells import (
    Load,
    Rows,
    number,
    optional,
    pair,
    published,
    run_of,
    se_and_pp,
    titled,
)
from ecgkit.papers.ssae import STRATEGIES

PROTOCOLS = {"Intra": "intra", "Inter": "inter"}
PATHS = {FAITHFUL: "", IMPROVED: "Improved", REASON: "Reason", PUBLISHED: ""}


def _always_n(report: Report, name: str) -> dict[str, str]:
    return {"Run": "always N"} | {
        title: number(run_of(report, name, protocol).confusion.baseline().accuracy, 2)
        for title, protocol in PROTOCOLS.items()
    }


def ssae_runs(load: Load) -> Rows:
    report, rows = load("ssae"), []
    for name in (strategy + end for strategy in STRATEGIES for end in ("", "-smote")):
        row = {"Run": f"`{name}`"}
        for title, protocol in PROTOCOLS.items():
            row[title] = number(run_of(report, name, protocol).confusion.accuracy, 2)
            row[f"Published, {protocol}"] = published(report, name, protocol)
        rows.append(
            row | {"Intra Se/+P: S, V, F": se_and_pp(run_of(report, name).confusion, "SVF")}
        )
    return [dict.fromkeys(rows[0], "") | _always_n(report, "mlp"), *rows]


def dae_runs(load: Load) -> Rows:
    report = load("dae")
    runs = [run_of(report, name) for name in (*dae.MODELS, "augmented")]
    return [{"Run": "always N", "Accuracy": number(runs[0].confusion.baseline().accuracy, 2)}] + [
        {
            "Run": f"`{run.name}`",
            "Accuracy": number(run.confusion.accuracy, 2),
            "Published": published(report, run.name),
            "Noisy/clean beats": pair(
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
    for name in RUNS:
        row = {"Run": f"`{name}`"}
        for title, protocol in PROTOCOLS.items():
            row[title] = number(run_of(report, name, protocol).confusion.accuracy, 2)
            if len(seeds := titled(report, f"Accuracy by seed, {protocol}")):
                row[title] += " ({:.2f} ± {:.2f})".format(*seeds.loc[name, ["mean", "std"]])
            row[f"Published, {protocol}"] = published(report, name, protocol)
        rows.append(row)
    return [dict.fromkeys(rows[0], "") | _always_n(report, RUNS[0]), *rows]


def genetic_runs(load: Load) -> Rows:
    report = load("genetic")
    results = {run.name: run.confusion for run in report.runs}
    return [
        {
            "Run": f"`{name}`" if name in results else name,
            "Accuracy": number(result.accuracy, 2),
            "Published": published(report, name),
            "Mean Se": number(result.mean_sensitivity),
            "One-against-rest": number(result.one_against_rest_accuracy, 2),
        }
        for name, result in {"always N": results["dgec"].baseline(), **results}.items()
    ]


def genetic_draws(load: Load) -> Rows:
    report = load("genetic")
    return [
        {"Draw and folds": label}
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
                "Classes": " ".join(result.classes),
                "Tested": f"{result.support.sum():,}",
                "Commonest class": number(percent(result.support.max(), result.support.sum()), 2),
                "Accuracy": number(result.accuracy, 2),
                "Its two stages": pair(stages[0], stages[1], 2) if stages[0] else "",
                "Published": published(report, name),
                "Mean/lowest Se": pair(result.mean_sensitivity, result.sensitivity.min()),
                "Seconds": number(run.seconds, 0),
                "Numbers": f"{extras['numbers']:,}",
            }
        )
    return rows


def _signed(gain: float) -> str:
    return optional(gain) if not gain > 0 else f"+{gain:.2f}"


def ladder(name: str, load: Load) -> Rows:
    rows = []
    for change, row in titled(load(f"ladder-{name}"), f"{name}: {ladders.LADDER}").iterrows():
        varies = row["lowest"] < row["highest"]
        rows.append(
            {
                "Path": PATHS[row["path"]] + (", **LEAK**" if row["leak"] else ""),
                "Step": change,
                "Validation": optional(row["validation"]),
                "Test": number(row["test"], 2),
                "Seeds": "{:.2f} to {:.2f}".format(*row[["lowest", "highest"]]) if varies else "",
                "Gain": _signed(row["gain"]),
                **{score: optional(row.get(score), 1) for score in ("mean Se", "S Se", "S F1")},
            }
        )
    return rows


def open_choices(name: str, load: Load) -> Rows:
    table = titled(load(f"ladder-{name}"), f"{name}: {ladders.CHOICES}")
    return [
        {"Choice": label, "Validation": number(row["validation"], 2)}
        for label, row in table.iterrows()
    ]


def sweep(name: str, load: Load) -> Rows:
    table = titled(load(f"ladder-{name}"), f"{name}: {ladders.SWEEP}")
    return [
        {"Code size": label} | {str(code): optional(value) for code, value in row.items()}
        for label, row in table.iterrows()
    ]


def headlines(load: Load) -> Rows:
    rows = []
    for name in ladders.STUDIES:
        study, report = ladders.study(name), load(f"ladder-{name}")
        table, first = titled(report, f"{name}: {ladders.LADDER}"), report.runs[0].confusion
        by_path = table.groupby("path")["test"]
        paper = table["test"][table["path"] == PUBLISHED]
        rows.append(
            {
                "System": study.title,
                "Commonest class": number(percent(first.support.max(), first.support.sum()), 2),
                # The lower of two readings is the plain accuracy.
                "Published": optional(paper.min()),
                "Ours, as published": number(by_path.last()[FAITHFUL], 2),
                "Ours, improved": number(by_path.last()[IMPROVED], 2),
            }
        )
    return rows
