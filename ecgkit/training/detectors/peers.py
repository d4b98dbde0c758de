"""Other libraries' detectors, each called as its own documentation shows."""

import hashlib
import time
import warnings
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np

from ecgkit.beats import detect_peaks
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.training.detectors.scoring import Detector


def neurokit(signal: np.ndarray, fs: float) -> np.ndarray:
    import neurokit2

    cleaned = neurokit2.ecg_clean(signal, sampling_rate=fs)
    return np.asarray(neurokit2.ecg_peaks(cleaned, sampling_rate=fs)[1]["ECG_R_Peaks"])


def xqrs(signal: np.ndarray, fs: float) -> np.ndarray:
    from wfdb.processing import xqrs_detect

    return np.asarray(xqrs_detect(signal, fs, verbose=False))


# Each peer's package, and its detector.
PEERS: dict[str, tuple[str, Detector]] = {
    "sleepecg": ("sleepecg", detect_peaks),
    "neurokit2": ("neurokit2", neurokit),
    "xqrs": ("wfdb", xqrs),
}


def installed_peers() -> list[str]:
    return [name for name, (package, _) in PEERS.items() if find_spec(package)]


def run_peer(name: str, signal: np.ndarray, fs: float) -> tuple[np.ndarray, float]:
    """A peer's beats and seconds. They are cached, since XQRS takes a quarter of an hour in all."""
    package, detector = PEERS[name]

    def run() -> Arrays:
        start = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            peaks = detector(signal.astype(float), fs)
        return {"peaks": peaks.astype(int), "seconds": np.array(time.perf_counter() - start)}

    digest = hashlib.sha256(signal.tobytes()).hexdigest()
    found = cached_arrays("peers", {name: version(package), "signal": digest, "fs": fs}, run)
    return found["peaks"], float(found["seconds"])
