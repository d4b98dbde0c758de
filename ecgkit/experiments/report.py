"""The results of an experiment: as tables to read, and as a JSON file."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgkit import __version__
from ecgkit._runtime.files import json_kind
from ecgkit.data.source import SIMULATED_NOTICE, source_name
from ecgkit.errors import refusing_damage, require_known_format
from ecgkit.evaluation import Confusion, compare
from ecgkit.experiments.result import POOLED, Result
from ecgkit.systems import published_accuracy

FORMAT = 1
STORED = Path(__file__).with_name("stored")
RESULTS_FILE = json_kind(
    "an experiment's results",
    ["format", "experiment", "data", "size", "seed", "runs"],
    optional=["version", "tables"],
)
_ROW = re.compile(r"\[[^][{}]*\]")  # A list of plain values, which gets one line.
PROTOCOL_TITLES = {
    "intra": "Intra-patient: the same people in training and test",
    "inter": "Inter-patient: tested on people unseen in training",
}


@dataclass(frozen=True, repr=False)
class Report:
    """All runs of an experiment, with further titled tables and a note to read them by.

    Attributes
    ----------
    summarize : makes the table of one protocol's runs, where the usual one does not suit.
    show : picks the tables to print, where that is not all of them.
    notice : a warning that stands above the tables.
    """

    experiment: str
    size: str
    seed: int
    runs: list[Result]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    note: str = ""
    data: str = field(default_factory=source_name)
    _: KW_ONLY
    summarize: "Callable[[Report, str], pd.DataFrame] | None" = None
    show: "Callable[[Report], Mapping[str, pd.DataFrame]] | None" = None
    notice: str = ""

    def table(self, protocol: str) -> pd.DataFrame:
        """The scores of one protocol's runs."""
        return (self.summarize or Report.usual_table)(self, protocol)

    def usual_table(self, protocol: str) -> pd.DataFrame:
        """The runs of one protocol, under always-N and beside the published accuracy."""
        runs = [run for run in self.runs if run.protocol == protocol]
        published = published_accuracy(self.experiment, protocol) if self.is_real else {}
        table = compare({run.name: run.confusion for run in runs}, published)
        extras = pd.DataFrame([run.extras for run in runs], index=[run.name for run in runs])
        return table.join(extras.select_dtypes("number").round(2))

    @property
    def is_real(self) -> bool:
        return self.data == "physionet"

    def save(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the report as JSON. Any file but an earlier report needs `overwrite=True`."""
        RESULTS_FILE.write(path, self.to_json(), overwrite)

    def to_json(self) -> str:
        stored = {
            "format": FORMAT,
            "experiment": self.experiment,
            "data": self.data,
            "size": self.size,
            "seed": self.seed,
            "version": __version__,
            "runs": list(map(_as_json, self.runs)),
            "tables": {
                title: json.loads(table.to_json(orient="split"))
                for title, table in self.tables.items()
            },
        }
        text = json.dumps(stored, indent=1, allow_nan=False)
        return _ROW.sub(lambda row: re.sub(r"\n *", "", row[0]), text) + "\n"

    def shown(self) -> dict[str, pd.DataFrame]:
        """The tables that it prints."""
        if self.show:
            return dict(self.show(self))
        protocols = dict.fromkeys(run.protocol for run in self.runs)
        return {PROTOCOL_TITLES[name]: self.table(name) for name in protocols} | {**self.tables}

    def __repr__(self) -> str:
        parts = [
            f"{self.experiment}: size {self.size}, seed {self.seed}, {self.data} data, scores in %",
            self.notice,
            "" if self.is_real else SIMULATED_NOTICE,
            *(f"{title}\n{table.to_string(na_rep='-')}" for title, table in self.shown().items()),
            self.note,
        ]
        return "\n\n".join(filter(None, parts))


def load_report(path: str | Path) -> Report:
    """What `Report.save` wrote, without the note."""
    cure = "Write it again with `ecgkit reproduce`."
    with refusing_damage(f"{path} is missing, damaged or no report. {cure}"):
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        require_known_format(path, stored["format"], FORMAT)
        runs = [_from_json(stored, **run) for run in stored["runs"]]
        tables = {title: pd.DataFrame(**one) for title, one in stored.get("tables", {}).items()}
        stamp = {key: stored[key] for key in ("experiment", "size", "seed", "data")}
        return Report(runs=runs, tables=tables, **stamp)


def _as_json(run: Result) -> dict[str, Any]:
    """`extras` become further keys."""
    stored = {
        "name": run.name,
        "protocol": run.protocol,
        "classes": list(run.confusion.classes),
        "confusion": run.confusion.counts.tolist(),
        "seconds": round(run.seconds or 0, 2),
        **run.extras,
    }
    if run.system:
        stored |= {"system": run.system, "knobs": dict(run.knobs)}
    if POOLED not in run.by_record:  # Row after row, so that a record takes one line.
        stored["by_record"] = {r: one.counts.ravel().tolist() for r, one in run.by_record.items()}
    return stored


def _from_json(
    report: Mapping[str, Any],
    /,
    name: str,
    protocol: str,
    classes: Any,
    confusion: Any,
    **more: Any,
) -> Result:
    by_record = {
        record: Confusion(np.reshape(counts, (len(classes), -1)), classes)
        for record, counts in more.pop("by_record", {POOLED: confusion}).items()
    }
    known = {key: more.pop(key) for key in ("seconds", "system", "knobs") if key in more}
    stamp = {"data": report["data"], "seed": report["seed"], "leak": more.get("leak") is True}
    return Result.of(name, protocol, by_record, extras=more, **known, **stamp)
