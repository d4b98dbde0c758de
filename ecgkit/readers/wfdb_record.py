"""WFDB records, single- or multi-segment, read one channel and one piece at a time."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError
from ecgkit.readers.failures import reading
from ecgkit.readers.leads import choose_lead, distinct_names
from ecgkit.readers.limits import require_length, require_size
from ecgkit.readers.names import file_name, in_any_case, shown
from ecgkit.readers.rates import settle_rate
from ecgkit.readers.recording import Recording
from ecgkit.readers.units import MILLIVOLTS, unit_named
from ecgkit.readers.wfdb_mending import MAX_HEADER_BYTES, header_lines, mended

PIECE_SAMPLES = 2**21
LOST_SECONDS = 1  # Of a signal file's end. Writers miscount by a sample or a buffer, not by more.
SAMPLE_BYTES = {"8": 1, "80": 1, "310": 4 / 3, "311": 4 / 3, "212": 1.5, "16": 2, "61": 2}
SAMPLE_BYTES |= {"160": 2, "24": 3, "32": 4}
FLAC_FORMATS = ("508", "516", "524")
TOGETHER = "Put the files in one folder, or upload them together."


def read_wfdb(path: Path, fs: float | None, lead: str | None) -> Recording:
    """Read one lead of the record whose header is `path`."""
    folder = path.parent
    _record_name(path)
    with reading(path, "a WFDB record"), mended(path) as path:
        top = _header(path)
        paths = [path]
        if hasattr(top, "seg_name"):
            paths = [path.with_name(f"{name}.hea") for name in top.seg_name]
        parts = {p: _header(p) for p in dict.fromkeys(paths) if p.name != "~.hea"}
        layout = next(iter(parts.values()))
        if not layout.n_sig:
            raise EcgkitError(f"{file_name(path)} lists no signals. Give a record with an ECG.")
        choice = choose_lead(distinct_names(layout.sig_name, "signal"), lead)
        per_frame = layout.samps_per_frame[choice.position] or 1
        rate = settle_rate(fs, float(top.fs) * per_frame if _states_rate(path) else None)
        lengths = getattr(top, "seg_len", None) or [top.sig_len or _frames_on_disk(path, top)]
        require_length(sum(lengths) * per_frame, rate.fs)

        sources, pieces, start, lost = [path, *parts], [], 0, 0
        for part, frames in zip(paths, lengths, strict=True):
            header = parts.get(part)
            channel = _channel(top, layout, header, choice.position) if frames else None
            if header is not None and channel is not None:
                sources += [part.parent / name for name in header.file_name]
                found = _readable_frames(part, header, channel, frames)
                pieces += [(part, channel, start, *span) for span in _spans(header, found)]
                lost += (frames - found) * per_frame
            start += frames
        signal = np.full(start * per_frame, np.nan, dtype=np.float32)
        unit = ""
        for part, channel, start, first, last in track(pieces, "Reading"):
            unit = _unit(part, parts[part], channel)
            values = _read_piece(part, channel, first, last) * MILLIVOLTS.get(unit, 1)
            begin = (start + first) * per_frame
            signal[begin : begin + len(values)] = values
    said = [f"The signal holds {lost:,} sample(s) fewer than its header announces."] * bool(lost)
    if len(lengths) == 1:
        signal = signal[: len(signal) - lost]
    originals = [folder / source.name for source in sources]
    began = top.base_datetime or top.base_time
    return choice.recording(signal, unit, rate, originals, said, per_frame, began)


def _record_name(path: Path) -> str:
    """The name to give wfdb: absolute, so that it cannot be taken for a URL."""
    name = os.path.abspath(path)
    if "::" in name:  # wfdb opens files through fsspec, where this chains remote file systems.
        raise EcgkitError("A WFDB record's path cannot hold '::'. Rename the file or its folder.")
    return name[: -len(".hea")]


def _header(path: Path) -> Any:
    import wfdb  # Slow to import.

    if not path.is_file():
        raise EcgkitError(f"The segment header {file_name(path)} is missing. {TOGETHER}")
    if path.stat().st_size > MAX_HEADER_BYTES:
        raise EcgkitError(f"{file_name(path)} is too large for a WFDB header. Give the .hea file.")
    return wfdb.rdheader(_record_name(path))


def _states_rate(path: Path) -> bool:
    """wfdb reports 250 Hz for a rate that is absent or unreadable."""
    fields = header_lines(path)[0]
    return len(fields) > 2 and bool(re.fullmatch(r"\d+\.?\d*(/.*)?", fields[2]))


def _unit(path: Path, header: Any, channel: int) -> str:
    unit = header.units[channel] or "mV"
    if unit == "V":  # wfdb drops what is not ASCII, such as the first letter of µV.
        unit = header_lines(path)[1 + channel][2].partition("/")[2]
    return unit_named(unit) or shown(unit, 12)


def _channel(top: Any, layout: Any, header: Any, position: int) -> int | None:
    """Where a segment keeps the lead, if it has it."""
    if header is None:
        return None
    if getattr(top, "layout", "fixed") == "fixed":
        return position
    name = layout.sig_name[position]
    return header.sig_name.index(name) if name in (header.sig_name or ()) else None


def _frame_bytes(header: Any, channel: int) -> float:
    fmt = header.fmt[channel]
    if fmt not in SAMPLE_BYTES:
        raise EcgkitError(
            f"WFDB signal format {shown(fmt)} cannot be read. Convert the record to format 16."
        )
    sharing = zip(header.file_name, header.samps_per_frame, strict=True)
    samples = sum(count or 1 for name, count in sharing if name == header.file_name[channel])
    return samples * SAMPLE_BYTES[fmt]


def _signal_file(path: Path, header: Any, channel: int) -> Path:
    file = path.parent / header.file_name[channel]
    if not file.is_file():
        if (alike := in_any_case(file)).is_file():
            raise EcgkitError(
                f"Rename {file_name(alike)} to {file_name(file)}, as {file_name(path)} spells it."
            )
        raise EcgkitError(
            f"{file_name(path)} is only a header: its signal file {file_name(file)} is missing. "
            f"{TOGETHER}"
        )
    require_size(file.stat().st_size, file_name(file))
    return file


def _frames_on_disk(path: Path, header: Any, channel: int = 0) -> int:
    size = _signal_file(path, header, channel).stat().st_size - (header.byte_offset[channel] or 0)
    return max(0, int(size / _frame_bytes(header, channel) + 1e-6))


def _readable_frames(path: Path, header: Any, channel: int, frames: int) -> int:
    """How many of the announced frames are there. A file that lacks many is refused."""
    file = _signal_file(path, header, channel)
    if header.fmt[channel] in FLAC_FORMATS:
        require_size(frames * header.n_sig * 2, f"Unpacked, {file_name(file)}")
        return frames
    found = _frames_on_disk(path, header, channel)
    if frames - found > min(LOST_SECONDS * header.fs, frames / 20):
        raise EcgkitError(
            f"{file_name(file)} is truncated: it holds {found:,} of the {frames:,} samples that "
            "its header announces. Copy or download it again."
        )
    return min(found, frames)


def _spans(header: Any, frames: int) -> list[tuple[int, int | None]]:
    # Format 8 stores differences, and wfdb cannot seek in a record of unstated length.
    if "8" in header.fmt or not header.sig_len:
        return [(0, frames if header.sig_len else None)]
    step = max(1, PIECE_SAMPLES // sum(count or 1 for count in header.samps_per_frame))
    return [(first, min(first + step, frames)) for first in range(0, frames, step)]


def _read_piece(path: Path, channel: int, first: int, last: int | None) -> np.ndarray:
    import wfdb

    piece = wfdb.rdrecord(_record_name(path), first, last, [channel], smooth_frames=False)
    return np.asarray(piece.e_p_signal[0])
