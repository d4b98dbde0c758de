"""Measure ecgkit's speed on one core, and print each figure beside its target."""

import argparse
import os
import sys
from importlib import import_module

from ecgkit import EcgkitError
from ecgkit.errors import require_choice

# Each row's module. It is imported late, so that its libraries see only the one core.
ROWS = {
    "mlp": "training",
    "oao": "training",
    "seeds": "training",
    "cache": "reading",
    "detector": "detector",
    "classify": "detector",
    "proofread": "proofreading",
    "scaling": "scaling",
    "memory": "widgets",
    "workbench": "workbench",
    "records": "studies",
    "verdicts": "studies",
    "lessons": "lessons",
    "downloads": "downloads",
    "faults": "downloads",
    "start": "browser",
    "viewer": "viewer",
    "widgets": "browser",
    "shared": "lessons",
    **dict.fromkeys(("knobs", "points", "curve", "curves"), "knobs"),
}
BY_LESSON = ("lessons", "widgets", "shared", "knobs", "points", "curves")


def run(rows: list[str], numbers: list[str]) -> int:
    from ecgkit.data import prepare

    print(prepare("mitdb"))
    missed = 0
    for row in rows:
        measure = getattr(import_module(f"bench.{ROWS[row]}"), row)
        print(f"\n{measure.__doc__}", flush=True)
        for line in measure(numbers) if row in BY_LESSON else measure():
            print(f"  {line}", flush=True)
            missed += "MISSED" in line
    print(f"\nTargets missed: {missed}")
    return 1 if missed else 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of: {', '.join(ROWS)} (default: all)")
    parser.add_argument("--only", nargs="+", default=[], metavar="NN", help="these lessons")
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    else:
        print("This system cannot be held to one core, so the figures may flatter.")
    os.environ["ECGKIT_SIZE"] = "quick"
    try:
        for row in arguments.rows:
            require_choice("row", row, ROWS)
        return run(arguments.rows or list(ROWS), arguments.only)
    except EcgkitError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
