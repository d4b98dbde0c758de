"""Time each change of the workbench's screen on one core, or watch its memory over 100 changes."""

import argparse
import os
import resource
import time
from itertools import cycle, islice
from typing import Any

CHANGES = 100
# One change of each stage, and both kinds of training loop. The seed makes every round new.
ROUND = (
    ("model", "mlp"),
    ("decomposition", "oao"),
    ("model", "linear"),
    ("decomposition", "none"),
    ("features", ("raw",)),
    ("features", ("rhythm", "sodp")),
    ("scaling", "zscore"),
    ("model", "forest"),
    ("scaling", "none"),
    ("seed", None),
)


def change(screen: Any, name: str, value: Any) -> float:
    """Seconds from setting a control to the new picture."""
    start = time.perf_counter()
    screen.controls[name].value = value
    if "Press Train" in screen.status.value:
        screen.button.click()
    if screen.error is not None:
        raise screen.error
    return time.perf_counter() - start


def time_changes(screen: Any, only: list[str]) -> None:
    from ecgkit.experiments.workbench import choices

    offered: dict[str, Any] = {"v_threshold": (5.0,), "view": ("beats",), "seed": (1,)}
    offered |= {"per_class": (5000,), **choices()}
    for name, values in offered.items():
        start = screen.controls[name].value
        for value in values:
            chosen = (value,) if name == "features" else value
            if chosen != start and (not only or name in only or value in only):
                print(f"{name:14}{value!s:18}{change(screen, name, chosen):5.2f} s", flush=True)
        change(screen, name, start)


def watch_memory(screen: Any) -> None:
    import keras  # noqa: F401  Loaded once, whatever the number of changes.
    import psutil

    change(screen, "per_class", 200)  # Quicker, and what the caches keep is just as large.
    process = psutil.Process()
    before = process.memory_info().rss
    for count, (name, value) in enumerate(islice(cycle(ROUND), CHANGES), 1):
        change(screen, name, count if value is None else value)
        if count % len(ROUND) == 0:
            grown = (process.memory_info().rss - before) / 1e6
            print(f"{count:4} changes: {grown:+.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="settings or values to time; default: all")
    parser.add_argument("--memory", action="store_true", help="watch the memory instead")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # Before NumPy counts the cores.
    from ecgkit.views.lesson12 import WorkbenchScreen

    screen = WorkbenchScreen()
    if arguments.memory:
        watch_memory(screen)
    else:
        time_changes(screen, arguments.only)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    main()
