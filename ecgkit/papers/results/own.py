"""The tables of the course's own systems, and of the scoreboard."""

from typing import Any

from ecgkit.papers.results.cells import Load, Rows, bounded, number, optional, pair, titled
from ecgkit.papers.ten_answers import USUAL
from ecgkit.papers.unseen_patients.model import MANY_S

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
        ("DS1 and even svdb (`best`, shipped)", "DS2"): "DS2, best: N",
        ("The same", f"DS2 {WITHOUT}"): f"DS2 {WITHOUT}",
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


def ablations(load: Load) -> Rows:
    report = load("unseen-patients")
    tested = titled(report, "DS2: N")
    return [
        {
            "Run": f"`{name}`",
            **{f"{v} folds": pair(row[f"{v} S"], row[f"{v} V"]) for v in ("svdb", "DS1")},
            "Change in S": ""
            if name == "best"
            else bounded(row["S change"], row["low"], row["high"], 1),
            "DS2": pair(*tested.loc[name, ["S F1", "V F1"]]),
            f"S {WITHOUT}": number(tested.loc[name, f"S F1 {WITHOUT}"]),
        }
        for name, row in titled(report, "Folds by record: F1").iterrows()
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
    return _as_it_is("ten-answers", f"After {USUAL}", "Condition", 1, load)


def scoreboard(view: str, load: Load) -> Rows:
    board = load(f"scoreboard-{view}")
    s, others, v = board.intervals("S"), board.intervals("S", MANY_S), board.intervals("V")
    rows = []
    for name, row in board.table().iterrows():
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
            rows.append(cells | {"Chosen on DS1": board.entries[name].note})
        else:
            rows.append(
                cells | {key.title(): number(row[key], 0) for key in ("seconds", "numbers")}
            )
    return rows
