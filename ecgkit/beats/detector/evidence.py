"""The network's output for each moment of a recording, from one lead or from several."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import find_peaks, firwin, resample_poly
from scipy.special import expit

from ecgkit.beats.detector.network import MULTIPLE, RATE, STEP, Weights, levelled, log_odds

BLOCK_SECONDS = 300  # Bounds the memory that a long recording needs.
OVERLAP_SECONDS = 8  # More than the network and its input's filters can see.
OUTLIER_FACTOR = (
    300  # Times the large values. A logger's 99999 would ring in the filters for seconds.
)
REFRACTORY_SECONDS = 0.2
THRESHOLD, SURE = 0.4, 0.9
LONGEST_INTERVAL = 2.2
CONTEXT_SECONDS, SUSPICION = 10, 16
DOUBT_SECONDS, DOUBTFUL = 4, 0.7
MAX_LOG_ODDS = (
    6.0  # Each lead's log-odds are clipped to this, so that no lead overrules the others.
)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Log-odds for each step: of a beat, and of no ECG. A step is `stride` samples long."""

    beat: np.ndarray
    no_ecg: np.ndarray
    stride: float
    rate: float

    @cached_property
    def _candidates(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps that may be beats, and the probability of each."""
        # Any long noise holds something like a beat. So amid no ECG, a beat must be clearer.
        absent = uniform_filter1d(expit(self.no_ecg), round(CONTEXT_SECONDS * self.rate))
        probability = uniform_filter1d(expit(self.beat - SUSPICION * absent**2), 3)
        # The wider mean puts the peak in the middle of a plateau. Zeros let the edges count.
        shaped = np.pad(probability + 0.01 * uniform_filter1d(probability, 7), 1)
        steps = find_peaks(shaped, 0.02, distance=round(REFRACTORY_SECONDS * self.rate))[0] - 1
        return steps, probability[steps]

    @property
    def steps(self) -> np.ndarray:
        """The step of each beat."""
        steps, probabilities = self._candidates
        return np.asarray(steps[probabilities > THRESHOLD])

    @property
    def sure_steps(self) -> np.ndarray:
        steps, probabilities = self._candidates
        return np.asarray(steps[probabilities > SURE])

    def samples(self, steps: np.ndarray) -> np.ndarray:
        """Where these steps lie in the signal."""
        return np.asarray(np.round((steps + 0.5 / STEP) * self.stride), dtype=np.int64)

    @cached_property
    def doubt(self) -> np.ndarray:
        """How many missed or false beats the network itself expects around each step."""
        (steps, probabilities), width = self._candidates, round(DOUBT_SECONDS * self.rate)
        errors = np.zeros_like(self.beat)
        errors[steps] = np.minimum(probabilities, 1 - probabilities)
        return np.asarray(width * uniform_filter1d(errors, width)).clip(0)

    @property
    def clear_share(self) -> float:
        """The share of the time with an ECG whose beats are beyond doubt."""
        is_sure = np.zeros(len(self.beat), dtype=bool)
        is_sure[self.sure_steps] = True
        is_beating = maximum_filter1d(is_sure, round(LONGEST_INTERVAL * self.rate))
        return float(np.mean(is_beating & (self.doubt < DOUBTFUL)))


def weigh_lead(signal: np.ndarray, fs: float, weights: Weights) -> Evidence:
    """Run the network over a lead without gaps."""
    ratio = Fraction(RATE / fs).limit_denominator(max(500, round(fs / RATE)))
    up, down = ratio.numerator, ratio.denominator
    unit = down * MULTIPLE  # Samples that make a whole number of the network's coarsest steps.
    block, overlap = (int(np.ceil(s * fs / unit)) * unit for s in (BLOCK_SECONDS, OVERLAP_SECONDS))
    # Under half as long as SciPy's own filter. The network's input ends below its soft edge.
    taps = firwin(8 * max(up, down) + 1, 0.999 / max(up, down), window=("kaiser", 5))
    per_unit, parts = up * MULTIPLE // STEP, []
    for start in range(0, len(signal), block):
        first = max(start - overlap, 0)
        stretch = signal[first : start + block + overlap]
        centred = np.subtract(stretch, np.median(stretch[::97]), dtype=float)
        if rail := OUTLIER_FACTOR * np.percentile(np.abs(centred[::97]), 99, method="lower"):
            centred.clip(-rail, rail, out=centred)
        x = levelled(resample_poly(centred, up, down, window=taps, padtype="edge"))
        odds = log_odds(weights, np.pad(x, (0, -len(x) % MULTIPLE))[None])[0, : -(-len(x) // STEP)]
        parts.append(odds[(start - first) // unit * per_unit :][: block // unit * per_unit])
    beat, no_ecg = np.concatenate(parts).T
    return Evidence(beat, no_ecg, STEP * down / up, fs * up / down / STEP)


def joined(leads: Iterable[Evidence]) -> Evidence:
    """Average several leads' log-odds. A lead counts for more where it is clear."""
    leads = iter(leads)
    first, second = next(leads), next(leads, None)
    if second is None:
        return first
    beat, total, no_ecg = np.zeros_like(first.beat), np.zeros_like(first.beat), first.no_ecg
    for lead in chain([first, second], leads):
        weight = expit(-lead.no_ecg) ** 2 / (lead.doubt + 0.05) + 1e-6
        beat += weight * lead.beat.clip(-MAX_LOG_ODDS, MAX_LOG_ODDS)
        total += weight
        no_ecg = np.minimum(no_ecg, lead.no_ecg)
    return Evidence(beat / total, no_ecg, first.stride, first.rate)
