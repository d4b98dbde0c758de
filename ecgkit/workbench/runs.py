"""The table of runs: a folder with a stored run in each file, so it outlives the kernel."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import astuple, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ecgkit import settings
from ecgkit._runtime import files
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import pooled
from ecgkit.experiments import Result
from ecgkit.pipelines.registry import require_name
from ecgkit.workbench.settings import SECOND_NAMES, Settings, changed, settings_of
from ecgkit.workbench.stored import from_json, read_small, to_json

CURE = "Set ECGKIT_RUNS to a writable folder."
SCORES = ("mean F1", "S F1", "V F1", "accuracy")
COLUMNS = ("name", "pinned", *SCORES, "seeds", "protocol", "data", "sweep", "settings", "added")


class Row(NamedTuple):
    run: Result
    pinned: bool
    sweep: str
    added: str


class RunTable:
    """The table of runs: a folder with a stored run in each file, so it outlives the kernel.

    The screen and every sweep add to the one in the default folder. After `table()`, the attribute
    `unreadable` says why each file that is not shown could not be read.

    Parameters
    ----------
    folder
        Where the runs are kept. The default is `ECGKIT_RUNS`, or else a folder among the user's
        data.

    Examples
    --------
    >>> from ecgkit.workbench import RunTable, Settings, Workbench
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> runs = RunTable("my-runs")
    >>> key = runs.add(Workbench().run(settings, name="linear"))
    >>> runs.table().loc[key, "name"]
    'linear'
    """

    def __init__(self, folder: str | Path | None = None) -> None:
        self.folder = settings.runs_folder() if folder is None else Path(folder)
        self.unreadable: dict[str, str] = {}
        self._read: dict[str, tuple[Any, Row, dict[str, Any]]] = {}

    def add(self, run: Result, sweep: str = "") -> str:
        """Keep a run, and return its key. One that is there already keeps its name and its pin."""
        key = self.key_of(run)
        if not self._path(key).exists():
            self._write(key, Row(run, False, sweep, f"{datetime.now():%Y-%m-%d %H:%M:%S}"))
        return key

    def key_of(self, run: Result) -> str:
        """The key that the run has, or would have, in the table."""
        counts = [pooled(seed).counts.tolist() for seed in (run.by_record, *run.repeats)]
        own = settings_of(run)
        # Without a system, the key is the one that the run had before there were systems.
        about = [run.data, astuple(own)[: None if own.system else len(SECOND_NAMES)], counts]
        return hashlib.sha256(json.dumps(about).encode()).hexdigest()[:12]

    def was_deleted(self, run: Result) -> bool:
        """Whether the run was deleted, and has not been added again."""
        path = self._path(self.key_of(run))
        return not path.exists() and (self.folder / "deleted" / path.name).exists()

    def __getitem__(self, key: str) -> Result:
        return self._row(key).run

    def rename(self, key: str, name: str) -> None:
        require_name(name)
        row = self._row(key)
        self._write(key, row._replace(run=replace(row.run, name=name)))

    def pin(self, key: str, pinned: bool = True) -> None:
        """A pinned run stands first, and cannot be deleted."""
        self._write(key, self._row(key)._replace(pinned=pinned))

    def delete(self, key: str) -> None:
        """Move a run's file to the folder `deleted`, from where you can take it back."""
        if (row := self._row(key)).pinned:
            raise EcgkitError(f"“{row.run.name}” is pinned. Unpin it first.")
        files.require_folder(self.folder / "deleted", CURE)
        with suppress(FileNotFoundError):  # Another kernel was quicker.
            os.replace(self._path(key), self.folder / "deleted" / self._path(key).name)

    def table(self) -> pd.DataFrame:
        """A row for each run: pinned ones, then the newest. Scores are means over its seeds."""
        rows, self.unreadable = {}, {}
        for key in (path.stem for path in self.folder.glob("*.json")):
            try:
                self._row(key)
                rows[key] = self._read[key][2]
            except EcgkitError as error:
                self.unreadable[key] = str(error)
        self._read = {key: self._read[key] for key in rows}
        table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=COLUMNS)
        return table.sort_values(["pinned", "added"], ascending=False)

    def _path(self, key: str) -> Path:
        return self.folder / f"{Path(key).name}.json"

    def _row(self, key: str) -> Row:
        try:
            status = self._path(key).stat()
        except OSError:
            raise EcgkitError(f"There is no run {key!r}. Choose a key of `table()`.") from None
        stamp = status.st_ino, status.st_mtime_ns
        if self._read.get(key, (None,))[0] != stamp:
            content = read_small(self._path(key), "a workbench run")
            run, more = from_json(content, self._path(key).name), json.loads(content)
            sweep, added = (str(more.get(name, "")) for name in ("sweep", "added"))
            row = Row(run, more.get("pinned") is True, sweep, added)
            self._read[key] = stamp, row, _cells(row)
        return self._read[key][1]

    def _write(self, key: str, row: Row) -> None:
        files.require_folder(self.folder, CURE)
        about = {"pinned": row.pinned, "sweep": row.sweep, "added": row.added}
        files.write_text(self._path(key), to_json(row.run, **about))
        self._read.pop(key, None)


def spelled(value: Any) -> str:
    """A setting's value, short."""
    if isinstance(value, tuple):
        return "+".join(map(spelled, value))
    return f"{value:g}" if isinstance(value, float) else Path(str(value)).name


def _cells(row: Row) -> dict[str, Any]:
    run, own = row.run, row.run.settings
    seeds = [pooled(seed) for seed in (run.by_record, *run.repeats)]
    f1 = pd.DataFrame([seed.f1[seed.support > 0] for seed in seeds]).mean()
    accuracy = sum(seed.accuracy for seed in seeds) / len(seeds)
    scores = f1.mean(), f1.get("S"), f1.get("V"), accuracy
    start = Settings(system=own.system) if own.system else Settings()
    shown = [n for n in changed(start, own) if n not in ("features", "model", "protocol", "seeds")]
    odd = [f"{name} {spelled(own.values().get(name, ''))}" for name in shown]
    return {
        "name": run.name,
        **{name: s if s is None else round(s, 1) for name, s in zip(SCORES, scores, strict=True)},
        "seeds": len(seeds),
        "protocol": own.protocol,
        "data": "SIMULATED" if run.data == "simulated" else run.data,
        "settings": ", ".join([own.system or f"{own.model} on {spelled(own.features)}", *odd]),
        **{name: getattr(row, name) for name in ("pinned", "sweep", "added")},
    }
