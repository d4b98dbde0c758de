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
    """One lead of a database record, with its annotations. `load_record` returns it.

    Attributes
    ----------
    name
        The record's name, such as "100".
    signal
        The lead in mV, of shape (n_samples,).
    fs
        The sampling rate in Hz.
    lead, leads
        The name of this lead, and the names of all leads in the record.
    samples, symbols
        The sample number and the symbol of every annotation, each of shape (n_annotations,).
        Not every annotation is a beat: `ecgkit.beats.reference_beats` selects those that are.
    notes
        The text of each annotation. Where the rhythm changes, it is the new rhythm's name, such
        as "(AFIB".
    simulated
        Whether the record comes from the simulator, and not from a patient.

    Examples
    --------
    >>> from ecgkit.data import Record, load_record
    >>> record = load_record("100")
    >>> isinstance(record, Record)
    True
    >>> record.signal[: round(10 * record.fs)].shape  # The first ten seconds.
    (3600,)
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
        """Look up the annotated rhythm at some samples.

        Parameters
        ----------
        samples
            Sample numbers, of shape (n,).

        Returns
        -------
        numpy.ndarray
            The latest rhythm note at each sample, such as "(N", or "" before the first note.
        """
        changes = np.char.startswith(self.notes, "(")
        names = np.concatenate([[""], self.notes[changes]])
        return np.asarray(names[np.searchsorted(self.samples[changes], samples, side="right")])

    def __repr__(self) -> str:
        kind = "Simulated record" if self.simulated else "Record"
        return f"{kind} {self.name}: lead {self.lead}, {self.fs:g} Hz, {self.duration / 60:.1f} min"


def load_record(name: str | int, database: str = "mitdb", lead: str | None = None) -> Record:
    """Read one lead of a database record, with its annotations.

    The record is downloaded if it is not on this computer yet. See `prepare` for what happens
    without a network.

    Parameters
    ----------
    name
        The record's name, such as "100" or 100. `record_names` lists them.
    database : {"mitdb", "nstdb", "svdb", "ludb"}
        The database that holds the record. `record_names` describes them. The simulator has no
        stand-in for "ludb".
    lead
        The name of one of the record's leads. The default is the first that the record has of
        "MLII", "V5", "ECG1" and "ii", or else its first lead.

    Returns
    -------
    Record
        The signal in mV, its sampling rate and its annotations.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> record.lead, record.fs
    ('MLII', 360.0)
    >>> load_record("100", lead="V5").lead
    'V5'
    """
    import wfdb  # Slow to import, and a warm cache never needs it.

    name = str(name)
    path = str(locate(database, [name]) / name)
    stored = wfdb.rdrecord(path, return_res=32)
    leads = tuple(stored.sig_name)
    lead = lead or next((known for known in PREFERRED_LEADS if known in leads), leads[0])
    require_choice(f"lead of record {name}:", lead, leads)
    return Record(
        name=name,
        signal=np.ascontiguousarray(stored.p_signal[:, leads.index(lead)]),
        fs=float(stored.fs),
        lead=lead,
        leads=leads,
        **load_annotations(name, database),
        simulated=is_simulated(),
    )


def load_annotations(name: str, database: str = "mitdb") -> Arrays:
    """A record's `samples`, `symbols` and `notes`. wfdb is slow over them, so they are cached."""
    read = partial(_annotations, str(locate(database, [name]) / name), name, annotator_of(database))
    return cached_arrays("annotations", {"record": (database, name)}, read)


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
