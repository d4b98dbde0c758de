"""Run the checks: `make test` is this script. It never downloads.

Name steps to run only those. The slow step `widgets` runs only if it is named.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Collection
from pathlib import Path

from ecgkit import EcgkitError, settings
from ecgkit._runtime.threads import users_environment
from ecgkit.data import catalog, source
from ecgkit.errors import require_choice

ROOT = Path(__file__).resolve().parents[1]
ESLINT = ROOT / "node_modules/eslint/bin/eslint.js"
# Whole files go to each worker: a notebook's cells share a kernel, and a module's tests fixtures.
PARALLEL = ("--numprocesses=logical", "--maxprocesses=2", "--dist=loadfile")


def choose_data() -> str:
    """The value for ECGKIT_DATA: the user's, else a complete download, else "simulated"."""
    if settings.data_setting():
        source.prepare(*catalog.DATABASES)  # One message now, not one for each test.
        return str(settings.data_folder() or "simulated")
    if any(map(source.records_to_download, catalog.DATABASES)):
        return "simulated"
    return str(source.downloads_folder())


def commands(
    simulated: bool, quick: bool = False, numbers: Collection[str] = ()
) -> dict[str, list[str]]:
    python = [sys.executable, "-m"]
    patterns = [f"notebooks/{number}_*.ipynb" for number in numbers or ["[0-9]*"]]
    lessons = sorted(str(path.relative_to(ROOT)) for one in patterns for path in ROOT.glob(one))
    if not lessons:
        raise EcgkitError("There is no such lesson. Give numbers such as 04b 09.")
    # The committed outputs come from the real data; on the simulator, cells need only run.
    nbval = ["--nbval-lax" if simulated else "--nbval", "--nbval-current-env"]
    nbval += ["-p", "tools.claims"]
    steps = {
        "lint": [*python, "ruff", "check", "."],
        "format": [*python, "ruff", "format", "--check", "."],
        "javascript": ["node", str(ESLINT), "--max-warnings=0", "."],
        "types": [*python, "mypy"],
        "imports": [str(Path(sysconfig.get_path("scripts"), "lint-imports"))],
        "tests": [*python, "pytest", *PARALLEL],
        "notebooks": [*python, "pytest", *PARALLEL, *nbval, *lessons],
        # Each lesson is one test here, so they are shared out one by one.
        "widgets": [*python, "pytest", *PARALLEL[:2], "-m", "every_widget", "tests/browser"],
    }
    if quick:
        steps["tests"] += ["-m", "not slow"]
        del steps["notebooks"], steps["widgets"]
    return steps


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="*", help=f"any of: {', '.join(commands(False))}")
    parser.add_argument("--quick", action="store_true", help="lint, types and unit tests only")
    parser.add_argument("--lessons", nargs="+", default=(), help="for the step notebooks")
    arguments = parser.parse_args()
    chosen = arguments.steps
    try:
        for step in chosen:
            require_choice("step", step, commands(False, arguments.quick, arguments.lessons))
        data = choose_data()
    except EcgkitError as error:
        print(error, file=sys.stderr)
        return 2
    simulated = data == "simulated"
    notice = source.SIMULATED_NOTICE if simulated else f"Real PhysioNet data in {data}"
    cache = settings.cache_folder() if os.environ.get("ECGKIT_CACHE") else ROOT / ".test_cache"
    environment = users_environment()
    environment.update(ECGKIT_DATA=data, ECGKIT_CACHE=str(cache), ECGKIT_SIZE="quick")
    if environment.get("KERAS_BACKEND") == "jax":
        del environment["KERAS_BACKEND"]  # Importing ecgkit set it. A lesson must not rely on that.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each of many processes compiles anew.
    print(notice)
    failed, skipped = [], []
    for step, command in commands(simulated, arguments.quick, arguments.lessons).items():
        if step in chosen or not (chosen or step == "widgets"):
            print(f"\n--- {step}", flush=True)
            if step == "javascript" and not (shutil.which("node") and ESLINT.is_file()):
                print("Skipped: it needs Node.js 18.18 or newer, and `npm install` in this folder.")
                skipped.append(step)
            elif subprocess.call(command, cwd=ROOT, env=environment) != 0:
                failed.append(step)
    print(f"\n{notice}")
    passed = f"Skipped: {', '.join(skipped)}. No step failed." if skipped else "Every step passed."
    print(f"FAILED: {', '.join(failed)}" if failed else passed)
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
