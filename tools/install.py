"""Create .venv with the course and its test tools. Once that is done, this touches no network.

Its syntax stays old enough for Python 3.6, so that an old Python gets a message, not a traceback.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NEWEST_ON_INTEL_MAC = (3, 13)  # jaxlib 0.4.38, the last for them, has no build for a newer one.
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


def pip_install() -> "tuple[int, str]":
    """pip's exit code, and its complaints, which are also shown as they come."""
    # A release that is newer, but not built for this machine, would need a compiler.
    command = [str(PYTHON), "-m", "pip", "install", "--prefer-binary"]
    command += ["--editable", ".[test,formats]"]
    said = ""
    with subprocess.Popen(command, cwd=str(ROOT), stderr=subprocess.PIPE, errors="replace") as pip:
        for line in pip.stderr:
            print(line, end="", file=sys.stderr, flush=True)
            said += line
    return pip.returncode, said


def pip_failure(code: int, said: str) -> str:
    """pip's own reason, and the cure that fits it."""
    # pip also says "no matching distribution" when it is offline, so the network comes first.
    if re.search(r"connection broken|Read timed out|Could not fetch URL|ConnectionError", said):
        cure = "It could not reach the package index. Check the network or proxy, and try again."
    elif "No matching distribution" in said:
        here = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
        cure = f"There is no such version for {here}. Try another Python: see docs/install.md."
    else:
        cure = "Its full output is above. Mend that and try again, or delete .venv."
    # Some of its lines list every version of a package.
    errors = re.findall(r"(?mi)^ *(error:.{,300})", said)
    return "\n".join([f"\npip failed, with exit code {code}.", *errors[-3:], cure])


def unfit_python() -> str:
    """Why the course cannot be installed with this Python, or nothing."""
    is_intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"
    if sys.version_info < OLDEST_PYTHON:
        needs = "ecgkit needs Python 3.11 or newer"
    elif is_intel_mac and sys.version_info[:2] > NEWEST_ON_INTEL_MAC:
        needs = "On an Intel Mac, JAX needs Python 3.11 to 3.13"
    else:
        return ""
    return (
        f"{needs}, and this is {sys.version.split()[0]}. "
        "Install one and name it, as in `make install PYTHON=python3.12`."
    )


def install() -> str:
    """Bring .venv up to date. Return what went wrong, or nothing."""
    usable = PYTHON.exists() and not UNFINISHED.exists()
    if usable and FINISHED.exists() and FINISHED.read_bytes() == wanted():
        return ""
    if not usable and unfit_python():
        return unfit_python()
    if not usable:
        # An interrupted pip can leave half a package, which a second pip takes for a whole one.
        shutil.rmtree(str(VENV), ignore_errors=True)
        VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    if not usable and run(sys.executable, "-m", "venv", VENV) != 0:
        return "Cannot create .venv. On Debian or Ubuntu, install the package python3-venv."
    print("Installing into .venv. The first time, this takes a few minutes.", flush=True)
    code, said = pip_install()
    if code == 0:
        FINISHED.write_bytes(wanted())
    if code == 0 or (code > 0 and usable):  # A mere network failure must not cost a working .venv.
        UNFINISHED.unlink()
    return "" if code == 0 else pip_failure(code, said)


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
