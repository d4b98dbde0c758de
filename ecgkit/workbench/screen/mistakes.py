"""Where a run fails: its patients by errors, and their beats in the ECG viewer."""

from functools import partial

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ecgkit.beats.aami import beat_classes
from ecgkit.readers.units import MILLIVOLTS
from ecgkit.views.charts import Found
from ecgkit.views.charts.stage import BeatTray
from ecgkit.views.table import TableWidget
from ecgkit.views.viewer import Strip
from ecgkit.workbench import Result
from ecgkit.workbench.wording import shortened

EVERYONE, MISTAKES = "", "all mistakes"


def record_strip(run: Result, name: str) -> Strip:
    """A scored record with its true labels. The beats that the run got wrong are lit."""
    source = run.sources[name]
    recording, peaks, symbols = source.read()
    labels = beat_classes(symbols)
    called, own = np.full(len(peaks), ""), run.records == name
    called[np.searchsorted(peaks, run.samples[own]).clip(max=len(peaks) - 1)] = run.predicted[own]
    return Strip(
        {recording.lead: source.lead().signal if source.noise else recording.signal},
        recording.fs,
        title=f"Record {shortened(name, 13)}, lead {recording.lead}",
        peaks=peaks,
        labels=labels,
        texts=np.where(called == "", "not scored", np.char.add("called ", called)),
        lit=(called != "") & (called != labels),
        unit="mV" if recording.unit in MILLIVOLTS else "",
        simulated=run.data == "simulated",
    )


class Mistakes(widgets.HBox):
    """A click on a row of `table` puts that patient's mistakes in `tray`."""

    def __init__(self) -> None:
        self._run: Result | None = None
        self.table = TableWidget(title="Patients", longest=9, layout={"flex": "0 0 290px"})
        self.tray = BeatTray(lambda name: record_strip(self.run, name), "Or click a row.")
        self.tray.layout.flex, self.tray.menu.layout.width = "1 1 0", "200px"
        super().__init__([self.table, self.tray])
        self.table.observe(lambda _: self._offer(MISTAKES), "chosen")

    @property
    def run(self) -> Result:
        assert self._run is not None
        return self._run

    def show(self, run: Result) -> None:
        old = self._run
        if old and run.settings == old.settings and np.array_equal(run.predicted, old.predicted):
            return
        self._run, patients = run, run.patients()
        self.tray.forget()
        total = pd.DataFrame([[*patients[["beats", "errors"]].sum(), ""]], [EVERYONE], [*patients])
        table = pd.concat([patients, total])
        table.insert(0, "patient", [*patients.index, "everyone"])
        self.table.show(table)
        self._offer(MISTAKES if self.table.chosen else None)

    def open_cell(self, title: str) -> None:
        """Show all patients' beats in a cell of the confusion matrix."""
        self.table.chosen = []
        self._offer(title)

    def _offer(self, opened: str | None) -> None:
        run, (person, *_) = self.run, (*self.table.chosen, EVERYONE)
        names = [name for name in run.by_record if run.persons.get(name, name) == person]
        is_own = np.isin(run.records, names) | (person == EVERYONE)

        def cell(true: str, called: str) -> np.ndarray:
            return np.asarray(is_own & (run.labels == true) & (run.predicted == called))

        classes = run.confusion.classes
        masks = {MISTAKES: lambda: is_own & (run.labels != run.predicted)}
        masks |= {f"{a} called {b}": partial(cell, a, b) for a in classes for b in classes}
        groups = {name: Found(name, run.records, run.samples, own) for name, own in masks.items()}
        self.tray.offer(groups, None)
        if opened:
            self.tray.visit(opened, 0)
