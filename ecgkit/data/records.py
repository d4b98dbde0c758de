"""One lead of a database record, with its annotations."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import annotator_of
from ecgkit.data.source import is_simulated, locate
from ecgkit.errors import require_choice

# Record 114 stores MLII second, and 102 and 104 have none, so position says nothing.
PREFERRED_LEADS = ("MLII", "V5", "ECG1", "ii")
NOISE_RECORDS = ("bw", "em", "ma")


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One lead of a recording.

    Attributes
    ----------
    signal : the lead in mV, sampled at `fs` Hz.
    lead, leads : the name of this lead, and of all in the record.
    samples, symbols : position and symbol of every annotation, beat or not.
    notes : the text of each annotation; where the rhythm changes, its name, such as "(AFIB".
    """

    name: str
    signal: np.ndarray
    fs: float
    lead: str
    leads: tuple[str, ...]
    samples: np.ndarray
    symbols: np.ndarray
    notes: np.ndarray
    simulated: bool

    @property
    def duration(self) -> float:
        """Length in seconds."""
        return len(self.signal) / self.fs

    def rhythm_at(self, samples: np.ndarray) -> np.ndarray:
        """The rhythm note in force at each sample, or "" before the first."""
        changes = np.char.startswith(self.notes, "(")
        names = np.concatenate([[""], self.notes[changes]])
        return np.asarray(names[np.searchsorted(self.samples[changes], samples, side="right")])

    def __repr__(self) -> str:
        kind = "Simulated record" if self.simulated else "Record"
        return f"{kind} {self.name}: lead {self.lead}, {self.fs:g} Hz, {self.duration / 60:.1f} min"


def load_record(name: str | int, database: str = "mitdb", lead: str | None = None) -> Record:
    """Read one lead of a record by name: `lead` if given, else MLII where there is one."""
    import wfdb  # Slow to import, and a warm cache never needs it.

    name = str(name)
    path = str(locate(database, [name]) / name)
    stored = wfdb.rdrecord(path, return_res=32)
    leads = tuple(stored.sig_name)
    lead = lead or next((known for known in PREFERRED_LEADS if known in leads), leads[0])
    require_choice(f"lead of record {name}:", lead, leads)
    # wfdb takes longer over the annotations than over the signal.
    read = partial(_annotations, path, name, annotator_of(database))
    marks = cached_arrays("annotations", {"version": 1, "record": (database, name)}, read)
    return Record(
        name=name,
        signal=np.ascontiguousarray(stored.p_signal[:, leads.index(lead)]),
        fs=float(stored.fs),
        lead=lead,
        leads=leads,
        **marks,
        simulated=is_simulated(),
    )


def _annotations(path: str, name: str, extension: str) -> Arrays:
    import wfdb

    samples, symbols, notes = [], [], []
    if name not in NOISE_RECORDS:
        marks = wfdb.rdann(path, extension)
        samples, symbols, notes = marks.sample, marks.symbol, marks.aux_note
    return {
        "samples": np.array(samples, dtype=np.int64),
        "symbols": np.array(symbols, dtype=str),
        "notes": np.array([note.rstrip("\0") for note in notes], dtype=str),
    }
