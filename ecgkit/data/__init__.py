"""Records in: from a folder, a download or the simulator."""

from ecgkit.data.catalog import record_names
from ecgkit.data.readers import RateNeeded, Recording, read_recording
from ecgkit.data.records import Record, load_record
from ecgkit.data.source import is_simulated, prepare

__all__ = [
    "RateNeeded",
    "Record",
    "Recording",
    "is_simulated",
    "load_record",
    "prepare",
    "read_recording",
    "record_names",
]
