"""Lesson 02's widget that spoils a signal until a detector fails."""

import numpy as np

from ecgkit.beats import find_beats, match_peaks, reference_beats
from ecgkit.beats.pan_tompkins import qrs_energy, threshold_peaks
from ecgkit.data import load_record
from ecgkit.views.charts import Scene
from ecgkit.views.controls import menu, slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.viewer import Strip

RECORD = "118"  # Of DS1, and left out of the network's training.
SECONDS, SPOILED = 20, (7, 14)
T_DELAY, T_WIDTH = 0.3, 0.04
Mistakes = dict[str, tuple[np.ndarray, np.ndarray]]  # By detector: missed beats and false peaks.


def stress_explorer() -> Explorer:
    """Distort an ECG until a beat detector fails, and count each detector's mistakes.

    You can add tall T waves or white noise to 20 seconds of record 118, or shrink their middle. The
    lesson's Pan-Tompkins detector is compared with the network of `ecgkit.beats.find_beats`.

    Returns
    -------
    Explorer
        The widget. Its controls are `t_wave` (the height of the added T waves, in mV), `size` (the
        amplitude of the middle, in percent), `hiss` (the standard deviation of the white noise, in
        mV) and `shown` (the detector whose mistakes are marked).

    Examples
    --------
    >>> from ecgkit.lessons.segmentation import stress_explorer
    >>> explorer = stress_explorer()
    >>> explorer.controls["t_wave"].value = 2.0
    >>> strip, mistakes = explorer.result
    >>> list(mistakes)
    ['Pan-Tompkins', 'network']
    """
    record = load_record(RECORD)
    fs, clean = record.fs, record.signal[: round(SECONDS * record.fs)]
    clean, time = clean - np.median(clean), np.arange(len(clean)) / fs
    peaks, labels = reference_beats(record)
    peaks, labels = peaks[peaks < len(clean)], labels[peaks < len(clean)]
    t_waves = np.exp(-0.5 * ((time[:, None] - peaks / fs - T_DELAY) / T_WIDTH) ** 2).sum(axis=1)
    white_noise = np.random.default_rng(0).standard_normal(len(clean))
    in_middle = (time > SPOILED[0]) & (time < SPOILED[1])

    def compute(t_wave: float, size: int, hiss: float, shown: str) -> tuple[Strip, Mistakes]:
        gain = np.where(in_middle, size / 100, 1)
        signal = (clean + t_wave * t_waves) * gain + hiss * white_noise
        found = {
            "Pan-Tompkins": threshold_peaks(qrs_energy(signal, fs), fs).peaks,
            "network": find_beats(signal, fs),
        }
        mistakes = {}
        for name, own in found.items():
            match = match_peaks(peaks, own, fs)
            mistakes[name] = peaks[match.missed], own[match.false]
        missed, false = mistakes[shown]
        places = np.r_[peaks, false]
        marks = np.r_[np.where(np.isin(peaks, missed), "missed", labels), ["false"] * len(false)]
        order = places.argsort(kind="stable")
        strip = Strip(
            {record.lead: signal},
            fs,
            f"Record {RECORD}, changed by the sliders. Mistakes of: {shown}",
            4,
            12,
            peaks=places[order],
            labels=marks[order],
            lit=np.isin(marks[order], ("missed", "false")),
            simulated=record.simulated,
            height=280,
        )
        return strip, mistakes

    def describe(result: tuple[Strip, Mistakes]) -> str:
        counts = [
            f"{name}: {len(one[0])} missed, {len(one[1])} false" for name, one in result[1].items()
        ]
        return f"Of {len(peaks)} beats. {'; '.join(counts)}."

    controls = {
        "t_wave": slider("Added T wave (mV)", 0.0, 0.0, 4.0, 0.25),
        "size": slider("Middle's size (%)", 30, 0, 100, 5),
        "hiss": slider("White noise (mV)", 0.02, 0.0, 1.0, 0.02),
        "shown": menu("Mistakes of", ["Pan-Tompkins", "network"]),
    }
    return Explorer(controls, compute, lambda result: Scene(strip=result[0]), describe)
