"""Data augmentation: a few seconds of a record, changed as another person or recorder might be."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d
from scipy.signal.windows import tukey

from ecgkit.beats.detector.network import RATE, STEP, levelled
from ecgkit.training.detectors import disturbances, training_signals
from ecgkit.training.detectors.disturbances import some, spread

LENGTH = 800
NEAR_SECONDS = 0.04  # Within this of a beat, the target is 1.
UNSURE_SECONDS = 0.08  # From there to here nothing is asked: annotators mark different points.
LONGEST_INTERVAL = 3  # A longer one is mostly flutter or an unreadable stretch, with no marks.
TIME = np.arange(LENGTH) / RATE
DONOR_SPAN = np.arange(round(-0.15 * training_signals.RATE), round(0.5 * training_signals.RATE))
DONOR_TAPER = tukey(len(DONOR_SPAN), 0.15)


class Pieces(NamedTuple):
    """The network's input. For each of its outputs, a target and a weight."""

    x: np.ndarray
    targets: np.ndarray
    weights: np.ndarray


class _Cut(NamedTuple):
    """Rows of ECG. For each sample, the seconds since the last beat and until the next."""

    wave: np.ndarray
    since: np.ndarray
    until: np.ndarray
    speed: np.ndarray
    first: np.ndarray  # Where in the training signal each row begins.


def draw_pieces(
    rng: Generator, training_signal: training_signals.TrainingSignal, noise: np.ndarray, rows: int
) -> Pieces:
    """Fresh pieces, of which no two are alike."""
    cut = _cut(rng, training_signal, rows)
    for row in np.flatnonzero(some(rng, 0.25, rows)).tolist():
        _transplant(rng, training_signal, cut, row)
    gone, is_long, kept = _without_some_beats(rng, cut)
    wave = (_with_st_elevation(rng, cut) + _t_waves(rng, cut)) * kept * _gain(rng, rows)
    noise_level = some(rng, 0.55, rows) * spread(rng, 0.02, 0.6, rows)
    wave += noise_level * disturbances.any_noise(rng, noise, rows, LENGTH)
    wave += gone * is_long * _instead_of_ecg(rng, noise, rows)
    wave += some(rng, 0.7, rows) * spread(rng, 0.001, 0.03, rows) * rng.standard_normal(wave.shape)

    # Each output stands between two samples.
    away = np.minimum(cut.since, cut.until).reshape(rows, -1, STEP).mean(axis=2)
    absent = gone[:, ::STEP]
    is_marked = ((cut.since + cut.until) * cut.speed < LONGEST_INTERVAL)[:, ::STEP]
    is_unsure = (away > NEAR_SECONDS) & (away < UNSURE_SECONDS) & ~absent
    targets = np.stack([(away <= NEAR_SECONDS) & ~absent, absent & is_long], axis=2)
    weights = np.stack([is_marked & ~is_unsure, 0.2 * (is_marked & (is_long | ~absent))], axis=2)
    x = levelled(_through_a_recorder(rng, wave))
    return Pieces(x, targets.astype(np.float32), weights.astype(np.float32))


def _cut(rng: Generator, training_signal: training_signals.TrainingSignal, rows: int) -> _Cut:
    """At another speed and polarity, in either lead or in a new one between the two."""
    speed = np.where(some(rng, 0.9, rows), spread(rng, 0.8, 1.4, rows), spread(rng, 0.6, 2.2, rows))
    middle = training_signal.beats[np.searchsorted(training_signal.cdf, rng.random((rows, 1)))]
    time = TIME - rng.uniform(0.2, 0.8, (rows, 1)) * TIME[-1]
    places = middle + time * speed * training_signals.RATE
    left, part = places.astype(int), (places % 1).astype(np.float32)
    angle = np.where(
        some(rng, 0.3, rows), rng.uniform(0, 4, (rows, 1)), rng.integers(4, size=(rows, 1))
    )
    mix = np.stack([np.cos(angle * np.pi / 2), np.sin(angle * np.pi / 2)], 1).astype(np.float32)
    before, after = ((training_signal.signal.take(left + k, axis=0) @ mix)[..., 0] for k in (0, 1))
    wave = before + part * (after - before)

    following = np.searchsorted(training_signal.beats, places).clip(
        1, len(training_signal.beats) - 1
    )
    since = np.abs(places - training_signal.beats[following - 1]) / training_signals.RATE / speed
    until = np.abs(training_signal.beats[following] - places) / training_signals.RATE / speed
    # Two leads can cancel. The noise must be measured against what is left.
    wave -= np.median(wave[:, ::4], axis=1, keepdims=True)
    in_qrs = np.minimum(since, until) < 0.06
    height = 4 * np.sqrt((wave**2 * in_qrs).sum(axis=1) / (in_qrs.sum(axis=1) + 1))
    return _Cut(wave / np.maximum(height, 0.1)[:, None], since, until, speed, places[:, 0])


def _transplant(
    rng: Generator, training_signal: training_signals.TrainingSignal, cut: _Cut, row: int
) -> None:
    """Put another person's V beat in place of some of this row's beats, or a fast run of it."""
    middle = np.searchsorted(training_signal.beats, cut.first[row])
    own = (
        (training_signal.beats[max(middle - 3, 0) : middle + 70] - cut.first[row])
        / training_signals.RATE
        / cut.speed[row]
    )
    inside = np.flatnonzero((own > -0.5) & (own < TIME[-1]))
    inside = inside[(inside > 0) & (inside < len(own) - 1)]
    if len(inside) < 2:
        return
    pace = rng.uniform(0.75, 1.25)
    if rng.random() < 0.5:
        gone = inside[rng.random(len(inside)) < rng.uniform(0.15, 0.6)]
        new = own[gone] - rng.uniform(0, 0.4) * (own[gone] - own[gone - 1] - 0.3).clip(0)
    else:
        gone = inside[rng.integers(len(inside) // 2) :][: rng.integers(2, len(inside) + 3)]
        interval = rng.uniform(0.26, 0.55)
        new = np.arange(
            own[gone[0] - 1] + rng.uniform(0.35, 0.6), own[gone[-1] + 1] - 0.4, interval
        )
        new += rng.normal(0, 0.01, len(new))
        pace *= (0.55 / interval) ** 0.3
    borders = own[1:] - np.minimum(0.28, 0.35 * np.diff(own))
    cut.wave[row] *= uniform_filter1d(1.0 - np.isin(np.searchsorted(borders, TIME), gone), 5)

    place = training_signal.beats[np.searchsorted(training_signal.donor_cdf, rng.random())]
    donor = training_signal.signal[place + DONOR_SPAN, rng.integers(2)]
    donor = (donor - np.linspace(donor[0], donor[-1], len(donor))) * DONOR_TAPER
    donor *= rng.choice([-1, 1]) * np.exp(rng.uniform(-0.6, 0.8)) / (np.ptp(donor) + 0.01)
    for time in new:
        beat = np.interp((TIME - time) * pace * training_signals.RATE, DONOR_SPAN, donor)
        cut.wave[row] += beat * rng.uniform(0.85, 1.15)
    beats = np.sort(np.r_[np.delete(own, gone), new])
    following = np.searchsorted(beats, TIME).clip(1, len(beats) - 1)
    cut.since[row], cut.until[row] = (
        np.abs(TIME - beats[following - 1]),
        np.abs(beats[following] - TIME),
    )


def _t_waves(rng: Generator, cut: _Cut) -> np.ndarray:
    """Taller, sharper or inverted T waves, in a quarter of the rows."""
    rows = len(cut.wave)
    interval = np.median((cut.since + cut.until)[:, ::16], axis=1, keepdims=True).clip(0.3, 1.5)
    place = rng.uniform(0.22, 0.36, (rows, 1)) * np.sqrt(interval)
    width = rng.uniform(0.03, 0.07, (rows, 1)) * np.sqrt(interval)
    height = some(rng, 0.25, rows) * rng.uniform(-1.4, 1.4, (rows, 1))
    fading = np.minimum(cut.until / 0.06, 1)  # A premature beat must not cut a wave off abruptly.
    return np.asarray(height * np.exp(-0.5 * ((cut.since - place) / width) ** 2) * fading)


def _with_st_elevation(rng: Generator, cut: _Cut) -> np.ndarray:
    """In an eighth of the rows, the ST segment leaves the QRS high up and runs into the T wave."""
    rows = len(cut.wave)
    interval = np.median((cut.since + cut.until)[:, ::16], axis=1, keepdims=True).clip(0.3, 1.5)
    is_peak = np.minimum(cut.since, cut.until) < 0.006
    peak = (cut.wave * is_peak).sum(axis=1, keepdims=True) / (is_peak.sum(1, keepdims=True) + 1e-6)
    start, end = rng.uniform(-0.02, 0.02, (rows, 1)), rng.uniform(0.25, 0.45, (rows, 1))
    along = cut.since / (end * np.sqrt(interval))
    level = rng.uniform(0.4, 1.25, (rows, 1)) * np.where(some(rng, 0.85, rows), 1, -0.6)
    dome = rng.uniform(-0.2, 0.6, (rows, 1)) * np.sin(np.pi * along.clip(0, 1))
    segment = peak * (level + dome) * ((1 - along) / rng.uniform(0.25, 0.7, (rows, 1))).clip(0, 1)
    # It replaces the S wave, so that the complex may have no downstroke at all.
    share = ((cut.since - start) / 0.02).clip(0, 1) * ((1.3 - along) / 0.3).clip(0, 1)
    share *= some(rng, 0.125, rows) * ((cut.until - 0.03) / 0.06).clip(0, 1)
    return np.asarray(cut.wave + share * (segment - cut.wave))


def _without_some_beats(rng: Generator, cut: _Cut) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which samples lose their beat, whether for seconds, and how much of each sample is left."""
    rows = len(cut.wave)
    is_long = some(rng, 0.6, rows)
    half = np.where(is_long, spread(rng, 1.2, 25, rows), rng.uniform(0.2, 1.2, (rows, 1)))
    is_next = cut.until < np.minimum(0.28, 0.35 * (cut.since + cut.until))
    owner = np.where(is_next, TIME + cut.until, TIME - cut.since)  # The time of a sample's beat.
    gone = some(rng, 0.22, rows) & (np.abs(owner - rng.uniform(0, TIME[-1], (rows, 1))) < half)
    # In a heart block the P waves go on.
    is_p_wave = some(rng, 0.6, rows) & (half < 2) & is_next & (cut.until * cut.speed > 0.11)
    return gone, is_long, uniform_filter1d((~gone | is_p_wave).astype(float), 5)


def _gain(rng: Generator, rows: int) -> np.ndarray:
    """A gain that jumps or drifts, in a fifth of the rows."""
    turn = np.tanh((TIME - rng.uniform(0, TIME[-1], (rows, 1))) / spread(rng, 0.05, 2, rows))
    size = some(rng, 0.2, rows) * rng.uniform(0, 1.2, (rows, 1))
    return np.asarray(np.exp(size * (turn * rng.choice([-1, 1], (rows, 1)) - 0.5)))


def _instead_of_ecg(rng: Generator, noise: np.ndarray, rows: int) -> np.ndarray:
    """Nothing, as in a pause; noise, as with the electrodes off; a test wave; or a pulse."""
    loud = disturbances.any_noise(rng, noise, rows, LENGTH) * spread(rng, 0.01, 2, rows)
    kinds = {
        disturbances.coloured_noise: 0.35,
        disturbances.generated: 0.25,
        disturbances.pulses: 0.08,
    }
    for waves, share in kinds.items():
        chosen = np.flatnonzero(some(rng, share, rows))
        loud[chosen] = waves(rng, len(chosen), LENGTH) * spread(rng, 0.05, 3, len(chosen))
    return np.asarray(loud * some(rng, 0.85, rows))


def _through_a_recorder(rng: Generator, wave: np.ndarray) -> np.ndarray:
    """Some recorders keep a narrow band, and some clip."""
    narrow = some(rng, 0.3, len(wave))[:, 0]
    low, high = spread(rng, 0.3, 5, narrow.sum()), spread(rng, 14, 60, narrow.sum())
    wave[narrow] = disturbances.filtered(wave[narrow], low, high)
    rail = np.where(some(rng, 0.05, len(wave)), spread(rng, 0.4, 2, len(wave)), np.inf)
    return np.asarray(wave.clip(-rail, rail))
