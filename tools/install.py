"""Create .venv with the course, in the tested versions. Once that is done, it touches no network.

It also installs the tests' tools, unless it is given --student.
Its syntax stays old enough for Python 3.6, so that an old Python gets a message, not a traceback.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)
NEWEST_ON_INTEL_MAC = (3, 13)  # jaxlib 0.4.38, the last for them, has no build for a newer one.
ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FINISHED = VENV / "ecgkit-installed"
UNFINISHED = VENV / "ecgkit-installing"
CONSTRAINTS = "constraints.txt"
IMPORTED = ("ecgkit.lessons.start_here", "jax, ipykernel.ipkernel, jupyterlab.labapp")
STUDENT, EVERYTHING = ".", ".[test,formats]"


def wanted(project: str) -> bytes:
    """What an install depends on: the checkout's place, the [project] tables and the versions."""
    tables = (ROOT / "pyproject.toml").read_bytes().split(b"\n[")
    own = [table for table in tables if table.startswith(b"project")]
    return b"\n".join([project.encode(), bytes(ROOT), *own, (ROOT / CONSTRAINTS).read_bytes()])


def run(*command: object, **options: object) -> int:
    return subprocess.call([str(word) for word in command], cwd=str(ROOT), **options)


def find_uv() -> str:
    """The user's own uv, or else one that pip puts into .venv, or else nothing."""
    folders = os.pathsep.join([os.environ.get("PATH", ""), str(PYTHON.parent)])
    if not shutil.which("uv", path=folders):
        fetch = ["install", "--quiet", "--retries=1", "--only-binary=uv", "uv>=0.9,<1"]
        run(PYTHON, "-m", "pip", *fetch, stderr=subprocess.DEVNULL)
    return shutil.which("uv", path=folders) or ""


def compile_what_lessons_import() -> None:
    """Or lesson 00 would wait for that. Compiling every file would triple the install's time."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    commands = [[str(PYTHON), "-c", f"import gc; gc.disable(); import {one}"] for one in IMPORTED]
    for process in [subprocess.Popen(one, cwd=str(ROOT), env=environment) for one in commands]:
        process.wait()


def uv_install(project: str) -> bool:
    """Try uv, which is several times as fast as pip. It reads none of pip's settings by itself."""
    listed = subprocess.run([str(PYTHON), "-m", "pip", "config", "list"], stdout=subprocess.PIPE)
    pips = dict(re.findall(r"(?m)\.([\w-]+)='(.*)'", listed.stdout.decode(errors="replace")))
    uv = "" if "no-index" in pips else find_uv()
    if not uv:
        return False
    index = {"UV_DEFAULT_INDEX": pips["index-url"]} if "index-url" in pips else {}
    options = ["--python", PYTHON, "--constraint", CONSTRAINTS, "--editable", project]
    options += ["--compile-bytecode"] * (project == EVERYTHING)
    if run(uv, "pip", "install", *options, env={**index, **os.environ}) == 0:
        compile_what_lessons_import()
        return True
    print("uv failed, so pip takes over.", flush=True)
    return False


def pip_install(project: str) -> "tuple[int, str]":
    """pip's exit code, and its complaints, which are also shown as they come."""
    print("With pip, the first install takes a few minutes.", flush=True)
    command = [str(PYTHON), "-m", "pip", "install", "--constraint", CONSTRAINTS]
    command += ["--editable", project]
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
    if sysconfig.get_platform() == "win-arm64":
        return (
            "JAX has no build for Windows on ARM. Install the course in WSL, which is Linux "
            "inside Windows, or use Binder: see docs/install.md."
        )
    if sys.version_info < OLDEST_PYTHON:
        needs = "ecgkit needs Python 3.11 to 3.14"
    elif sys.version_info[:2] > NEWEST_PYTHON:
        needs = "h5py and pymoo have no build for a Python newer than 3.14"
    elif is_intel_mac and sys.version_info[:2] > NEWEST_ON_INTEL_MAC:
        needs = "On an Intel Mac, JAX needs Python 3.11 to 3.13"
    else:
        return ""
    return (
        f"{needs}, and this is {sys.version.split()[0]}. "
        "Install one and name it, as in `make install PYTHON=python3.12`."
    )


def install(project: str = EVERYTHING) -> str:
    """Bring .venv up to date. Return what went wrong, or nothing."""
    usable = PYTHON.exists() and not UNFINISHED.exists()
    if usable and FINISHED.exists() and FINISHED.read_bytes() in map(wanted, (project, EVERYTHING)):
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
    print("Installing into .venv.", flush=True)
    code, said = (0, "") if uv_install(project) else pip_install(project)
    if code == 0:
        FINISHED.write_bytes(wanted(project))
    if code == 0 or (code > 0 and usable):  # A mere network failure must not cost a working .venv.
        UNFINISHED.unlink()
    return "" if code == 0 else pip_failure(code, said)


if __name__ == "__main__":
    try:
        problem = install(STUDENT if "--student" in sys.argv else EVERYTHING)
    except KeyboardInterrupt:
        problem = "Interrupted. Run the same command to start again."
    except OSError as error:
        problem = f"Cannot install into {VENV}: {error}. Use a checkout that you can write to."
    if problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
