"""A reading as files for other tools: CSV, WFDB annotations and EDF+ annotations."""

import io
import json
import re
import tempfile
import unicodedata
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from ecgkit._runtime.files import Kind, text_of
from ecgkit.beats import CLASSES
from ecgkit.data.annotations import write_annotations
from ecgkit.errors import EcgkitError
from ecgkit.readers.recording import Start

ANNOTATOR = "ecgkit"
# Nothing in a WFDB or EDF+ file tells our labels from those that a person has corrected.
ANNOTATIONS_FILE = Kind("a file of annotations")
STEM_CHARACTERS, STEM_BYTES = 60, 180  # A file's whole name may have 255 bytes.
# EDF+ recommends data records of at most 61,440 bytes. A beat takes about 16.
RECORD_SECONDS = 32
EDF_YEARS = range(1985, 2085)
_HEADINGS = ",".join(["sample", "time_s", "label", *(f"p_{label}" for label in CLASSES)])
_ROW = re.compile(r"(\d+),\d+\.\d{4},(\w),((?:,?[01]\.\d{4})+)(?:,(True|False))?")


def labels_file(answers: str | Path | None = None) -> Kind:
    """The CSV of `classify`. It may hold a reader's answers only if the file `answers` has them."""
    return Kind("a table of the model's labels", partial(_is_our_table, answers=answers))


def _is_our_table(file: BinaryIO, answers: str | Path | None) -> bool:
    headings, *rows = text_of(file).splitlines()
    if headings not in (_HEADINGS, f"{_HEADINGS},answered"):
        return False
    answered = set()
    for row in rows:
        if not (cells := _ROW.fullmatch(row)):
            return False
        sample, label, probabilities = int(cells[1]), cells[2], cells[3].split(",")
        # A person has corrected this label.
        if probabilities[CLASSES.index(label)] != max(probabilities):
            return False
        if cells[4] == "True":
            answered.add((sample, label))
    if answered and answers is not None:
        with open(answers, "rb") as given:
            kept = json.loads(text_of(given))["answers"]
        answered -= {(one["sample"], one["label"]) for one in kept}
    return not answered


def wfdb_bytes(beats: pd.DataFrame, fs: float) -> bytes:
    """A WFDB annotation file, whose symbols are the five classes."""
    if beats.empty:
        raise EcgkitError("No beat is left to write. Undo an answer, or add a beat.")
    samples, labels = beats["sample"].to_numpy(), beats["label"].tolist()
    try:
        with tempfile.TemporaryDirectory(prefix="ecgkit-") as folder:
            path = Path(folder, f"labels.{ANNOTATOR}")
            write_annotations(path, samples, labels, fs=float(fs))
            return path.read_bytes()
    except OSError as error:
        raise EcgkitError(
            f"Cannot make the WFDB annotations in the temporary folder: {error.strerror or error}. "
            "Free some space, or set TMPDIR to a folder that has some."
        ) from error


def edf_bytes(beats: pd.DataFrame, stretches: pd.DataFrame, began: Start | None = None) -> bytes:
    """An EDF+ file without signals: an annotation for each beat, and for each odd stretch."""
    from edfio import Edf, EdfAnnotation, EdfSignal, Recording

    timed = zip(beats["time_s"].round(5), beats["label"], strict=True)
    marks = [EdfAnnotation(time, None, label) for time, label in timed]
    marks += [
        EdfAnnotation(round(start, 5), round(stop - start, 5), kind)
        for kind, start, stop in stretches.itertuples(index=False)
    ]
    if not marks:
        raise EcgkitError("No beat is left to write. Undo an answer, or add a beat.")
    day, clock = (began.date(), began.time()) if isinstance(began, datetime) else (None, began)
    # edfio divides annotations among data records only for as long as a signal lasts.
    records = int(max(mark.onset for mark in marks) // RECORD_SECONDS) + 1
    edf = Edf(
        [EdfSignal(np.zeros(records), 1 / RECORD_SECONDS)],
        recording=Recording(startdate=day if day and day.year in EDF_YEARS else None),
        starttime=clock,
        data_record_duration=RECORD_SECONDS,
        annotations=marks,
    )
    edf.drop_signals([0])
    edf.write(file := io.BytesIO())
    return file.getvalue()


def plain_stem(name: str) -> str:
    """A recording's file name without its ending, fit to name other files. Any script is kept."""

    def is_kept(character: str) -> bool:
        # Letters, their marks and digits. Persian and Indic words also hold the two joiners.
        return unicodedata.category(character)[0] in "LMN" or character in "-_\u200c\u200d"

    # macOS gives an accent as a character of its own, and other systems do not.
    stem = unicodedata.normalize("NFC", Path(name).stem)
    stem = re.sub(" +", "_", "".join(one if is_kept(one) else " " for one in stem))
    short = stem[:STEM_CHARACTERS].encode()[:STEM_BYTES].decode(errors="ignore")
    return short.lstrip("-") or "recording"
