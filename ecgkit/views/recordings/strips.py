"""A labelled recording as a strip for the ECG viewer."""

from ecgkit import settings
from ecgkit.analysis.classification import Classification
from ecgkit.beats import CLASSES
from ecgkit.views.viewer import Strip


def from_simulator(result: Classification) -> bool:
    """Whether the simulator wrote the file. A user's own is real, whatever the course uses."""
    folder = (settings.cache_folder() / "simulated").resolve()
    return any(source.resolve().is_relative_to(folder) for source in result.sources)


def amplitude_of(result: Classification) -> str:
    return result.unit or "the file's units"


def strip_of(result: Classification, at: float, seconds: float, simulated: bool) -> Strip:
    """The whole recording, opened around the second `at`."""
    duration, beats = len(result.signal) / result.fs, result.beats
    return Strip(
        {result.leads[0] if result.leads else "ECG": result.signal},
        result.fs,
        start=max(min(at - seconds / 2, duration - seconds), 0),
        seconds=seconds,
        peaks=beats["sample"].to_numpy(),
        labels=beats["label"].to_numpy(str),
        chances={label: beats[f"p_{label}"].to_numpy() for label in CLASSES},
        shades=[
            (first, last, kind) for kind, first, last in result.stretches.itertuples(index=False)
        ],
        unit=amplitude_of(result),
        simulated=simulated,
    )
