"""The scoreboard's results: as a file, and as tables."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.evaluation import Confusion, intervals, paired_intervals, pooled
from ecgkit.evaluation.metrics import summary
from ecgkit.evaluation.published import PUBLISHED_ACCURACY
from ecgkit.files import write_text

FORMAT = 1
STORED = Path(__file__).with_name("results.json")
# A call of F, Q or noise is "other": a miss, and no false alarm for N, S or V.
SCORED = (*INTER_CLASSES, "other")


@dataclass(frozen=True, eq=False, repr=False)
class Entry:
    """One method.

    Attributes
    ----------
    by_record : its answers on each record of DS2, over `SCORED`.
    intra : its answers on its own intra-patient task, if it has one.
    seconds, numbers : the time to train for DS2, if known, and how many numbers the model stores.
    paper : the experiment and run under which `PUBLISHED_ACCURACY` may list it.
    """

    by_record: Mapping[str, Confusion]
    intra: Confusion | None
    seconds: float | None
    numbers: int
    paper: tuple[str, str]
    note: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Scoreboard:
    """Every method on the same beats, with the data, size, seed and version that made it."""

    entries: Mapping[str, Entry]
    data: str
    size: str
    seed: int
    version: str

    def __post_init__(self) -> None:
        def beats(entry: Entry) -> dict[str, list[int]]:
            return {record: one.support.tolist() for record, one in entry.by_record.items()}

        first, *others = self.entries
        for name in others:
            if beats(self.entries[name]) != beats(self.entries[first]):
                raise EcgkitError(
                    f"{name} was scored on other beats than {first}. Score all of DS2's N, S and V."
                )

    @property
    def is_real(self) -> bool:
        return self.data == "physionet"

    @property
    def label(self) -> str:
        """What these results are, whatever data this process is using."""
        return "STORED, real data" if self.is_real else "STORED, SIMULATED"

    @property
    def stamp(self) -> str:
        return f"{self.label}: size {self.size}, seed {self.seed}, ecgkit {self.version}"

    def results(self, name: str, without: str | None = None) -> dict[str, Confusion]:
        """A method's confusion matrix for each record, but for the record `without`."""
        require_choice("method", name, self.entries)
        by_record = self.entries[name].by_record
        if without is not None:
            require_choice("record", without, by_record)
        return {record: one for record, one in by_record.items() if record != without}

    def table(self) -> pd.DataFrame:
        """Accuracy, each class's Se and +P, the seconds to train and the numbers stored."""
        rows = {
            name: summary(pooled(entry.by_record))
            | {"seconds": entry.seconds, "numbers": entry.numbers}
            for name, entry in self.entries.items()
        }
        return self._framed(rows).drop(columns=["other Se", "other +P"])

    def intervals(self, label: str, without: str | None = None) -> pd.DataFrame:
        """One class's Se, +P and F1, each with its 95% interval from resampling the records."""
        require_choice("class", label, INTER_CLASSES)
        return self._framed(
            {name: intervals(self.results(name, without)).loc[label] for name in self.entries}
        )

    def difference(self, first: str, second: str) -> pd.DataFrame:
        """The second method minus the first, with intervals that draw the same records for both."""
        table = paired_intervals(self.results(first), self.results(second))
        return table.drop(index="other").rename_axis(columns=self.label)

    def accuracies(self) -> pd.DataFrame:
        """Published accuracy beside ours, under both protocols. Simulated results stand alone."""
        rows = {}
        for name, entry in self.entries.items():
            experiment, run = entry.paper
            published = PUBLISHED_ACCURACY.get(experiment, {}) if self.is_real else {}
            rows[name] = {
                "published intra": published.get((run, "intra"), np.nan),
                "our intra": entry.intra.accuracy if entry.intra else np.nan,
                "published inter": published.get((run, "inter"), np.nan),
                "our inter": pooled(entry.by_record).accuracy,
            }
        return self._framed(rows, 2)

    def _framed(self, rows: Mapping[str, Any], digits: int = 1) -> pd.DataFrame:
        table = pd.DataFrame.from_dict(dict(rows), orient="index")
        return table.round(digits).rename_axis(columns=self.label)

    def __repr__(self) -> str:
        notes = [f"{name}: {entry.note}" for name, entry in self.entries.items() if entry.note]
        title = f"{self.stamp}\nDS2's N, S and V beats, scores in %"
        return "\n\n".join([title, self.table().to_string(na_rep="-"), "\n".join(notes)]).strip()

    def save(self, path: str | Path) -> None:
        """Write JSON, a method to a line."""
        require_replaceable(path, self.is_real)
        stamp = {name: getattr(self, name) for name in ("data", "size", "seed", "version")}
        head = json.dumps({"format": FORMAT, **stamp, "classes": SCORED})
        lines = [
            f"{json.dumps(name)}: {json.dumps(_as_json(entry), allow_nan=False)}"
            for name, entry in self.entries.items()
        ]
        write_text(path, head[:-1] + ', "methods": {\n' + ",\n".join(lines) + "\n}}\n")


def require_replaceable(path: str | Path, is_real: bool) -> None:
    """Refuse to put simulated results where the lesson expects real ones."""
    if not is_real and Path(path).resolve() == STORED.resolve():
        raise EcgkitError(
            "The data is simulated, and the stored scoreboard holds real results. "
            "Run `ecgkit data` for the real data, or write elsewhere with --out FILE."
        )


def load_scoreboard(path: str | Path | None = None) -> Scoreboard:
    """Read a results file, or without a path the one that ships with ecgkit."""
    source = STORED if path is None else Path(path)
    try:
        stored = json.loads(source.read_text(encoding="utf-8"))
        is_newer = stored["format"] > FORMAT
        if not is_newer:
            entries = {name: _from_json(one) for name, one in stored["methods"].items()}
            return Scoreboard(
                entries, *(stored[key] for key in ("data", "size", "seed", "version"))
            )
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise EcgkitError(
            f"{source} is missing, damaged or no scoreboard. Rebuild it with `ecgkit scoreboard`."
        ) from error
    raise EcgkitError(f"{source} was written by a newer ecgkit. Upgrade to open it.")


def _as_json(entry: Entry) -> dict[str, Any]:
    intra = entry.intra
    return {
        "paper": entry.paper,
        "note": entry.note,
        "seconds": entry.seconds,
        "numbers": entry.numbers,
        "intra": intra and {"classes": intra.classes, "confusion": intra.counts.tolist()},
        "by_record": {record: one.counts.tolist() for record, one in entry.by_record.items()},
    }


def _from_json(stored: Mapping[str, Any]) -> Entry:
    intra, (experiment, run) = stored["intra"], stored["paper"]
    return Entry(
        {record: Confusion(counts, SCORED) for record, counts in stored["by_record"].items()},
        intra and Confusion(intra["confusion"], intra["classes"]),
        None if stored["seconds"] is None else float(stored["seconds"]),
        int(stored["numbers"]),
        (str(experiment), str(run)),
        str(stored["note"]),
    )
