"""The results of an experiment: as tables to read, and as a JSON file."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ecgkit import __version__
from ecgkit.data.source import SIMULATED_NOTICE, source_name
from ecgkit.evaluation import Confusion, compare, published_accuracy
from ecgkit.files import write_text

FORMAT = 1
PROTOCOL_TITLES = {
    "intra": "Intra-patient: the same people in training and test",
    "inter": "Inter-patient: tested on people unseen in training",
}


@dataclass(frozen=True)
class Run:
    """One model under one protocol. `extras` are further JSON keys; numbers show in the table."""

    name: str
    protocol: str
    confusion: Confusion
    seconds: float
    extras: Mapping[str, Any] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "protocol": self.protocol,
            "classes": list(self.confusion.classes),
            "confusion": self.confusion.counts.tolist(),
            "seconds": round(self.seconds, 2),
            **self.extras,
        }


@dataclass(frozen=True, repr=False)
class Report:
    """All runs of an experiment, with further titled tables and a note to read them by."""

    experiment: str
    size: str
    seed: int
    runs: list[Run]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    note: str = ""
    data: str = field(default_factory=source_name)

    def table(self, protocol: str) -> pd.DataFrame:
        """The runs of one protocol, under always-N and beside the published accuracy."""
        runs = [run for run in self.runs if run.protocol == protocol]
        published = published_accuracy(self.experiment, protocol) if self.is_real else {}
        table = compare({run.name: run.confusion for run in runs}, published)
        extras = pd.DataFrame([run.extras for run in runs], index=[run.name for run in runs])
        return table.join(extras.select_dtypes("number").round(2))

    @property
    def is_real(self) -> bool:
        return self.data == "physionet"

    def save(self, path: str | Path) -> None:
        """Write the report as JSON."""
        stored = {
            "format": FORMAT,
            "experiment": self.experiment,
            "data": self.data,
            "size": self.size,
            "seed": self.seed,
            "version": __version__,
            "runs": [run.as_dict() for run in self.runs],
            "tables": {
                title: json.loads(table.to_json(orient="split"))
                for title, table in self.tables.items()
            },
        }
        write_text(path, json.dumps(stored, indent=1, allow_nan=False) + "\n")

    def __repr__(self) -> str:
        protocols = dict.fromkeys(run.protocol for run in self.runs)
        tables = {PROTOCOL_TITLES[name]: self.table(name) for name in protocols} | {**self.tables}
        parts = [
            f"{self.experiment}: size {self.size}, seed {self.seed}, {self.data} data, scores in %",
            "" if self.is_real else SIMULATED_NOTICE,
            *(f"{title}\n{table.to_string(na_rep='-')}" for title, table in tables.items()),
            self.note,
        ]
        return "\n\n".join(filter(None, parts))
