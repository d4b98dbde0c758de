"""The databases' records: from a folder, a download or the simulator."""

from ecgkit._runtime.moved import moved_names
from ecgkit.data.catalog import record_names
from ecgkit.data.records import Record, load_record
from ecgkit.data.source import database_folder, is_simulated, prepare

__all__ = ["Record", "database_folder", "is_simulated", "load_record", "prepare", "record_names"]
__all__ += ["RateNeeded", "Recording", "read_recording"]  # Moved; `import *` still gives them.
__getattr__ = moved_names(__name__)
