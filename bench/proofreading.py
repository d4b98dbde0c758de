"""From an answer to the next question, on half an hour and on a day."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.detector import write_recordings
from bench.timing import verdict

# A process of its own, so that its peak memory is that of the proofreading alone.
ANSWER = """import sys, time
from ecgkit import proofread
from ecgkit.views import ProofreadingScreen
reading = proofread(sys.argv[1])
screen = ProofreadingScreen(reading, folder=sys.argv[2])
def slowest(act):
    times = []
    for label in "NSVNV-NSVF" * 4:
        start = time.perf_counter()
        act(label)
        times.append(time.perf_counter() - start)
    return max(times)
def by_program(label):
    reading.answer(reading.next_beat(), label)
print(slowest(screen.press), slowest(by_program))
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: 0"
print(status.split("VmHWM:")[1].split()[0])"""


def proofread() -> Iterator[str]:
    """The slowest of 40 answers, with the next question, on record 119 and on 48 copies of it"""
    for length, repeats, limit in (("30 minutes", 1, 0.1), ("24 hours", 48, 1)):
        with tempfile.TemporaryDirectory() as folder:
            for kind, path in write_recordings(Path(folder), repeats).items():
                command = [sys.executable, "-c", ANSWER, path, folder]
                said = subprocess.run(command, capture_output=True, text=True, check=True)
                screen, program, kilobytes = map(float, said.stdout.split())
                holds = max(screen, program) <= limit and kilobytes / 1024 <= 1000
                yield (
                    f"{f'{length}, {kind}':30}{1000 * program:4.0f} ms, {1000 * screen:4.0f} ms on "
                    f"the screen, {kilobytes / 1024:4.0f} MB {verdict(holds, f'{limit:g} s, 1 GB')}"
                )
