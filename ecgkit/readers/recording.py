"""What every reader returns."""

from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.units import MILLIVOLTS

Start = datetime | time


class RateNeeded(EcgkitError):
    """The file does not settle its sampling rate. Reading it again with `fs` will work.

    Parameters
    ----------
    cause
        A sentence that says why the rate is unknown. The message adds advice on giving it.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numpy as np
    >>> from ecgkit.readers import RateNeeded, read_recording
    >>> path = Path(tempfile.mkdtemp(), "ecg.csv")
    >>> np.savetxt(path, np.sin(np.arange(2500) / 20))  # Samples only, with no times.
    >>> try:
    ...     recording = read_recording(path)
    ... except RateNeeded:
    ...     recording = read_recording(path, fs=250)
    >>> recording.duration
    10.0
    """

    def __init__(self, cause: str = "The file does not state its sampling rate.") -> None:
        super().__init__(f"{cause.removesuffix(_CURE)}{_CURE}")


_CURE = " Give the samples per second with --fs, such as --fs 360."


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """One lead of a user's file. `read_recording` returns it.

    Attributes
    ----------
    signal
        The samples as float32, of shape (n_samples,). They are in mV where the unit is known, and
        NaN where samples are missing.
    fs, fs_source
        The sampling rate in Hz, and a few words that say where it came from.
    lead, other_leads
        The name of this lead, and the names of the other signals that may be an ECG.
    unit
        The unit in the file, or "" if the file states none.
    warnings
        What the user should know about how the file was read, one sentence for each point.
    sources
        The path of every file that was read.
    stated_fs
        The rate in Hz according to the file, even if `fs` overrides it. None if it states none.
    samples_per_frame
        The number of samples of this lead in each step (frame) of a WFDB record's clock.
    is_named_ecg
        Whether the lead's name says that it is an ECG.
    like_leads
        The names of the other leads that are as likely as this one to be an ECG.
    start
        When the recording began: a `datetime`, only a `time` of day, or None if it is not stated.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.readers import Recording
    >>> Recording(np.zeros(2500, dtype=np.float32), fs=250, lead="II", unit="mV")
    Recording: lead II, 250 Hz, 10.0 s
    """

    signal: np.ndarray
    fs: float
    lead: str = "ECG"
    other_leads: tuple[str, ...] = ()
    unit: str = ""
    warnings: tuple[str, ...] = ()
    sources: tuple[Path, ...] = ()
    fs_source: str = "given"
    stated_fs: float | None = None
    samples_per_frame: int = 1
    is_named_ecg: bool = True
    like_leads: tuple[str, ...] = ()
    start: Start | None = None

    @property
    def duration(self) -> float:
        """Length in seconds."""
        return len(self.signal) / self.fs

    def describe(self) -> str:
        """What was understood: lead, rate, unit, duration and the other leads."""
        unit = f"unit {self.unit}" if self.unit else "unit not stated"
        if self.unit and self.unit != "mV":
            unit += " (converted to mV)" if self.unit in MILLIVOLTS else " (left as it is)"
        text = (
            f"Read '{self.lead}' at {self.fs:g} Hz ({self.fs_source}), {unit}, "
            f"{spell_duration(self.duration)}."
        )
        if self.other_leads:
            text += f" Others for --lead: {', '.join(self.other_leads)}."
        return text

    def __repr__(self) -> str:
        return f"Recording: lead {self.lead}, {self.fs:g} Hz, {spell_duration(self.duration)}"


def spell_duration(seconds: float) -> str:
    """A length of time in the unit that suits it."""
    if seconds < 0.1:
        return f"{seconds * 1000:.2g} ms"
    if seconds < 120:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
