"""Lesson 14's widget."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex, Beats
from ecgkit.features.tqwt import centre_frequencies, inverse_tqwt, most_levels, tqwt
from ecgkit.lessons.engineered_features.figures import band_parts
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
)
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.signals import amplitude_label, few_beats, typical_beats
from ecgkit.views.style import DASHES, FADED, colour


@dataclass(frozen=True, eq=False)
class QSetting:
    """A beat's part in each band, each band's wavelet, and the level in view, counted from 0."""

    label: str
    beat: Beats
    parts: np.ndarray
    wavelets: np.ndarray
    centres: np.ndarray
    level: int


def tune(beat: Beats, q: float, redundancy: float, hertz: float) -> QSetting:
    """Split one beat as deeply as it allows, and find the band nearest to a frequency."""
    x = beat.x[0].astype(float)
    levels = most_levels(len(x), q, redundancy)
    # A wavelet is the signal that one coefficient stands for.
    units = [np.zeros((levels, len(band))) for band in tqwt(x, q, redundancy, levels)]
    for level, unit in enumerate(units[:-1]):
        unit[level, unit.shape[1] // 2] = 1
    wavelets = inverse_tqwt(units, len(x), q, redundancy)
    centres = centre_frequencies(q, redundancy, levels, beat.fs)
    nearest = int(np.abs(np.log(centres / hertz)).argmin())
    parts = band_parts(x, q, redundancy, levels)
    return QSetting(str(beat.labels[0]), beat, parts, wavelets, centres, nearest)


def _draw(tuning: QSetting) -> Scene:
    beat, wavelet = tuning.beat, tuning.wavelets[tuning.level]
    shape = Lines(beat.time - beat.time.mean(), wavelet / np.abs(wavelet).max())
    gains = np.abs(np.fft.rfft(tuning.wavelets))
    gains /= gains.max(axis=1, keepdims=True)
    hertz = np.fft.rfftfreq(len(wavelet), 1 / beat.fs)
    # As one line with gaps, which a browser draws faster than dozens.
    every_hertz, every_gain = (
        np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()[:-1]
        for rows in np.broadcast_arrays(hertz, gains)
    )
    bands = [Lines(every_hertz, every_gain, FADED, 0.7), Lines(hertz, gains[tuning.level], width=2)]
    part = [
        Lines(beat.time, beat.x[0], FADED),
        Lines(beat.time, tuning.parts[tuning.level], colour(tuning.label), 2),
    ]
    least_extent = 0.3 * np.ptp(beat.x[0])
    height = Axis(
        amplitude_label(beat),
        (
            min(beat.x[0].min(), -least_extent),
            max(beat.x[0].max(), least_extent) + least_extent / 3,
        ),
    )
    panels = [
        Panel([shape], "The wavelet", Axis("time (s)"), Axis("", (-1.1, 1.1), (-1, 0, 1))),
        Panel(
            bands,
            "Its band, among the others",
            Axis("frequency (Hz)"),
            Axis("gain", (0, 1.05), (0, 1)),
        ),
        Panel(part, f"Its part of the {tuning.label} beat", Axis("time from R (s)"), height),
    ]
    return Scene(panels, height=270)


def _describe(tuning: QSetting) -> str:
    x = tuning.beat.x[0]
    return (
        f"Level {tuning.level + 1} of {len(tuning.centres)} lies near "
        f"{tuning.centres[tuning.level]:.0f} Hz and holds "
        f"{tuning.parts[tuning.level] @ x / (x @ x):.2%} of the {tuning.label} beat's energy. "
        f"The lowest level that fits is at {tuning.centres[-1]:.0f} Hz."
    )


def q_explorer(beats: Beats) -> Explorer:
    """Explore how the Q factor changes a tunable-Q wavelet.

    The widget shows the wavelet, its frequency band, and the part of a beat that lies in that band.

    Parameters
    ----------
    beats
        Labelled beats. The beat nearest to each class's median is shown.

    Returns
    -------
    Explorer
        The widget. Its controls are `q`, `hertz` (the band nearest to this frequency is shown),
        `redundancy` and `label` (the class).

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.engineered_features import q_explorer
    >>> explorer = q_explorer(load_beats("119"))
    >>> few = len(explorer.result.centres)
    >>> explorer.controls["q"].value = 4
    >>> len(explorer.result.centres) > few  # a higher Q gives more bands
    True
    """
    typical = {
        label: beats[int((beats.x == beat).all(axis=1).argmax())]
        for label, beat in typical_beats(beats).items()
    }

    def compute(q: float, hertz: float, redundancy: float, label: str) -> QSetting:
        return tune(typical[label], q, redundancy, hertz)

    controls = {
        "q": steps("Q", 1, (1, 1.5, 2, 3, 4, 6)),
        "hertz": steps("Band near (Hz)", 20, (5, 10, 20, 40, 80)),
        "redundancy": steps("Redundancy", 3, (2, 3, 4, 6)),
        "label": menu("Class", typical),
    }
    return Explorer(controls, compute, _draw, _describe)


def bands_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw a beat of each class as the SVMs get it: rebuilt from the last two bands.

    Parameters
    ----------
    system
        The trained system "tqwt-svm".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.engineered_features import bands_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("tqwt-svm", per_class=50)
    >>> bands_picture(system.fit(beats), beats).title
    'What level 8 keeps'
    """
    shown, wavelets = system.cut(few_beats(beats, 1)), system.features_
    marks, even = [], shown.x.shape[1] // 2 * 2
    for beat, label in zip(shown.x[:, :even], shown.labels.tolist(), strict=True):
        parts = band_parts(beat.astype(float), wavelets.q, wavelets.redundancy, wavelets.levels_)
        look = colour(label), 1.5, DASHES.get(label, "dashdot")
        marks.append(Lines(shown.time[:even], parts[-2:].sum(axis=0), *look, label=label))
    title = f"What level {wavelets.levels_} keeps"
    return Panel(marks, title, Axis("time from R (s)"), Axis(amplitude_label(shown)))
