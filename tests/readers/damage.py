"""Truncate and corrupt each kind of file, and print every reading that ends badly.

It runs as a process of its own, so that a crash, a hang or a huge allocation ends only that:
`python -m tests.readers.damage FOLDER ECG.npy TRIALS [KIND...]`.
"""

import gzip
import re
import sys
from functools import partial
from pathlib import Path

import edfio
import numpy as np
import openpyxl
import wfdb
from scipy.io import savemat

from ecgkit import EcgkitError
from ecgkit.experiments.folders import list_records, listed_patients
from ecgkit.readers import Recording, read_peaks, read_recording
from ecgkit.readers.beat_labels import read_beat_labels
from tests.readers import specimens
from tests.readers.specimens import PERSON, saved

MOST_BYTES = 2**29  # A damaged time can open a gap of up to 48 hours, which is 173 MB at 250 Hz.
SCRAPS = [
    b'"',
    b"\0" * 4,
    b"\xff" * 4,
    b"\xff\xff\xff\x7f",
    b"\n",
    b"9" * 9,
    b"-",
    b"1e999",
    b"[" * 99,
]
SILENCE, BEATS = Recording(np.zeros(1000), 250), np.arange(100, 1000, 50)


def recording(write, part=""):
    """A kind: the file to damage, and what reads it. `part` names another file of the recording."""

    def make(folder, ecg):
        path = write(folder, ecg)
        return (folder / part if part else path), partial(read_recording, path)

    return make


def edf(folder, ecg):
    edfio.Edf([edfio.EdfSignal(ecg, 250)], annotations=[]).write(path := folder / "rec.edf")
    return saved(path, path.read_bytes().replace(b"EDF+C", b"EDF+D"))


def npy(folder, ecg):
    np.save(folder / "rec.npy", np.c_[np.arange(len(ecg)) / 250, ecg])
    return folder / "rec.npy"


def packed_mat(folder, ecg):
    savemat(folder / "rec.mat", {"ecg": ecg, "fs": 250}, do_compression=True)
    return folder / "rec.mat"


def xlsx(folder, ecg):
    book = openpyxl.Workbook()
    for n, value in enumerate(ecg[:99]):
        book.active.append([n / 250, value])
    book.save(folder / "rec.xlsx")
    return folder / "rec.xlsx"


def text_of(make_text):
    return recording(lambda folder, ecg: saved(folder / "rec.txt", make_text(ecg)))


def atr(folder, _):
    wfdb.wrann("rec", "atr", BEATS, ["N"] * len(BEATS), fs=250, write_dir=folder)
    return folder / "rec.atr", partial(read_peaks, folder / "rec", "atr", SILENCE)


def listing(folder, _):
    path = saved(folder / "rec.txt", specimens.rdann_text(BEATS, "N" * len(BEATS)))
    return path, partial(read_peaks, folder / "rec", "txt", SILENCE)


def labels(folder, _):
    text = "time_s,label\n" + specimens.rows(BEATS / 250, "N" * len(BEATS), mark=",")
    return (path := saved(folder / "rec.csv", text)), partial(read_beat_labels, path, SILENCE)


def patients(folder, ecg):
    specimens.wfdb_with_folder(folder, ecg)
    path = saved(folder / "patients.csv", "record,patient\n100,a\n100.hea,a\n")
    return path, partial(listed_patients, str(folder), list_records(str(folder), "atr"))


WRITERS = [edf, npy, packed_mat, xlsx, specimens.biopac_mat, specimens.labchart, specimens.bids]
WRITERS += [specimens.slower_channel, specimens.packed_csv, specimens.wfdb_with_folder]
WRITERS += [specimens.opensignals_text, specimens.opensignals_hdf5, specimens.plain_hdf5]
KINDS = {write.__name__: recording(write) for write in WRITERS} | {
    "bids_json": recording(specimens.bids, "sub-01_physio.json"),
    "wfdb_samples": recording(specimens.wfdb_with_folder, "100.dat"),
    "json_list": text_of(lambda ecg: f'{{"fs": 250, "ecg": {ecg.tolist()}}}'),
    "plotter": text_of(lambda ecg: "fs = 250 Hz\n" + "".join(f"ECG:{v},HR:62\n" for v in ecg)),
    "kinds": text_of(lambda ecg: "fs: 250\nlead,mV\n" + "".join(f"I,{v}\nII,{v}\n" for v in ecg)),
    "sideways": text_of(lambda ecg: "fs: 250\nII," + ",".join(map(str, ecg))),
    **{make.__name__: make for make in (atr, listing, labels, patients)},
}
CLINICAL = {write.__name__: recording(write) for write in specimens.CLINICAL}


def damaged(content, rng):
    if content.startswith(b"\x1f\x8b") and rng.random() < 0.5:  # Or the checksum stops every one.
        return gzip.compress(damaged(gzip.decompress(content), rng))
    if rng.random() < 0.3:
        return content[: int(len(content) ** rng.random())]
    content = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(min(len(content), rng.choice([100, 1000, 10**6])) or 1)
        scrap = SCRAPS[rng.integers(len(SCRAPS))] if rng.random() < 0.5 else rng.bytes(1)
        content[start : start + rng.choice([len(scrap), 0, 9], p=[0.8, 0.1, 0.1])] = scrap
    return bytes(content)


def peak_bytes():
    """The most that this process has held since the last call. Linux alone can tell."""
    status = Path("/proc/self/status").read_text()
    Path("/proc/self/clear_refs").write_text("5")
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])


def fault(read):
    """What is wrong with how this reading ends, or nothing."""
    peak_bytes()
    before = peak_bytes()
    try:
        if isinstance(found := read(), Recording) and np.isinf(found.signal).any():
            return "infinite samples"
        said = found.describe() if isinstance(found, Recording) else ""
    except EcgkitError as error:
        said = str(error)
        if not re.fullmatch(r"[^\n]{10,300}[.:] [^\n]{5,300}\.", said) or "memory" in said:
            return f"an unclear message: {said}"
    peak = peak_bytes() - before
    return f"{peak:,} bytes" if peak > MOST_BYTES else "the name" if PERSON in said else ""


def main(top, ecg, trials, *kinds):
    import resource

    seconds = 60 + len(kinds) * int(trials) // 2  # Of the processor's time. A reading takes 0.05.
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    for kind in kinds:
        (folder := Path(top, kind)).mkdir()
        path, read = (KINDS | CLINICAL)[kind](folder, np.load(ecg))
        read()
        whole = path.read_bytes()
        for seed in range(int(trials)):
            print(kind, seed, file=sys.stderr, flush=True)
            path.unlink()  # An earlier reading may still have it mapped.
            saved(path, damaged(whole, np.random.default_rng([seed, len(kind)])))
            if found := fault(read):
                print(f"{kind}, seed {seed}: {found}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
