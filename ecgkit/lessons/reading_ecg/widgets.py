"""Lesson 01's widget."""

import numpy as np

from ecgkit.data import Record, load_record, record_names
from ecgkit.views.charts import Scene
from ecgkit.views.controls import menu
from ecgkit.views.explorer import Explorer
from ecgkit.views.viewer import Strip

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


def _rhythm_shades(record: Record) -> list[tuple[float, float, str]]:
    changes = np.flatnonzero(np.char.startswith(record.notes, "("))
    times = np.r_[record.samples[changes] / record.fs, record.duration].tolist()
    stretches = zip(times, times[1:], record.notes[changes], strict=False)
    return [
        (first, last, RHYTHMS[note].partition(" (")[0])
        for first, last, note in stretches
        if note in RHYTHMS and note != "(N"
    ]


def _draw(record: Record) -> Scene:
    leads = {
        lead: (record if lead == record.lead else load_record(record.name, lead=lead)).signal
        for lead in record.leads
    }
    title, shades = f"Record {record.name}", _rhythm_shades(record)
    return Scene(strip=Strip.of(record, leads=leads, title=title, shades=shades, height=400))


def _describe(record: Record) -> str:
    noted = [RHYTHMS[note] for note in dict.fromkeys(record.notes) if note in RHYTHMS]
    return f"Rhythms in this record: {'; '.join(noted) or 'none noted'}."


def record_browser(record: str | int = "208") -> Explorer:
    """Browse both leads of any MIT-BIH record, with its beats labelled.

    Abnormal rhythms are shaded, and a line above the signal lists the record's rhythms.

    Parameters
    ----------
    record
        The name or number of the record to show first.

    Returns
    -------
    Explorer
        The widget. Its only control is the menu `record`, and its `result` is the `Record` on show.

    Examples
    --------
    >>> from ecgkit.lessons.reading_ecg import record_browser
    >>> browser = record_browser(119)
    >>> browser.result.name
    '119'
    """
    return Explorer(
        {"record": menu("Record", record_names(), str(record))}, _read, _draw, _describe
    )


def _read(record: str) -> Record:
    return load_record(record)
