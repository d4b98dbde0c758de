"""Clinical and instrument formats, through the libraries of the extra `formats`.

Their files name the patient. Only the samples, the leads' names, rates and units, and the start
are taken from what a library returns. Its messages may quote the file, so they are never shown.
"""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.channels import Channel, channel_table
from ecgkit.readers.limits import require_samples, require_size
from ecgkit.readers.names import file_name
from ecgkit.readers.table import Rows, Table

BIOPAC = "Biopac"
# Each format is named by the first words of ecgdatakit's name for it.
SIGNATURES = {
    "DICOM": rb".{128}DICM",
    "ISHNE": rb"ISHNE1\.0",
    "SCP-ECG": rb".{8}\0\0.{12}\0\0.{4}\x07\0\0\0",  # Section 0, which says that it is at byte 7.
}
XML_ROOTS = {"AnnotatedECG": "HL7 aECG", "restingecgdata": "Philips", "RestingECG": "GE MUSE"}
ISHNE_LEAD_OFF = -32768
# What ecgdatakit may warn of, and what the user is told then.
DOUBTS = {
    r"rhythm series.*only the first|[Aa]dditional (multiplex|rhythm)|Section 12": (
        "The file holds several recordings, and only the first was read."
    ),
    r"(?i)CRC|checksum": (
        "The file's checksum is wrong, so it was edited or damaged. Look at the signal."
    ),
}
_EXPORT = "Export the ECG's samples as CSV or EDF."


def clinical_format(path: Path, start: bytes) -> str:
    """The name of the binary format of a file that starts so, or ""."""
    if path.suffix.lower() == ".acq" and 0 in start:  # It has no signature.
        return BIOPAC
    return next((name for name, mark in SIGNATURES.items() if re.match(mark, start, re.DOTALL)), "")


def clinical_table(path: Path, kind: str) -> Table:
    """The leads of a file in the format `kind`."""
    try:
        with _quiet("bioread"), _quiet("pydicom"):
            return _biopac_table(path) if kind == BIOPAC else _record_table(path, kind)
    except ImportError:
        raise EcgkitError(
            f"{file_name(path)} is in the {kind} format, which needs an extra. In ecgkit's folder, "
            'run: pip install ".[formats]"'
        ) from None


@contextmanager
def _quiet(library: str) -> Iterator[None]:
    logger = logging.getLogger(library)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def _scaled(samples: np.ndarray, scale: float, offset: float, late: int = 0) -> Rows:
    """A lead in its unit. It began `late` samples after the recording."""
    require_samples(late + len(samples))
    signal = np.full(late + len(samples), np.nan, dtype=np.float32)
    signal[late:] = samples
    signal *= scale
    signal += offset
    return Rows(signal)


def _biopac_table(path: Path) -> Table:
    import bioread

    claimed = sum(one.data_length for one in bioread.read_headers(path).channels)
    require_size(claimed, f"Unpacked, {file_name(path)}")
    graph = bioread.read(path)
    if any(len(one.raw_data) != one.point_count for one in graph.channels):
        raise ValueError("a channel has another length than its header says")
    channels = [
        Channel(
            one.name,
            one.units,
            one.samples_per_second,
            one.raw_data,
            partial(_scaled, one.raw_data, one.raw_scale_factor, one.raw_offset),
        )
        for one in graph.channels
    ]
    starts = [one for one in graph.event_markers or () if one.type_code == "apnd"]
    said = f"The file has {len(starts)} segments. They were joined without the pauses between them."
    start = next((one.date_created_utc for one in starts if one.sample_index == 0), None)
    return channel_table(channels, start, [said] * (len(starts) > 1))


def _record_table(path: Path, kind: str) -> Table:
    record, complaints = _parse(path, kind)
    if re.search(r"CRC mismatch.*Section [2-6]\b", complaints):  # These hold SCP-ECG's samples.
        raise ValueError("damaged samples")
    said = [doubt for sign, doubt in DOUBTS.items() if re.search(sign, complaints)]
    if not record.leads:
        raise EcgkitError(f"{file_name(path)} holds only an averaged beat. Export its rhythm too.")
    if kind == "ISHNE":
        said += _mend_holter(record, complaints)
    channels = []
    for lead in record.leads:
        scale, offset = (lead.resolution, lead.offset) if lead.is_raw else (1, 0)
        unit = (lead.resolution_unit if lead.is_raw else lead.units) or "counts"
        late = int(lead.annotations.get("start_sample", 1)) - 1
        read = partial(_scaled, lead.samples, scale, offset, late)
        channels.append(Channel(lead.label, unit, _exact_rate(record, lead), lead.samples, read))
    return channel_table(channels, record.recording.date, said)


def _parse(path: Path, kind: str) -> tuple[Any, str]:
    """The library's record, and its warnings. It refuses XML that declares entities."""
    from ecgdatakit import FileParser, MissingElementError, UnsupportedFormatError

    if not (FileParser.detect_format(path) or {}).get("name", "").startswith(kind):
        raise ValueError("not recognised")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            record = FileParser.parse(path, auto_scale=False)
    except UnsupportedFormatError:
        raise EcgkitError(
            f"{file_name(path)} uses a version or a compression of the {kind} format that cannot "
            f"be read. {_EXPORT}"
        ) from None
    except MissingElementError:
        raise EcgkitError(
            f"{file_name(path)} is in the {kind} format, but holds no whole ECG waveform. It may "
            f"be a picture or a report, or be truncated. {_EXPORT}"
        ) from None
    return record, "\n".join(str(one.message) for one in caught)


def _exact_rate(record: Any, lead: Any) -> float:
    """ecgdatakit rounds the rate to whole hertz, by which a long recording's times would drift."""
    about = record.raw_metadata
    stated = [group["sampling_frequency"] for group in about.get("multiplex_groups", ())]
    stated.append(about.get("rhythm_time", {}).get("sampling_rate_exact", 0))
    stated.append(1e6 / about.get("rhythm_sample_interval_us", np.inf))
    rounded = lead.sampling_rate
    return next((round(rate, 4) for rate in stated if abs(rate - rounded) <= 0.5), rounded)


def _mend_holter(record: Any, complaints: str) -> list[str]:
    """Mark where a lead was off, and say if samples are lost. ecgdatakit does neither."""
    for lead in record.leads:
        lead.samples[lead.samples == ISHNE_LEAD_OFF] = np.nan
    found, claimed = len(record.leads[0].samples), record.raw_metadata["ecg_size"]
    # Some writers count the samples of all leads, and some give the most that they could hold.
    if claimed <= found or claimed == found * len(record.leads):
        return []
    if "truncated" in complaints:
        raise ValueError("it ends within a row of samples")
    return [f"The file holds {found:,} of the {claimed:,} samples that its header announces."]
