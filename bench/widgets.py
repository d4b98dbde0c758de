"""How fast the widgets answer, and whether retraining leaks memory."""

import asyncio
import gc
from collections.abc import Iterator
from itertools import cycle, islice, product
from typing import Any

import psutil

from bench.timing import Clock, in_new_process, verdict
from ecgkit.beats import load_beats, random_split, subsample
from ecgkit.lessons.sparse_autoencoder import autoencoder_explorer
from ecgkit.views.explorer import Explorer
from ecgkit.views.live import LiveExplorer

INSTANT_SECONDS, RETRAIN_SECONDS = 0.3, 5
CHANGES, GROWTH_MB = 100, 100


def other_values(control: Any) -> list[Any]:
    """Both ends of a control's range, leaving out where it stands."""
    if hasattr(control, "options"):
        values = [item[1] if isinstance(item, tuple) else item for item in control.options]
        ends = values[:1] + values[1:][-1:]
    elif isinstance(control.value, bool):
        ends = [False, True]
    else:
        ends = [control.min, control.max] if hasattr(control, "max") else []
    return [end for end in ends if end != control.value]


async def _move(explorer: Explorer, name: str, value: Any) -> tuple[Clock, bool]:
    """The time from a change to the new picture, and whether progress showed meanwhile."""
    progress: list[Any] = []
    explorer._bar.observe(progress.append, "value")
    with Clock() as clock:
        explorer.picture.observe(clock.stop, "value")
        explorer.controls[name].value = value
        if name in explorer._waiting:
            explorer.button.click()
        if isinstance(explorer, LiveExplorer) and explorer.task:
            explorer.stop()  # It then ends after its first picture.
            await asyncio.wait([explorer.task])
    explorer._bar.unobserve(progress.append, "value")
    explorer.picture.unobserve(clock.stop, "value")
    return clock, bool(progress)


async def time_controls() -> None:
    """Run at the end of a lesson: print the slowest move of each kind, for each of its widgets."""
    explorers = [thing for thing in gc.get_objects() if issubclass(type(thing), Explorer)]
    for explorer in explorers:
        moves: dict[bool, list[tuple[Clock, bool, str]]] = {False: [], True: []}
        # Instant controls first, while the picture still shows the lesson's own setting.
        for name in sorted(explorer.controls, key=lambda name: name in explorer._waiting):
            control = explorer.controls[name]
            start = control.value
            for value in other_values(control):
                clock, progress = await _move(explorer, name, value)
                moves[name in explorer._waiting].append((clock, progress, f"{name}={value}"))
                if explorer.error:
                    print(f"{name}={value} gave an error: {explorer.error}")
            control.value = start
        for retrains, timed in moves.items():
            if timed:
                print(_summary(retrains, timed))


def _summary(retrains: bool, moves: list[tuple[Clock, bool, str]]) -> str:
    clock, progress, setting = max(moves, key=lambda move: move[0].wall)
    judged = (
        verdict(clock.wall <= RETRAIN_SECONDS and (progress or clock.wall < 1), "5 s, progress")
        if retrains
        else verdict(clock.wall <= INSTANT_SECONDS, "300 ms")
    )
    kind = "retraining" if retrains else "instant"
    return f"{f'slowest of {len(moves)} {kind} moves':32}{clock} {judged} {setting}"


def _megabytes() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _growth() -> tuple[float, float]:
    train, held_out = random_split(load_beats(filter="baseline"))
    # Few beats save time. What could pile up, the models and their code, does not depend on them.
    explorer = autoencoder_explorer(subsample(train, 100), subsample(held_out, 100))
    controls = [explorer.controls[name] for name in ("depth", "code", "sparsity")]
    before = _megabytes()
    for values in islice(cycle(product(*(control.options for control in controls))), CHANGES):
        for control, value in zip(controls, values, strict=True):
            control.value = value
        explorer.button.click()
        if explorer.error:
            raise explorer.error
    return before, _megabytes()


def memory() -> Iterator[str]:
    """100 changes of a retraining widget: lesson 05's, through all its settings"""
    before, after = in_new_process(_growth)
    judged = verdict(after - before < GROWTH_MB, f"under {GROWTH_MB} MB")
    yield f"from {before:.0f} MB to {after:.0f} MB: {after - before:+.0f} MB {judged}"
