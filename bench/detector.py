"""The beat detector against wfdb's XQRS, and `ecgkit classify` on half an hour and on a day."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from bench.timing import Clock, fastest, speed_up, verdict
from ecgkit.beats import find_beats
from ecgkit.data import load_record
from ecgkit.training.detectors.peers import xqrs

RECORDS = ("101", "119", "203")
# The kernel's count for a child starts at its parent's size, so the child reads its own.
CLASSIFY = """import sys
from ecgkit.cli import main
code = main(sys.argv[1:])
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: 0"
print(status.split("VmHWM:")[1].split()[0])
sys.exit(code)"""


def detector() -> Iterator[str]:
    """Finding the beats of three half-hour records"""
    signals = [load_record(name).signal.astype(float) for name in RECORDS]
    ours = fastest(lambda: [find_beats(signal, 360) for signal in signals])
    theirs = fastest(lambda: [xqrs(signal, 360) for signal in signals], tries=1)
    yield f"{'ecgkit':30}{ours}"
    yield f"{'XQRS':30}{theirs}  {speed_up(theirs, ours, 30)}"


def write_recordings(folder: Path, repeats: int) -> dict[str, Path]:
    leads = np.column_stack([load_record("119", lead=lead).signal for lead in ("MLII", "V1")])
    with (folder / "long.dat").open("wb") as binary, (folder / "long.csv").open("w") as text:
        text.write("time_s,ecg_mV\n")
        for turn in range(repeats):
            binary.write(np.rint(200 * leads).astype("<i2").tobytes())
            time = (turn * len(leads) + np.arange(len(leads))) / 360
            rows = pd.DataFrame({"time": time.round(4), "ecg": leads[:, 0].round(3)})
            rows.to_csv(text, header=False, index=False)
    signals = "".join(f"long.dat 16 200/mV 16 0 0 0 0 {lead}\n" for lead in ("MLII", "V1"))
    (folder / "long.hea").write_text(f"long 2 360 {repeats * len(leads)}\n{signals}")
    return {"WFDB, two leads": folder / "long.hea", "CSV, one lead": folder / "long.csv"}


def classify() -> Iterator[str]:
    """`ecgkit classify`, with start-up, on record 119 and on 48 copies of it"""
    for length, repeats, seconds in (("30 minutes", 1, 5), ("24 hours", 48, 60)):
        with tempfile.TemporaryDirectory() as folder:
            for kind, path in write_recordings(Path(folder), repeats).items():
                command = [sys.executable, "-c", CLASSIFY, "classify", path, "--out", f"{path}.out"]
                with Clock() as clock:
                    said = subprocess.run(command, capture_output=True, text=True, check=True)
                megabytes = int(said.stdout) / 1024
                judged = verdict(clock.wall <= seconds and megabytes <= 1000, f"{seconds} s, 1 GB")
                yield f"{f'{length}, {kind}':30}{clock.wall:5.1f} s, {megabytes:4.0f} MB {judged}"
