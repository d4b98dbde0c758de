"""The record of every exam, kept beside the notebook so that a new kernel does not forget."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.files import write_text

FORMAT = 1


def read_log(path: Path) -> list[dict[str, Any]]:
    """The exams so far, oldest first."""
    if not path.exists():
        return []
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        if stored["format"] <= FORMAT:
            return [
                {**one, "data": str(one["data"]), "mean_f1": float(one["mean_f1"])}
                for one in stored["exams"]
            ]
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise EcgkitError(
            f"{path} is damaged, or no exam log. Rename it to start a new count, and say so in "
            "your report."
        ) from error
    raise EcgkitError(f"{path} was written by a newer ecgkit. Upgrade to go on with it.")


def add_exam(path: Path, mean_f1: float) -> list[float]:
    """Note one more exam, and return the score of each on the present kind of data."""
    now = datetime.now(UTC).isoformat(timespec="seconds")
    exams = [*read_log(path), {"time": now, "data": source_name(), "mean_f1": round(mean_f1, 2)}]
    write_text(path, json.dumps({"format": FORMAT, "exams": exams}, indent=1) + "\n")
    return [one["mean_f1"] for one in exams if one["data"] == source_name()]
