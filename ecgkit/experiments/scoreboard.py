"""The scoreboard's results: as a file, and as tables."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgkit._runtime.files import json_kind
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.errors import EcgkitError, refusing_damage, require_choice, require_known_format
from ecgkit.evaluation import Confusion, intervals, paired_intervals, pooled
from ecgkit.evaluation.metrics import summary
from ecgkit.experiments.report import STORED
from ecgkit.experiments.result import Result
from ecgkit.systems.registry import published_figures, system_classes

FORMAT = 2
VIEWS = ("paper", "fair")
# A call of F, Q or noise is "other": a miss, and no false alarm for N, S or V.
SCORED = (*INTER_CLASSES, "other")
EXTERNAL = "svdb"  # The key of an entry's confusion matrices on svdb, one for each seed.
STAMP = ("data", "size", "seed", "version")
BOARD_FILE = json_kind("a scoreboard", ["format", *STAMP, "classes", "methods"], optional=["view"])


@dataclass(frozen=True, eq=False, repr=False)
class Scoreboard:
    """Every system's results on DS2's beats of the classes N, S and V. Print it to read them.

    Attributes
    ----------
    entries
        The `Result` of each row, by its name.
    data, size, seed, version
        The data ("physionet" or "simulated"), the size, the first seed and the version of ecgkit
        that made the results.
    view : {"paper", "fair"}
        In "paper" each system trains as its paper did. In "fair" all train on the same beats.

    Examples
    --------
    >>> from ecgkit.experiments import Scoreboard, load_scoreboard
    >>> board = load_scoreboard(view="fair")
    >>> isinstance(board, Scoreboard), board.table().columns[:2].tolist()
    (True, ['accuracy', 'mean Se'])
    """

    entries: Mapping[str, Result]
    data: str
    size: str
    seed: int
    version: str
    view: str = "paper"

    def __post_init__(self) -> None:
        def beats(entry: Result) -> dict[str, list[int]]:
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
        more = len(next(iter(self.entries.values())).repeats)
        seeds = f"seeds {self.seed} to {self.seed + more}" if more else f"seed {self.seed}"
        view = "equal conditions" if self.view == "fair" else "as the papers trained"
        return f"{self.label}: {view}, size {self.size}, {seeds}, ecgkit {self.version}"

    def results(self, name: str, without: str | None = None) -> dict[str, Confusion]:
        """A method's confusion matrix for each record, but for the record `without`."""
        return self._by_seed(name, without)[0]

    def main_rows(self) -> Scoreboard:
        """One row for each system. Of its variants, only the paper's main one is kept."""
        variants = {
            row
            for kind in system_classes().values()
            if (main := {study.variant for study in kind.ablations.values()})
            for row, variant in kind.scoreboard_rows().items()
            if variant not in main
        }
        kept = {name: entry for name, entry in self.entries.items() if name not in variants}
        return replace(self, entries=kept)

    def _by_seed(self, name: str, without: str | None = None) -> list[dict[str, Confusion]]:
        require_choice("method", name, self.entries)
        entry = self.entries[name]
        if without is not None:
            require_choice("record", without, entry.by_record)
        runs = entry.by_record, *entry.repeats
        return [{record: one for record, one in run.items() if record != without} for run in runs]

    def _means(self, name: str) -> dict[str, float]:
        return dict(pd.DataFrame([summary(pooled(run)) for run in self._by_seed(name)]).mean())

    def table(self) -> pd.DataFrame:
        """Accuracy, each class's Se and +P, the seconds to train and the numbers stored.

        With several seeds, the scores are their means. The view "fair" also has the F1 of S and V
        on svdb, another database.
        """
        rows = {
            name: self._means(name)
            | _external_f1(entry)
            | {"seconds": entry.seconds, "numbers": entry.numbers}
            for name, entry in self.entries.items()
        }
        table, costs = self._framed(rows), ["seconds", "numbers"]
        return table.drop(columns=["other Se", "other +P", *costs]).join(table[costs])

    def intervals(self, label: str, without: str | None = None) -> pd.DataFrame:
        """One class's Se, +P and F1, each with its 95% interval over records and any seeds."""
        require_choice("class", label, INTER_CLASSES)
        return self._framed(
            {name: intervals(self._by_seed(name, without)).loc[label] for name in self.entries}
        )

    def difference(self, first: str, second: str) -> pd.DataFrame:
        """The second method minus the first, with intervals that draw the same records for both."""
        table = paired_intervals(self._by_seed(first), self._by_seed(second))
        return table.drop(index="other").rename_axis(columns=self.label)

    def accuracies(self) -> pd.DataFrame:
        """Published accuracy beside ours, under both protocols. Simulated results stand alone."""
        rows = {}
        for name, entry in self.entries.items():
            experiment, run = entry.paper
            published = published_figures(experiment) if self.is_real else {}
            rows[name] = {
                "published intra": published.get((run, "intra"), np.nan),
                "our intra": entry.intra.accuracy if entry.intra else np.nan,
                "published inter": published.get((run, "inter"), np.nan),
                "our inter": self._means(name)["accuracy"],
            }
        return self._framed(rows, 2)

    def _framed(self, rows: Mapping[str, Any], digits: int = 1) -> pd.DataFrame:
        table = pd.DataFrame.from_dict(dict(rows), orient="index")
        return table.round(digits).rename_axis(columns=self.label)

    def __repr__(self) -> str:
        notes = [f"{name}: {entry.note}" for name, entry in self.entries.items() if entry.note]
        title = f"{self.stamp}\nDS2's N, S and V beats, scores in %"
        return "\n\n".join([title, self.table().to_string(na_rep="-"), "\n".join(notes)]).strip()

    def save(self, path: str | Path, overwrite: bool = False) -> None:
        """Write JSON, a method to a line. Any file but a scoreboard needs `overwrite=True`."""
        keep_stored_real(path, self.is_real)
        BOARD_FILE.write(path, self.to_json(), overwrite)

    def to_json(self) -> str:
        stamp = {name: getattr(self, name) for name in (*STAMP, "view")}
        head = json.dumps({"format": FORMAT, **stamp, "classes": SCORED})
        lines = [
            f"{json.dumps(name)}: {json.dumps(_as_json(entry), allow_nan=False)}"
            for name, entry in self.entries.items()
        ]
        return head[:-1] + ', "methods": {\n' + ",\n".join(lines) + "\n}}\n"


def _external_f1(entry: Result) -> dict[str, float]:
    by_seed = [Confusion(counts, SCORED).f1 for counts in entry.extras.get(EXTERNAL, ())]
    return {f"svdb {c} F1": float(np.mean([f1[c] for f1 in by_seed])) for c in "SV" if by_seed}


def stored_path(view: str) -> Path:
    """The file of this view that ships with ecgkit."""
    require_choice("view", view, VIEWS)
    return STORED / f"scoreboard-{view}.json"


def keep_stored_real(path: str | Path, is_real: bool) -> None:
    """Refuse to put simulated results where the lesson expects real ones."""
    if not is_real and Path(path).resolve() in [stored_path(view).resolve() for view in VIEWS]:
        raise EcgkitError(
            "The data is simulated, and the stored scoreboard holds real results. "
            "Run `ecgkit data` for the real data, or write elsewhere with --out FILE."
        )


def load_scoreboard(path: str | Path | None = None, view: str = "paper") -> Scoreboard:
    """Read a scoreboard: every system's results on the same beats of new patients.

    Parameters
    ----------
    path
        A file that `ecgkit scoreboard` wrote. The default is the one that ships with ecgkit, which
        was measured on the real data.
    view : {"paper", "fair"}
        Which of the shipped ones: each system trained as its paper did, or all trained alike.

    Returns
    -------
    Scoreboard
        The results. `table`, `intervals` and `difference` tabulate them.

    Examples
    --------
    >>> from ecgkit.experiments import load_scoreboard
    >>> list(load_scoreboard().entries)[:2]
    ['always N', 'ssae-mlp']
    """
    source = stored_path(view) if path is None else Path(path)
    cure = "Rebuild it with `ecgkit scoreboard`."
    with refusing_damage(f"{source} is missing, damaged or no scoreboard. {cure}"):
        stored = json.loads(source.read_text(encoding="utf-8"))
        require_known_format(source, stored["format"], FORMAT)
        entries = {name: _from_json(name, one, stored) for name, one in stored["methods"].items()}
        stamp = {key: stored[key] for key in STAMP}
        return Scoreboard(entries, **stamp, view=stored.get("view", "paper"))


def _as_json(entry: Result) -> dict[str, Any]:
    def counts(run: Mapping[str, Confusion]) -> dict[str, Any]:
        return {record: one.counts.tolist() for record, one in run.items()}

    intra = entry.intra
    return {
        "paper": entry.paper,
        "note": entry.note,
        "seconds": entry.seconds,
        "numbers": entry.numbers,
        "intra": intra and {"classes": intra.classes, "confusion": intra.counts.tolist()},
        "by_record": counts(entry.by_record),
        "repeats": list(map(counts, entry.repeats)),
        **{key: entry.extras[key] for key in [EXTERNAL] if key in entry.extras},
    }


def _from_json(name: str, stored: Mapping[str, Any], board: Mapping[str, Any]) -> Result:
    def matrices(run: Mapping[str, Any]) -> dict[str, Confusion]:
        return {record: Confusion(counts, SCORED) for record, counts in run.items()}

    intra, (experiment, run) = stored["intra"], stored["paper"]
    outside = [Confusion(counts, SCORED).counts.tolist() for counts in stored.get(EXTERNAL, ())]
    return Result.of(
        name,
        "inter",
        matrices(stored["by_record"]),
        data=board["data"],
        seed=board["seed"],
        intra=intra and Confusion(intra["confusion"], intra["classes"]),
        seconds=None if stored["seconds"] is None else float(stored["seconds"]),
        numbers=int(stored["numbers"]),
        paper=(str(experiment), str(run)),
        notes=(str(stored["note"]),) if stored["note"] else (),
        repeats=tuple(map(matrices, stored.get("repeats", ()))),
        extras={EXTERNAL: outside} if outside else {},
    )
