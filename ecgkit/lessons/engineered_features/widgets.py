"""Lesson 14's widget."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features.tqwt import centre_frequencies, inverse_tqwt, most_levels, tqwt
from ecgkit.lessons.engineered_features.figures import band_parts
from ecgkit.views.explorer import Explorer, menu, steps
from ecgkit.views.signals import amplitude_label, typical_beats
from ecgkit.views.style import FADED, INK, colour, new_figure


@dataclass(frozen=True, eq=False)
class Tuning:
    """A beat's part in each band, each band's wavelet, and the level in view, counted from 0."""

    label: str
    beat: Beats
    parts: np.ndarray
    wavelets: np.ndarray
    centres: np.ndarray
    level: int


def tune(beat: Beats, q: float, redundancy: float, hertz: float) -> Tuning:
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
    return Tuning(str(beat.labels[0]), beat, parts, wavelets, centres, nearest)


def _draw(tuning: Tuning) -> Figure:
    figure, (left, middle, right) = new_figure(1, 3, size=(9, 3))
    figure.set_layout_engine(None)  # Fixed margins halve the time of a redraw.
    figure.subplots_adjust(left=0.04, right=0.99, bottom=0.22, top=0.9, wspace=0.25)
    beat, wavelet = tuning.beat, tuning.wavelets[tuning.level]
    left.plot(beat.time - beat.time.mean(), wavelet / np.abs(wavelet).max(), color=INK, lw=1.2)
    left.set(title="The wavelet", xlabel="time (s)", ylim=(-1.1, 1.1), yticks=(-1, 0, 1))
    gains = np.abs(np.fft.rfft(tuning.wavelets))
    gains /= gains.max(axis=1, keepdims=True)
    hertz = np.fft.rfftfreq(len(wavelet), 1 / beat.fs)
    middle.plot(hertz, gains.T, color=FADED, linewidth=0.6)
    middle.plot(hertz, gains[tuning.level], color=INK)
    middle.set(title="Its band, among the others", xlabel="frequency (Hz)", yticks=(0, 1))
    right.plot(beat.time, beat.x[0], color=FADED)
    right.plot(beat.time, tuning.parts[tuning.level], color=colour(tuning.label))
    right.set(title=f"Its part of the {tuning.label} beat", xlabel="time from R (s)")
    right.set_ylabel(amplitude_label(beat))
    return figure


def _describe(tuning: Tuning) -> str:
    x = tuning.beat.x[0]
    return (
        f"Level {tuning.level + 1} of {len(tuning.centres)} is centred on "
        f"{tuning.centres[tuning.level]:.0f} Hz and holds "
        f"{tuning.parts[tuning.level] @ x / (x @ x):.2%} of the {tuning.label} beat's energy. "
        f"The lowest level that fits is at {tuning.centres[-1]:.0f} Hz."
    )


def q_explorer(beats: Beats) -> Explorer:
    """Tune the wavelet's Q, and see its shape, its band, and what it picks out of a beat."""
    typical = {
        label: beats[int((beats.x == beat).all(axis=1).argmax())]
        for label, beat in typical_beats(beats).items()
    }

    def compute(q: float, hertz: float, redundancy: float, label: str) -> Tuning:
        return tune(typical[label], q, redundancy, hertz)

    controls = {
        "q": steps("Q", 1, (1, 1.5, 2, 3, 4, 6)),
        "hertz": steps("Band near (Hz)", 20, (5, 10, 20, 40, 80)),
        "redundancy": steps("Redundancy", 3, (2, 3, 4, 6)),
        "label": menu("Class", typical),
    }
    return Explorer(controls, compute, _draw, _describe)
