"""The record of every exam, kept beside the notebook so that a new kernel does not forget."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit._runtime.files import is_read_only, require_writable, write_text
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError, refusing_damage, require_known_format
from ecgkit.evaluation import Confusion

FORMAT = 2  # Format 1 names no test set: all its exams are on DS2.


def read_log(path: Path) -> list[dict[str, Any]]:
    """The exams so far, oldest first."""
    if not (path.exists() and path.stat().st_size):
        return []
    cure = "Rename it to start a new count, and say so in your report."
    with refusing_damage(f"{path} is damaged, or no exam log. {cure}"):
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        require_known_format(path, stored["format"], FORMAT)
        for one in stored["exams"]:
            matrices_of(one)  # So that damaged ones are reported here.
        return [
            {**one, "data": str(one["data"]), "mean_f1": float(one["mean_f1"])}
            for one in stored["exams"]
        ]


def matrices_of(exam: Mapping[str, Any]) -> dict[str, Confusion]:
    """An exam's confusion matrix for each record. An older log holds none."""
    shape = len(INTER_CLASSES), len(INTER_CLASSES)
    return {
        name: Confusion(np.array(counts, dtype=int).reshape(shape), INTER_CLASSES)
        for name, counts in exam.get("by_record", {}).items()
    }


def add_exam(path: Path, mean_f1: float, by_record: Mapping[str, Confusion], test_set: str) -> None:
    """Note one more exam."""
    now = datetime.now(UTC).isoformat(timespec="seconds")
    counts = {name: result.counts.tolist() for name, result in by_record.items()}
    new = {"time": now, "data": source_name(), "mean_f1": round(mean_f1, 2), "by_record": counts}
    new["test_set"] = test_set
    text = json.dumps({"format": FORMAT, "exams": [*read_log(path), new]})
    write_text(path, text + "\n")


def require_log(path: Path) -> None:
    """Refuse a file to which no exam could be added."""
    require_writable(path)
    read_log(path)
    if path.exists() and is_read_only(path):
        raise EcgkitError(f"{path} is read-only, so this exam cannot be counted. Make it writable.")
