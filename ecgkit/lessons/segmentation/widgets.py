"""Lesson 02's widgets."""

from copy import copy
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecgkit.beats import DS1, BeatIndex
from ecgkit.beats.pan_tompkins import squared_slope, threshold_peaks
from ecgkit.data import load_record
from ecgkit.lessons.segmentation.figures import (
    Detection,
    View,
    detection_strip,
)
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
    Shapes,
    outline,
)
from ecgkit.views.controls import menu, slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.signals import few_beats
from ecgkit.views.style import PAPER, colour

WIDEST_MS = 1000
VIEWS = [("most missed beats", "missed"), ("most false peaks", "false"), ("the start", 0)]


def detector_explorer() -> Explorer:
    """Tune the lesson's Pan-Tompkins detector on a record of DS1, and see its worst stretch.

    A line above the signal gives the detector's Se and +P over the whole record.

    Returns
    -------
    Explorer
        The widget. Its controls are `record`, `view` (the stretch to show), `share` (where the
        threshold lies, from 0 at the noise level to 1 at the level of the beats), `width` (of the
        moving average, in ms) and `refractory` (the refractory period, in ms).

    Examples
    --------
    >>> from ecgkit.lessons.segmentation import detector_explorer
    >>> explorer = detector_explorer()
    >>> list(explorer.controls)
    ['record', 'view', 'share', 'width', 'refractory']
    """
    load = lru_cache(maxsize=2)(load_record)

    # A move computes only the stages after the one that it changes.
    @lru_cache(maxsize=2)
    def slope_of(name: str) -> np.ndarray:
        return squared_slope(load(name).signal, load(name).fs)

    @lru_cache(maxsize=1)
    def energy_of(name: str, width: int) -> np.ndarray:
        return np.asarray(uniform_filter1d(slope_of(name), round(width / 1000 * load(name).fs)))

    @lru_cache(maxsize=1)
    def detect(name: str, share: float, width: int, refractory: int) -> Detection:
        energy = energy_of(name, width)
        candidates = threshold_peaks(energy, load(name).fs, share, refractory / 1000)
        return Detection(load(name), energy, candidates)

    def compute(record: str, view: View, **settings: float) -> tuple[Detection, View]:
        return detect(record, **settings), view

    controls = {
        "record": menu("Record", DS1, "208", width=150),
        "view": menu("Show", VIEWS, width=290),
        "share": slider("Threshold share", 0.25, 0.01, 0.8, 0.02),
        "width": slider("Average over (ms)", 150, 30, 400, 10),
        "refractory": slider("Refractory (ms)", 200, 50, 600, 25),
    }
    return Explorer(
        controls,
        compute,
        lambda shown: Scene(strip=detection_strip(*shown)),
        lambda shown: shown[0].describe(),
    )


def window_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw some beats of each class, and fade what lies outside the system's window.

    Parameters
    ----------
    system
        The trained system "linear".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.segmentation import window_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("linear", per_class=50)
    >>> window_picture(system.fit(beats), beats).title
    'What the window holds'
    """
    widest = copy(system)
    widest.before_ms = widest.after_ms = WIDEST_MS
    shown = widest.cut(few_beats(beats, 4))
    time, labels, marks = 1000 * shown.time[::3], list(shown.counts()), list[Lines | Shapes]()
    for row, label in enumerate(labels):
        own = shown.x[shown.labels == label, ::3]
        marks.append(Lines(time, own / (1.15 * np.ptp(own)) - row, colour(label), 1))
    sides = [-np.inf, system.after_ms], [-system.before_ms, np.inf]
    marks.append(Shapes(*outline(*sides, -np.inf, np.inf), PAPER, 0.8))
    rows = Axis("", (0.2 - len(labels), 0.9), {-row: label for row, label in enumerate(labels)})
    return Panel(
        marks, "What the window holds", Axis("time from R (ms)", (-WIDEST_MS, WIDEST_MS)), rows
    )
