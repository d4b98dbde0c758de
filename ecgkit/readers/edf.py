"""EDF and BDF files, and their + versions. The header's fields about the patient are never read."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.leads import choose_lead, distinct_names
from ecgkit.readers.limits import require_length, require_size
from ecgkit.readers.names import file_name, shown
from ecgkit.readers.rates import settle_rate
from ecgkit.readers.recording import Recording, Start
from ecgkit.readers.units import MILLIVOLTS, unit_named

EDF_START = rb"\xffBIOSEMI|0 {7}[^\n]{160}\d\d\D\d\d\D..\d\d\D\d\d\D\d\d"
RECORD_COUNT, SIGNAL_COUNT = slice(236, 244), slice(252, 256)


def read_edf(path: Path, fs: float | None, lead: str | None) -> Recording:
    """Read one lead. The pauses of a discontinuous EDF+ file keep their place."""
    import edfio

    with path.open("rb") as file:  # edfio replaces this claim by what it finds.
        head = file.read(256)
    claimed, width = int(head[RECORD_COUNT]), 3 if head.startswith(b"\xff") else 2
    edf: edfio.Edf | edfio.Bdf
    if width == 3:
        edf = edfio.read_bdf(path, header_encoding="latin-1")
    else:
        edf = edfio.read_edf(path, lazy_load_data=True, header_encoding="latin-1")
    choice = choose_lead(distinct_names([one.label for one in edf.signals], "signal"), lead)
    source = edf.signals[choice.position]
    rate = settle_rate(fs, source.sampling_frequency)
    per_record, records = source.samples_per_data_record, edf.num_data_records
    require_length(max(claimed, records) * per_record, rate.fs)
    require_size(claimed * per_record * width, f"By its header, {file_name(path)}")
    if records < claimed:
        raise EcgkitError(
            f"{file_name(path)} is truncated: it holds {records:,} of the {claimed:,} data records "
            "that its header announces. Copy or export it again."
        )
    unit = unit_named(source.physical_dimension) or shown(source.physical_dimension, 12)
    signal = source.digital.astype(np.float32)
    digital, physical = np.ptp(source.digital_range), source.physical_max - source.physical_min
    if digital and physical:
        signal -= source.digital_min
        signal *= physical / digital
        signal += source.physical_min
        signal *= MILLIVOLTS.get(unit, 1)
    else:
        unit = "counts"
    if edf.reserved.startswith(("EDF+D", "BDF+D")):
        starts = np.rint(_onsets(path, records, width) * source.sampling_frequency)
        require_length(starts[-1] + per_record, rate.fs)
        if (np.diff(starts) < per_record - 1).any():
            raise ValueError("records overlap")
        rows = signal.reshape(records, per_record)
        signal = np.full(int(starts[-1]) + per_record, np.nan, dtype=np.float32)
        for start, row in zip(starts.astype(int), rows, strict=True):
            signal[start : start + per_record] = row
    return choice.recording(signal, unit, rate, [path], start=_start(edf))


def _start(edf: Any) -> Start | None:
    """Only the time of day if the date is hidden, and nothing if it is written wrongly."""
    start = None
    with suppress(ValueError):
        start = edf.starttime
        start = datetime.combine(edf.startdate, start)
    return start


def _onsets(path: Path, records: int, width: int) -> np.ndarray:
    """Seconds from the first data record to each. edfio has no public way to ask.

    By the EDF+ specification, each record's first annotation signal begins with its onset.
    """
    with path.open("rb") as file:
        count = int(file.read(256)[SIGNAL_COUNT])
        fields = file.read(256 * count)
        labels = [fields[16 * n :][:16] for n in range(count)]
        sizes = [width * int(fields[216 * count + 8 * n :][:8]) for n in range(count)]
        place = [label[3:].strip() for label in labels].index(b"Annotations")
        onsets = np.empty(records)
        for record in range(records):
            file.seek(256 * (count + 1) + record * sum(sizes) + sum(sizes[:place]))
            onsets[record] = float(file.read(sizes[place]).partition(b"\x14")[0])
    return np.asarray(onsets - onsets[0])
