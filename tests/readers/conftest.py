import numpy as np
import pytest

from ecgkit.readers import read_recording


@pytest.fixture(scope="session")
def ecg():
    """Four seconds at 250 Hz, in mV with three decimals."""
    time = np.arange(1000) / 250
    spikes = 1.5 * np.exp(-(((time % 0.8 - 0.4) / 0.012) ** 2))
    white_noise = np.random.default_rng(0).normal(0, 0.02, len(time))
    signal = np.round(spikes + 0.2 * np.sin(7 * time) + white_noise - 0.1, 3)
    signal.flags.writeable = False
    return signal


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Save a text, some lines or bytes, and read the file."""
    path = tmp_path_factory.mktemp("text") / "export.csv"

    def save_and_read(content, encoding="utf-8", **options):
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_recording(path, **options)

    return save_and_read
