"""Small sheets beside a user's recordings: the label of each beat, and whose each record is."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.encoding import guess_encoding, plain
from ecgkit.readers.failures import reading
from ecgkit.readers.names import file_name, shown, words
from ecgkit.readers.peaks import BEAT_SYMBOLS, MAX_ANNOTATION_BYTES, Marks
from ecgkit.readers.recording import Recording

SAMPLE = ("sample", "samples", "sample index", "peak", "r peak")
SECONDS = ("time s", "time", "seconds", "time sec")
LABEL = ("label", "labels", "class", "symbol", "type", "annotation")
NO_BEATS = '+~|x![]"=pt()u^*DTs@-'  # WFDB's other symbols, and proofreading's "not a beat".
Row = tuple[int, list[str]]  # A line's number, and its cells.


def read_columns(file: Path, *wanted: Sequence[str]) -> tuple[list[str], list[Row]]:
    """For each list of headings, the first that the sheet has; and the rows' cells under those."""
    with reading(file, "a CSV file"):
        if file.stat().st_size > MAX_ANNOTATION_BYTES:
            raise ValueError("too large")
        content = file.read_bytes()
        lines = plain(content.decode(guess_encoding(content[:65536]), "replace")).splitlines()
        for start, line in enumerate(lines[:20]):  # A title may stand above the headings.
            for mark in ",;\t|":
                headings = [
                    " ".join(words(cell)) for cell in next(csv.reader([line], delimiter=mark), [])
                ]
                found = [next((name for name in names if name in headings), "") for names in wanted]
                if all(found):
                    places = [headings.index(name) for name in found]
                    return found, _rows(lines, start + 1, mark, places)
    expected = ",".join(names[0] for names in wanted)
    raise EcgkitError(f"{file_name(file)} lacks its headings. Start it with the line {expected}.")


def _rows(lines: list[str], first: int, mark: str, places: list[int]) -> list[Row]:
    rows = []
    for number, line in enumerate(lines[first:], first + 1):
        cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        cells += [""] * (max(places) + 1 - len(cells))
        if any(chosen := [cells[place].strip() for place in places]):
            rows.append((number, chosen))
    return rows


def read_beat_labels(file: Path, recording: Recording) -> Marks:
    """A CSV with `sample` or `time_s`, and `label`: an AAMI class or a WFDB symbol."""
    (unit, _), rows = read_columns(file, (*SAMPLE, *SECONDS), LABEL)
    is_time, samples, symbols = unit in SECONDS, [], []
    if (used := {label for _, (_, label) in rows}) & {"n", "s"} and "N" not in used:
        raise EcgkitError(
            f"{file_name(file)} has small letters, which mean other things in WFDB. "
            "Write the classes as N, S, V, F and Q."
        )
    for number, (place, label) in rows:
        where = f"{file_name(file)}, line {number}:"
        if len(label) != 1 or label not in BEAT_SYMBOLS + NO_BEATS:
            raise EcgkitError(f"{where} '{shown(label)}' is no label. Use N, S, V, F or Q.")
        if not re.fullmatch(r"\d{1,12}([.,]\d+)?" if is_time else r"\d{1,12}([.,]00?)?", place):
            wanted = "seconds, such as 12.5" if is_time else "a whole number, without separators"
            raise EcgkitError(f"{where} '{shown(place)}' is no position. Give {wanted}.")
        sample = round(float(place.replace(",", ".")) * (recording.fs if is_time else 1))
        if sample > len(recording.signal):
            raise EcgkitError(
                f"{where} {place} lies after the recording's end. Count "
                f"{'seconds' if is_time else 'samples'} from its start."
            )
        samples.append(min(sample, len(recording.signal) - 1))
        symbols.append(label)
    order = np.argsort(samples, kind="stable")
    return Marks(np.array(samples, np.int64)[order], np.array(symbols, dtype=str)[order])
