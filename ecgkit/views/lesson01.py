"""Lesson 01: the waves of a beat, and a browser for the records."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES, aami_class, reference_beats, segment
from ecgkit.data import Record, load_record, record_names
from ecgkit.errors import EcgkitError
from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import INK, colour, fix_margins, new_figure

__all__ = ["plot_annotations", "plot_leads", "plot_waves", "record_browser"]

SECONDS = 8
LEAD_IN = 3  # Seconds shown before a beat that was jumped to.
# Where to look for each wave, in seconds from R, and whether it points up or down.
WAVES = {
    "P": (-0.25, -0.08, 1),
    "Q": (-0.06, -0.01, -1),
    "R": (-0.01, 0.01, 1),
    "S": (0.01, 0.06, -1),
    "T": (0.15, 0.45, 1),
}
PHASES = {
    "atria\nfire": (-0.23, -0.09),
    "ventricles\nfire": (-0.06, 0.08),
    "ventricles\nrecover": (0.17, 0.45),
}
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


def plot_waves(record: Record, peak: int) -> Figure:
    """One upright normal beat, whose R peak is at sample `peak`, with its waves named."""
    before, after = round(0.35 * record.fs), round(0.55 * record.fs)
    beat = segment(record.signal, np.array([peak]), (before, after))[0]
    time = np.arange(-before, after) / record.fs
    figure, ax = new_figure(size=(9, 3.4))
    ax.plot(time, beat, color=INK)
    for name, (first, last, sign) in WAVES.items():
        span = np.flatnonzero((time >= first) & (time <= last))
        tip = span[np.argmax(sign * beat[span])]
        style = {"ha": "center", "va": "center", "size": 13, "weight": 700}
        ax.annotate(
            name, (time[tip], beat[tip]), (0, 11 * sign), textcoords="offset points", **style
        )
    for event, (first, last) in PHASES.items():
        ax.axvspan(first, last, color=colour("N"), alpha=0.1, linewidth=0)
        ax.text((first + last) / 2, 1.02, event, ha="center", transform=ax.get_xaxis_transform())
    ax.set(xlabel="time from the R peak (s)", ylabel="mV")
    ax.margins(x=0, y=0.18)
    return figure


def plot_leads(name: str, start: float = 0, seconds: float = 5) -> Figure:
    """The same seconds in every lead of a record, in the order of its file."""
    leads = load_record(name).leads
    figure, axes = new_figure(len(leads), size=(9, 3.6), sharex=True, sharey=True)
    for column, (ax, lead) in enumerate(zip(axes, leads, strict=True)):
        record = load_record(name, lead=lead)
        draw_strip(ax, record.signal, record.fs, start, seconds)
        ax.set_title(f"Record {name}, column {column}: lead {lead}", loc="left", fontsize=11)
        ax.label_outer()
    return figure


def _draw_annotations(ax: Axes, record: Record, start: float, seconds: float) -> None:
    draw_strip(ax, record.signal, record.fs, start, seconds)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.15 * (high - low))
    times = record.samples / record.fs
    shown = (times >= start) & (times < start + seconds)
    style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "parse_math": False}
    symbols = record.symbols[shown]
    marks = zip(times[shown], symbols, aami_class(symbols), record.notes[shown], strict=True)
    for time, symbol, label, note in marks:
        if label:
            ax.text(time, 0.92, symbol, color=colour(label), ha="center", weight=700, **style)
        else:
            ax.axvline(time, ymax=0.8, color="grey", linestyle=":", linewidth=1)
            ax.text(time, 0.82, f"{symbol} {note}".strip(), color="dimgrey", **style)
    ax.set_title(f"Record {record.name}, lead {record.lead}", loc="left")


def plot_annotations(record: Record, start: float = 0, seconds: float = SECONDS) -> Figure:
    """A stretch of a record with every annotation's own symbol. Dotted ones are not beats."""
    figure, ax = new_figure(size=(9, 2.8))
    _draw_annotations(ax, record, start, seconds)
    return figure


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
    _draw_annotations(strip, record, start, SECONDS)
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
