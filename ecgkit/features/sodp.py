"""The second-order difference plot (SODP): each step of a signal against the next step."""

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
    """The plot's points along the last axis: X = x(t+1) - x(t) and Y = x(t+2) - x(t+1)."""
    values = np.asarray(beats, dtype=float)
    if values.ndim == 0 or values.shape[-1] < 3:
        raise EcgkitError("A difference plot needs at least 3 samples. Give one beat to a row.")
    steps = np.diff(values)
    return steps[..., :-1], steps[..., 1:]


def ellipse(x: ArrayLike, y: ArrayLike) -> Ellipse:
    """The ellipse about the origin that holds 95% of a Gaussian cloud with these second moments.

    These are Equations 3 to 9 of Altan et al. (2016), with the square that their Equation 6 lacks.
    The points of each cloud lie along the last axis.
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    xx, yy, xy = (np.mean(a * b, axis=-1) for a, b in ((x, x), (y, y), (x, y)))
    # Equal to sqrt((xx + yy)² - 4 (xx yy - xy²)), but rounding cannot make this form imaginary.
    d = np.hypot(xx - yy, 2 * xy)
    sd1, sd2 = np.sqrt(3 * (xx + yy + d)), np.sqrt(3 * np.maximum(xx + yy - d, 0))
    return Ellipse(sd1, sd2, np.pi * sd1 * sd2, np.arctan2(2 * xy, xx - yy) / 2)


def central_tendency(x: ArrayLike, y: ArrayLike, radius: float) -> np.ndarray:
    """The central tendency measure (CTM): the share of the points within `radius` of the origin."""
    if not radius > 0:
        raise EcgkitError(f"The radius is {radius}. Give a positive one, such as 0.01.")
    return np.asarray(np.mean(np.hypot(x, y) < radius, axis=-1))


class SODPFeatures(TransformerMixin, BaseEstimator):
    """Append SD1, SD2 and the area to each beat, then the CTM at each of `radii`.

    With `waveform=False` the beat's own samples are left out. Nothing is learned. A beat of two
    samples repeats its last, so that its one step makes a point.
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
