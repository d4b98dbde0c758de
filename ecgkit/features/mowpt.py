"""The maximal-overlap wavelet packet transform (MOWPT), which PyWavelets lacks.

It follows Percival and Walden (2000): every band is split in two at every level, and no sample is
dropped. The signal counts as periodic.
"""

import numpy as np
import pywt
from numpy.typing import ArrayLike
from scipy import fft

from ecgkit.errors import EcgkitError
from ecgkit.features.pictures import Picture, averaging, require_counts

__all__ = ["PacketBands", "packet_bands"]

DEEPEST = 8


def packet_responses(length: int, wavelet: str, level: int) -> np.ndarray:
    """Each band's complex gain at the frequencies of `rfft`, from the lowest band up."""
    if level not in range(1, DEEPEST + 1):
        raise EcgkitError(f"The level is {level!r}. Choose 1 to {DEEPEST}.")
    if wavelet not in pywt.wavelist(kind="discrete") or not pywt.Wavelet(wavelet).orthogonal:
        raise EcgkitError(f"{wavelet!r} is no orthogonal wavelet. Try haar, db4 or sym4.")
    taps = np.array(pywt.Wavelet(wavelet).filter_bank[:2]) / np.sqrt(2)
    delays = np.outer(np.arange(taps.shape[1]), fft.rfftfreq(length))
    bands = np.ones((1, delays.shape[1]), complex)
    for depth in range(int(level)):
        pair = taps @ np.exp(-2j * np.pi * 2**depth * delays)
        # Within an odd band the spectrum is mirrored, so its high-pass half is the lower one.
        bands = np.vstack([band * pair[:: -1 if n % 2 else 1] for n, band in enumerate(bands)])
    return bands


def _filtered(beats: np.ndarray, gains: np.ndarray) -> np.ndarray:
    return np.asarray(fft.irfft(fft.rfft(beats)[..., None, :] * gains, beats.shape[-1]))


def packet_bands(beats: ArrayLike, wavelet: str = "sym4", level: int = 4) -> np.ndarray:
    """Each band's coefficients transformed back alone, of shape (..., 2**level, samples).

    The bands add up to the beat. Unlike the coefficients they are not delayed, so they line up.
    """
    beats = np.atleast_1d(beats)
    return _filtered(beats, np.abs(packet_responses(beats.shape[-1], wavelet, level)) ** 2)


class PacketBands(Picture):
    """The lowest `bands` of `packet_bands`, as the channels of an image one row high.

    Each beat loses its mean first, and each band is averaged down to `width` columns.
    """

    def __init__(
        self, wavelet: str = "sym4", level: int = 4, *, bands: int = 6, width: int = 180
    ) -> None:
        self.wavelet = wavelet
        self.level = level
        self.bands = bands
        self.width = width

    def _prepare(self, length: int) -> None:
        require_counts(bands=self.bands, width=self.width)
        gains = np.abs(packet_responses(length, self.wavelet, self.level)) ** 2
        if self.bands > len(gains):
            raise EcgkitError(f"Level {self.level} has only {len(gains)} bands. Keep fewer.")
        # Every step is linear, so one matrix does them all.
        impulses = _filtered(np.eye(length) - 1 / length, gains[: self.bands])
        narrowed = (impulses @ averaging(length, self.width)).swapaxes(1, 2)
        self.matrix_ = narrowed.reshape(length, -1).astype(np.float32)

    def _draw(self, beats: np.ndarray) -> np.ndarray:
        return np.asarray(beats @ self.matrix_).reshape(len(beats), 1, self.width, self.bands)
