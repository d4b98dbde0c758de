"""Lesson 03's widget."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ecgkit.beats import (
    BeatIndex,
    bandpass,
    reference_beats,
    remove_baseline,
    scale,
    segment,
    wavelet_denoise,
)
from ecgkit.beats.scaling import SCALINGS
from ecgkit.beats.windows import WINDOWS
from ecgkit.data import Record, is_simulated, load_record
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
)
from ecgkit.views.controls import menu, slider, switch
from ecgkit.views.explorer import Explorer
from ecgkit.views.signals import amplitude_label, few_beats
from ecgkit.views.style import DASHES, colour
from ecgkit.views.viewer import Strip

# Record, and the second at which the strip starts.
STRIPS = [("119", 1200), ("118", 510), ("112", 680), ("201", 1100), ("203", 550)]
BANDS = [(0.5, 40), (2, 40), (5, 40), (0.5, 15)]
SECONDS = 10
MARGIN_SECONDS = 5  # Filtered but not shown, so that no edge effect reaches the strip.


@dataclass(frozen=True, eq=False)
class Cleaned:
    """A strip before and after filtering, and its beats after scaling."""

    raw: np.ndarray
    filtered: np.ndarray
    fs: float
    start: float
    peaks: np.ndarray
    labels: np.ndarray
    beats: np.ndarray
    scaling: str


def clean_strip(
    record: Record,
    start: float,
    medians: bool,
    band: tuple[float, ...],
    wavelet: float,
    scaling: str,
) -> Cleaned:
    """Run the chosen steps in the lesson's order on one strip."""
    start = min(start, record.duration - SECONDS - MARGIN_SECONDS)
    margin, length = round(MARGIN_SECONDS * record.fs), round(SECONDS * record.fs)
    first = round(start * record.fs)
    raw = signal = record.signal[first - margin : first + length + margin]
    if medians:
        signal = remove_baseline(signal, record.fs)
    if band:
        signal = bandpass(signal, record.fs, *band)
    if wavelet:
        signal = wavelet_denoise(signal, strength=wavelet)
    peaks, labels = reference_beats(record)
    inside = (peaks >= first) & (peaks < first + length)
    peaks, shown = peaks[inside] - first, slice(margin, -margin)
    beats = scale(segment(signal, peaks + margin), scaling)
    return Cleaned(
        raw[shown], signal[shown], record.fs, start, peaks, labels[inside], beats, scaling
    )


def _beats_panel(strip: Cleaned, beats: np.ndarray, title: str, unit: str) -> Panel:
    time = (np.arange(0, beats.shape[1], 2) - WINDOWS["siouda"][0]) / strip.fs
    marks = [
        Lines(
            time,
            beats[strip.labels == label, ::2],
            colour(label),
            1,
            DASHES.get(label, "dashdot"),
            label=label,
        )
        for label in np.unique(strip.labels)
    ]
    return Panel(marks, title, Axis("time from R (s)"), Axis(unit))


def _draw(strip: Cleaned) -> Scene:
    unit = "mV" if strip.scaling == "none" else "scaled amplitude"
    panels = [
        _beats_panel(strip, segment(strip.raw, strip.peaks), "The raw beats", "mV"),
        _beats_panel(strip, strip.beats, "What a classifier gets", unit),
    ]
    shown = Strip(
        {"filtered": strip.filtered},
        strip.fs,
        "Filtered, over the raw signal in grey",
        strip.start,
        SECONDS,
        origin=strip.start,
        peaks=strip.peaks,
        labels=strip.labels,
        behind={"filtered": strip.raw},
        simulated=is_simulated(),
    )
    return Scene(panels, shown, height=230)


def _describe(strip: Cleaned) -> str:
    heights = np.ptp(strip.beats, axis=1)
    unit = " mV" if strip.scaling == "none" else ""
    by_class = ", ".join(
        f"{label} {np.median(heights[strip.labels == label]):.2f}{unit}"
        for label in np.unique(strip.labels)
    )
    return f"Median height from lowest to highest point: {by_class}."


def cleaning_explorer() -> Explorer:
    """Explore each filter and scaling on ten-second strips that have baseline wander.

    The widget shows the strip before and after filtering, and the beats that a classifier would
    get.

    Returns
    -------
    Explorer
        The widget. Its controls are `strip` (the record), `medians` (baseline removal with two
        median filters), `band` (a band-pass filter), `wavelet` (the strength of wavelet denoising,
        where 0 is off) and `scaling`. The steps run in that order.

    Examples
    --------
    >>> from ecgkit.lessons.normalization import cleaning_explorer
    >>> explorer = cleaning_explorer()
    >>> explorer.controls["scaling"].value = "minmax"
    >>> round(float(explorer.result.beats.max()), 3)
    1.0
    """
    read = cache(load_record)
    bands = [(f"{low} to {high} Hz", (low, high)) for low, high in BANDS]
    controls = {
        "strip": menu("Record", [(name, (name, start)) for name, start in STRIPS]),
        "medians": switch("Two median filters", True),
        "band": menu("Band-pass", [("off", ()), *bands]),
        "wavelet": slider("Wavelet strength", 0.0, 0, 10, 0.5),
        "scaling": menu("Scaling", SCALINGS),
    }
    return Explorer(
        controls,
        lambda strip, **settings: clean_strip(read(strip[0]), strip[1], **settings),
        _draw,
        _describe,
    )


def scaled_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw some beats of each class as the classifier gets them: filtered, cut and scaled.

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
    >>> from ecgkit.lessons.normalization import scaled_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("linear", per_class=50)
    >>> scaled_picture(system.fit(beats), beats).title
    'What the classifier gets'
    """
    shown = system.cut(few_beats(beats, 3))
    marks = [
        Lines(
            shown.time[::2],
            shown.x[shown.labels == label, ::2],
            colour(label),
            1,
            DASHES.get(label, "dashdot"),
            label=label,
        )
        for label in shown.counts()
    ]
    return Panel(
        marks, "What the classifier gets", Axis("time from R (s)"), Axis(amplitude_label(shown))
    )
