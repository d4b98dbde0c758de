"""Lesson 01's widget."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES, aami_class, reference_beats
from ecgkit.data import Record, load_record, record_names
from ecgkit.errors import EcgkitError
from ecgkit.lessons.reading_ecg.figures import SECONDS, draw_annotations
from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.style import INK, colour, fix_margins, new_figure

LEAD_IN = 3  # Seconds shown before a beat that was jumped to.
RHYTHMS = {
    "(N": "normal sinus rhythm",
    "(AB": "atrial bigeminy (every second beat is an early atrial one)",
    "(AFIB": "atrial fibrillation",
    "(AFL": "atrial flutter",
    "(B": "ventricular bigeminy (every second beat is V)",
    "(BII": "second-degree heart block",
    "(IVR": "idioventricular rhythm",
    "(NOD": "junctional rhythm",
    "(P": "paced rhythm",
    "(PREX": "pre-excitation",
    "(SBR": "sinus bradycardia (a slow normal rhythm)",
    "(SVTA": "supraventricular tachyarrhythmia",
    "(T": "ventricular trigeminy (every third beat is V)",
    "(VFL": "ventricular flutter",
    "(VT": "ventricular tachycardia",
}


@dataclass(frozen=True)
class Stretch:
    """The seconds of a record that the browser shows."""

    record: Record
    start: int

    @property
    def labels(self) -> np.ndarray:
        """The class of each beat in view."""
        peaks, labels = reference_beats(self.record)
        times = peaks / self.record.fs
        return np.asarray(labels[(times >= self.start) & (times < self.start + SECONDS)])


def _draw_stretch(stretch: Stretch) -> Figure:
    record, start = stretch.record, stretch.start
    figure, (strip, overview) = new_figure(2, size=(9, 4.1), height_ratios=(5, 2))
    draw_annotations(strip, record, start, SECONDS)
    peaks, labels = reference_beats(record)
    for row, label in enumerate(CLASSES):
        times = peaks[labels == label] / record.fs
        overview.plot(times, np.full(len(times), row), "|", color=colour(label), markersize=7)
    overview.axvspan(start, start + SECONDS, color=INK, alpha=0.6)
    overview.set_yticks(range(len(CLASSES)), CLASSES, fontsize=9)
    overview.set(xlim=(0, record.duration), ylim=(len(CLASSES) - 0.4, -0.6), ylabel="class")
    overview.set_xlabel("the whole record (s); the dark bar is the stretch above")
    return fix_margins(figure, hspace=0.42)


def _describe_stretch(stretch: Stretch) -> str:
    middle = (stretch.start + SECONDS / 2) * stretch.record.fs
    note = str(stretch.record.rhythm_at(np.array([middle]))[0])
    classes = " ".join(stretch.labels) or "no beats"
    return f"Classes in view: {classes}. Underlying rhythm: {RHYTHMS.get(note, 'not noted')}."


class RecordBrowser(Explorer):
    """An explorer whose leads, time range and jump buttons follow the chosen record."""

    def __init__(self, name: str) -> None:
        self._load = lru_cache(maxsize=4)(load_record)
        self._refitting = False
        self._lead, self._start = menu("Lead", []), slider("Time (s)", 0, 0, 1)
        self.jumps = {label: self._jump_button(label) for label in CLASSES}
        self._fit_controls(name)
        record = menu("Record", record_names(), name)
        record.layout.width = self._lead.layout.width = "170px"
        controls = {"record": record, "lead": self._lead, "start": self._start}
        super().__init__(controls, self._stretch, _draw_stretch, _describe_stretch)
        jumps = widgets.HBox(list(self.jumps.values()), layout={"flex_flow": "row wrap"})
        self.children: tuple[Any, ...] = (self.children[0], jumps, *self.children[1:])

    def _stretch(self, record: str, lead: str, start: int) -> Stretch:
        return Stretch(self._load(record, lead=lead), start)

    def _jump_button(self, label: str) -> Any:
        button = widgets.Button(tooltip=f"Jump to the next {label} beat", layout={"width": "140px"})
        button.on_click(lambda _: self._jump(label))
        return button

    def _fit_controls(self, name: str) -> None:
        record = self._load(name)
        self._lead.options, self._lead.value = record.leads, record.lead
        self._start.value, self._start.max = 0, int(np.ceil(record.duration)) - SECONDS
        labels = aami_class(record.symbols)
        for label, button in self.jumps.items():
            count = int((labels == label).sum())
            button.description, button.disabled = f"Next {label} ({count:,})", count == 0

    def _changed(self, name: str) -> None:
        # A new record moves the other controls too; draw once, when they all fit it.
        if self._refitting:
            return
        if name == "record":
            self._refitting = True
            try:
                self._fit_controls(self.controls["record"].value)
            except EcgkitError:
                pass  # The update below meets the same error, and shows it.
            finally:
                self._refitting = False
        super()._changed(name)

    def _jump(self, label: str) -> None:
        record = self.result.record
        peaks, labels = reference_beats(record)
        starts = np.clip(peaks[labels == label] // record.fs - LEAD_IN, 0, self._start.max)
        later = starts[starts > self._start.value]
        if len(starts):
            self._start.value = int(later[0] if len(later) else starts[0])


def record_browser(record: str | int = "208") -> RecordBrowser:
    """Page through any record and lead, or jump to the next beat of a class."""
    return RecordBrowser(str(record))
