"""The second-order difference plot (SODP): each step of a signal against the next step."""

from __future__ import annotations

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks


class Ellipse(NamedTuple):
    """The long and the short half-axis, the area, and the long axis's angle in radians."""

    sd1: np.ndarray
    sd2: np.ndarray
    area: np.ndarray
    angle: np.ndarray


def sodp(beats: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Compute the points of the second-order difference plot (SODP).

    The plot shows each step of a signal against the next step.

    Parameters
    ----------
    beats
        The signals, of shape (..., samples), with at least 3 samples.

    Returns
    -------
    x, y
        The coordinates X = s(t+1) - s(t) and Y = s(t+2) - s(t+1) for the signal s. Each has the
        shape (..., samples - 2).

    Examples
    --------
    >>> from ecgkit.features import sodp
    >>> sodp([0, 1, 3, 6])
    (array([1., 2.]), array([2., 3.]))
    """
    values = np.asarray(beats, dtype=float)
    if values.ndim == 0 or values.shape[-1] < 3:
        raise EcgkitError("A difference plot needs at least 3 samples. Give one beat to a row.")
    steps = np.diff(values)
    return steps[..., :-1], steps[..., 1:]


def ellipse(x: ArrayLike, y: ArrayLike) -> Ellipse:
    """Fit the 95% ellipse of a cloud of points, centred on the origin.

    It holds 95% of a Gaussian cloud that has the same second moments as the points. These are
    Equations 3 to 9 of Altan et al. (2016), with the square that their Equation 6 lacks.

    Parameters
    ----------
    x, y
        The coordinates, of shape (..., points), as `sodp` gives them.

    Returns
    -------
    Ellipse
        A named tuple of the long half-axis `sd1`, the short half-axis `sd2`, the `area`, and the
        `angle` of the long axis in radians. Each has one value for each cloud.

    Examples
    --------
    >>> from ecgkit.features import ellipse
    >>> fitted = ellipse([2, -2, 0, 0], [0, 0, 1, -1])
    >>> print(f"{fitted.sd1:.2f} {fitted.sd2:.2f} {fitted.area:.2f}")
    3.46 1.73 18.85
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    xx, yy, xy = (np.mean(a * b, axis=-1) for a, b in ((x, x), (y, y), (x, y)))
    # Equal to sqrt((xx + yy)² - 4 (xx yy - xy²)), but rounding cannot make this form imaginary.
    d = np.hypot(xx - yy, 2 * xy)
    sd1, sd2 = np.sqrt(3 * (xx + yy + d)), np.sqrt(3 * np.maximum(xx + yy - d, 0))
    return Ellipse(sd1, sd2, np.pi * sd1 * sd2, np.arctan2(2 * xy, xx - yy) / 2)


def central_tendency(x: ArrayLike, y: ArrayLike, radius: float) -> np.ndarray:
    """Compute the central tendency measure (CTM): the fraction of points near the origin.

    Parameters
    ----------
    x, y
        The coordinates, of shape (..., points), as `sodp` gives them.
    radius
        A point counts if it is nearer to the origin than this. It is above 0, and in the unit of
        the signal.

    Returns
    -------
    numpy.ndarray
        A fraction from 0 to 1 for each cloud of points.

    Examples
    --------
    >>> from ecgkit.features import central_tendency
    >>> float(central_tendency([0, 0.1, 0.2, 3], [0, 0.1, 0, 4], radius=1))
    0.75
    """
    if not radius > 0:
        raise EcgkitError(f"The radius is {radius}. Give a positive one, such as 0.01.")
    return np.asarray(np.mean(np.hypot(np.asarray(x), np.asarray(y)) < radius, axis=-1))


class SODPFeatures(TransformerMixin, BaseEstimator):
    """Describe each beat by its second-order difference plot (SODP).

    The columns are the beat's samples, then SD1, SD2 and the area of its `ellipse`, and then the
    `central_tendency` measure (CTM) at each of `radii`. Nothing is learned. A beat of two samples
    repeats its last sample, so that its one step makes a point.

    Parameters
    ----------
    waveform
        Whether the beat's own samples are included.
    radii
        The radius of each CTM, in the unit of the beats.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import SODPFeatures
    >>> extractor = SODPFeatures(waveform=False, radii=(0.01,))
    >>> extractor.fit_transform(load_beats(208).x[:5]).shape
    (5, 4)
    >>> extractor.get_feature_names_out().tolist()
    ['SD1', 'SD2', 'area', 'CTM 0.01']
    """

    def __init__(self, *, waveform: bool = True, radii: tuple[float, ...] = ()) -> None:
        self.waveform = waveform
        self.radii = radii

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Note the length of a beat."""
        validate_data(self, X)
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """One row of features for each beat."""
        check_is_fitted(self)
        beats = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return in_blocks(self._block, beats)

    def _block(self, beats: np.ndarray) -> np.ndarray:
        points = sodp(beats[:, [0, 1, 1]] if beats.shape[1] == 2 else beats)
        columns = [*ellipse(*points)[:3], *(central_tendency(*points, r) for r in self.radii)]
        return np.column_stack([beats, *columns] if self.waveform else columns).astype(beats.dtype)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The name of each column of the result."""
        check_is_fitted(self)
        samples = [f"x{i}" for i in range(self.n_features_in_)] if self.waveform else []
        measures = ["SD1", "SD2", "area", *(f"CTM {radius:g}" for radius in self.radii)]
        return np.array([*samples, *measures], dtype=object)
