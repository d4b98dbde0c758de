import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

WORKER = """
import os, sys, time
from ecgkit._runtime.workers import _end_with_parent
os.getppid = lambda: 4  # As on Windows, where it never changes.
_end_with_parent(int(sys.argv[1]))
time.sleep(1.5)
print("watching", flush=True)
time.sleep(60)
"""


def test_a_worker_ends_when_its_sweep_is_killed():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as sweep:
        command = [sys.executable, "-c", WORKER, str(sweep.pid)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as worker:
            assert worker.stdout.readline() == "watching\n"
            sweep.kill()
            assert worker.wait() == 1
