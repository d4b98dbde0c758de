"""A user's own recording in: one lead, its rate and its unit, from any supported file."""

from ecgkit.readers.dispatch import read_recording
from ecgkit.readers.peaks import read_peaks
from ecgkit.readers.recording import RateNeeded, Recording

__all__ = ["RateNeeded", "Recording", "read_peaks", "read_recording"]
