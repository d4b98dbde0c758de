"""Clocks, fresh processes, and how a figure is printed beside its target."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Self


class Clock:
    """The wall and CPU seconds of a `with` block. They part when the machine is busy."""

    wall = cpu = 0.0

    def __enter__(self) -> Self:
        self._started = time.perf_counter(), time.process_time()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self, *_: object) -> None:
        """Read the time. Only the first reading counts."""
        if not self.wall:
            self.wall = time.perf_counter() - self._started[0]
            self.cpu = time.process_time() - self._started[1]

    def __str__(self) -> str:
        return f"{self.wall:7.3f} s (CPU {self.cpu:7.3f} s)"


def fastest(work: Callable[[], Any], tries: int = 3) -> Clock:
    """The fastest of several runs, which is the one least disturbed."""
    clocks = [Clock() for _ in range(tries)]
    for clock in clocks:
        with clock:
            work()
    return min(clocks, key=lambda clock: clock.wall)


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function where nothing has been compiled yet. Spawned, since JAX must not fork."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


@contextmanager
def on_every_core() -> Iterator[None]:
    """Let what starts inside the block use the cores that the benchmark's parent has."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    held = os.sched_getaffinity(0)
    os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))
    try:
        yield
    finally:
        os.sched_setaffinity(0, held)


def verdict(holds: bool, target: str) -> str:
    return f"[{target}: {'holds' if holds else 'MISSED'}]"


def ratio(slow: Clock, fast: Clock) -> str:
    return f"{slow.wall / fast.wall:5.1f} x (CPU {slow.cpu / fast.cpu:5.1f} x)"


def speed_up(theirs: Clock, ours: Clock, target: int | None) -> str:
    judged = verdict(theirs.wall >= target * ours.wall, f"at least {target} x") if target else ""
    return f"{ratio(theirs, ours)} {judged}".rstrip()
