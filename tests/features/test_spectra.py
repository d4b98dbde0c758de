import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.features import WelchSpectrum
from ecgkit.features.spectra import BAND_EDGES


@pytest.mark.parametrize("width", [128, 256, 512, 1024])
def test_a_sine_has_its_power_at_its_frequency(width):
    sine = 3 * np.sin(2 * np.pi * 45 * np.arange(3600) / 360)
    spectrum = WelchSpectrum(width)
    power = 10 ** spectrum.fit_transform([sine])[0]
    assert spectrum.frequencies_[power.argmax()] == 45
    assert BAND_EDGES[spectrum.bands_[power.argmax()]] == 40
    assert power.sum() * 360 / width == pytest.approx(3**2 / 2, rel=1e-3)
    assert len(set(spectrum.bands_)) == len(BAND_EDGES)


def test_scaling_removes_the_gain_and_a_flat_line_stays_finite():
    noise = np.random.default_rng(0).normal(size=600)
    small, large, flat = WelchSpectrum(128, "zscore").fit_transform([noise, 7 * noise, 0 * noise])
    np.testing.assert_allclose(small, large)
    assert np.isfinite(flat).all()


def test_a_window_wider_than_the_signal_is_refused():
    with pytest.raises(EcgkitError, match="width"):
        WelchSpectrum(512).fit(np.ones((2, 100)))
