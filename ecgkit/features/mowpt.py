"""The maximal-overlap wavelet packet transform (MOWPT), which PyWavelets lacks.

It follows Percival and Walden (2000): every band is split in two at every level, and no sample is
dropped. The signal counts as periodic.
"""

from __future__ import annotations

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
    """Split beats into frequency bands with the maximal-overlap wavelet packet transform.

    The coefficients of each band are transformed back alone, so the bands add up to the beat.
    Unlike the coefficients, the bands are not delayed, so they line up in time. The signal is
    treated as periodic.

    Parameters
    ----------
    beats
        The signals, of shape (..., samples).
    wavelet
        The name of an orthogonal wavelet in PyWavelets, such as "haar", "db4" or "sym4".
    level
        The depth, from 1 to 8. There are `2**level` bands of equal width.

    Returns
    -------
    numpy.ndarray
        The bands, of shape `(..., 2**level, samples)`. The lowest band comes first.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features.mowpt import packet_bands
    >>> beat = np.hanning(64)
    >>> bands = packet_bands(beat, level=3)
    >>> bands.shape, np.allclose(bands.sum(axis=0), beat)
    ((8, 64), True)
    """
    beats = np.atleast_1d(beats)
    return _filtered(beats, np.abs(packet_responses(beats.shape[-1], wavelet, level)) ** 2)


class PacketBands(Picture):
    """The lowest bands of `packet_bands`, as the channels of an image one row high.

    The mean of each beat is subtracted first. Nothing is learned. `images` gives an array of shape
    (beats, 1, width, bands), and `transform` flattens each image to a row.

    Parameters
    ----------
    wavelet
        The name of an orthogonal wavelet in PyWavelets, such as "haar", "db4" or "sym4".
    level
        The depth, from 1 to 8. It splits the spectrum into `2**level` bands of equal width.
    bands
        How many of the lowest bands are kept, at most `2**level`.
    width
        The number of columns. Each band is averaged down to this length.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import PacketBands
    >>> x = load_beats(208).x[:5]
    >>> PacketBands(bands=4, width=60).fit(x).images(x).shape
    (5, 1, 60, 4)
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
