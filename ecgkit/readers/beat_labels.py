"""Small sheets beside a user's recordings: the label of each beat, and whose each record is."""

import csv
import re
from collections.abc import Sequence
from decimal import Decimal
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
# The small letters that may be a slip for a class, and what WFDB means by them.
SMALL = {
    "n": "a supraventricular escape beat (class S)",
    "s": "a change of the ST segment (no beat)",
    "f": "a fusion of a paced and a normal beat (class Q)",
}
COARSEST_SECONDS = Decimal("0.01")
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
    used = {label for _, (_, label) in rows}
    # Only a sheet that is plainly in WFDB's symbols can mean those of `SMALL` in WFDB's sense.
    is_wfdb = bool(used - set("NSVFQnsvfq-")) and ("N" in used or not used & {"n", "s"})
    for number, (place, label) in rows:
        where = f"{file_name(file)}, line {number}:"
        if label in SMALL and not is_wfdb:
            raise EcgkitError(
                f"{where} small letters mean other things in WFDB, where '{label}' is "
                f"{SMALL[label]}. Write the classes in capitals: N, S, V, F and Q."
            )
        if len(label) != 1 or label not in BEAT_SYMBOLS + NO_BEATS:
            raise EcgkitError(f"{where} '{shown(label)}' is no label. Use N, S, V, F or Q.")
        sample = round(_position(place, is_time, where) * (recording.fs if is_time else 1))
        if sample > len(recording.signal):
            raise EcgkitError(
                f"{where} {place} lies after the recording's end. Count "
                f"{'seconds' if is_time else 'samples'} from its start."
            )
        samples.append(min(sample, len(recording.signal) - 1))
        symbols.append(label)
    order = np.argsort(samples, kind="stable")
    return Marks(np.array(samples, np.int64)[order], np.array(symbols, dtype=str)[order])


def _position(place: str, is_time: bool, where: str) -> float:
    """A spreadsheet may write 309 as 3.09E+02, but also 123456 as 1.23E+05."""
    has_exponent = re.fullmatch(r"\d{1,12}([.,]\d{1,30})?[eE][-+]?0?\d{1,2}", place)
    if has_exponent or re.fullmatch(
        r"\d{1,12}([.,]\d+)?" if is_time else r"\d{1,12}([.,]00?)?", place
    ):
        value = Decimal(place.replace(",", "."))
        last_digit = Decimal(10) ** int(value.as_tuple().exponent)
        if has_exponent and last_digit > (COARSEST_SECONDS if is_time else 1):
            raise EcgkitError(
                f"{where} '{shown(place)}' may have been rounded, and would then be a wrong "
                "position. Save the sheet again from its original, with all digits shown."
            )
        if is_time or value == value.to_integral_value():
            return float(value)
    wanted = "seconds, such as 12.5" if is_time else "a whole number, without separators"
    raise EcgkitError(f"{where} '{shown(place)}' is no position. Give {wanted}.")


def sheet_doubts(marks: Marks) -> list[str]:
    """What the writer of a sheet may not expect: rows that give no beat, or another class."""
    used = set(marks.symbols.tolist())
    said = [
        f"The label '{one}' was read as in WFDB, as {SMALL[one]}" for one in SMALL if one in used
    ]
    if others := sorted(used & set(NO_BEATS) - {*SMALL, "-"}):
        said.append(f"Rows labelled {' '.join(others)} are no beats in WFDB, and were left out")
    is_beat = np.isin(marks.symbols, list(BEAT_SYMBOLS))
    if (np.diff(marks.samples[is_beat]) == 0).any():
        said.append("Some beats have two rows, and only the first was used")
    return said
