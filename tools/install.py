"""Create .venv with the course and its test tools. Once that is done, this touches no network.

Its syntax stays old enough for Python 3.6, so that an old Python gets a message, not a traceback.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FINISHED = VENV / "ecgkit-installed"
UNFINISHED = VENV / "ecgkit-installing"


def wanted() -> bytes:
    """What an install depends on: the checkout's place and the [project] tables."""
    tables = (ROOT / "pyproject.toml").read_bytes().split(b"\n[")
    return b"\n".join([bytes(ROOT), *(table for table in tables if table.startswith(b"project"))])


def run(*command: object) -> int:
    return subprocess.call([str(word) for word in command], cwd=str(ROOT))


def install() -> str:
    """Bring .venv up to date. Return what went wrong, or nothing."""
    usable = PYTHON.exists() and not UNFINISHED.exists()
    if usable and FINISHED.exists() and FINISHED.read_bytes() == wanted():
        return ""
    if not usable and sys.version_info < OLDEST_PYTHON:
        return (
            f"ecgkit needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Install a newer one and name it, as in `make install PYTHON=python3.12`."
        )
    if not usable:
        # An interrupted pip can leave half a package, which a second pip takes for a whole one.
        shutil.rmtree(str(VENV), ignore_errors=True)
        VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    if not usable and run(sys.executable, "-m", "venv", VENV) != 0:
        return "Cannot create .venv. On Debian or Ubuntu, install the package python3-venv."
    print("Installing into .venv. The first time, this takes a few minutes.", flush=True)
    code = run(PYTHON, "-m", "pip", "install", "--editable", ".[test]")
    if code == 0:
        FINISHED.write_bytes(wanted())
    if code == 0 or (code > 0 and usable):  # A mere network failure must not cost a working .venv.
        UNFINISHED.unlink()
    return "" if code == 0 else "pip failed. Check the network and try again, or delete .venv."


if __name__ == "__main__":
    try:
        problem = install()
    except KeyboardInterrupt:
        problem = "Interrupted. Run the same command to start again."
    except OSError as error:
        problem = f"Cannot install into {VENV}: {error}. Use a checkout that you can write to."
    if problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
