"""Training steps that run inside one compiled JAX loop.

For a small network, calling each step from Python costs far more than the step itself. JAX
compiles anew for each array shape, so batches go in blocks of one fixed shape, of which the loop
runs as many as are filled. A new number of rows then needs no new compilation.
"""

import gc
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import jax
import numpy as np

from ecgkit._runtime.memory import compiler_options
from ecgkit.models.compilation import seal_new_entries, use_cache

BLOCK_BYTES = 2_000_000
MOST_STEPS = 512
KEPT_LOOPS = 8  # Each holds about 8 MB of compiled code, so a widget must not pile them up.
ALIGNMENT = 64  # JAX reads an array in place if its address is a multiple of this.

_loops: OrderedDict[Any, "Loop"] = OrderedDict()


class Loop:
    """The compiled steps of one architecture. A state's first item is the list of weights."""

    def __init__(self, compiles_quickly: bool) -> None:
        self.is_new = True
        # Always given, so that a lesson's XLA_FLAGS do not change what a system learns.
        self.compiled = self._compile(compiler_options(compiles_quickly))

    def _compile(self, options: dict[str, Any] | None) -> Any:
        # Weak, so that a loop that is dropped frees its code at once, with no garbage collection.
        loop = weakref.proxy(self)
        return jax.jit(lambda *arguments: loop._steps(*arguments), compiler_options=options)

    def step(self, state: Any, rate: Any, inputs: list[Any], y: Any, weights: Any) -> Any:
        """The state after one batch, and that batch's loss."""
        raise NotImplementedError

    def _steps(self, state: Any, rate: Any, block: Any, steps: int) -> Any:
        def step(index: int, carried: Any) -> Any:
            batch = jax.tree.map(lambda x: _single_precision(x[index]), block)
            state, loss = self.step(carried[0], rate, *batch)
            return state, carried[1] + loss

        return jax.lax.fori_loop(0, steps, step, (state, np.float32(0)))

    def run(self, *arguments: Any) -> Any:
        try:
            return self.compiled(*arguments)
        except RuntimeError as error:
            if "No such compile option" not in str(error):  # Not every XLA has the choice.
                raise
            self.compiled = self._compile(None)
            return self.compiled(*arguments)


@contextmanager
def _without_collections() -> Iterator[None]:
    """Tracing makes enough objects to set off a full collection, which takes longer than it."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _single_precision(values: Any) -> Any:
    """Done in the loop, since NumPy can take as long over it as the whole step takes."""
    return values.astype(np.float32) if values.dtype == np.float16 else values


def shared_loop(key: Hashable, make: Callable[[], Loop]) -> Any:
    """The loop that was made for this key, if it is among the last few, or else a new one."""
    _loops[key] = _loops.pop(key) if key in _loops else make()
    if len(_loops) > KEPT_LOOPS:
        _loops.popitem(last=False)
    return _loops[key]


class CompiledTrainer:
    """Epochs through a compiled loop."""

    def __init__(self, loop: Loop, state: Any) -> None:
        use_cache()
        self.loop, self.state = loop, jax.device_put(state)
        self.buffers: dict[int, np.ndarray] = {}

    def epoch(
        self,
        inputs: tuple[Any, ...],
        y: np.ndarray,
        weights: np.ndarray,
        order: np.ndarray,
        batch_size: int,
        rate: float,
    ) -> float:
        rows, row_weights = _whole_batches(order, weights, batch_size)
        batch_bytes = 4 * batch_size * sum(np.size(data[order[:1]]) for data in (*inputs, y))
        capacity = int(np.clip(BLOCK_BYTES // batch_bytes, 1, MOST_STEPS))
        total = 0.0
        for first in range(0, len(rows), capacity):
            filled = rows[first : first + capacity]
            taken = [_take(data, filled) for data in (*inputs, y)]
            taken.append(row_weights[first : first + capacity])
            *x, targets, shares = (self._block(*each, capacity) for each in enumerate(taken))
            block = x, targets, shares
            with _without_collections():
                self.state, loss = self.loop.run(self.state, np.float32(rate), block, len(filled))
            total += float(loss)  # This waits for the loop, so the buffers are free again.
        if self.loop.is_new:
            seal_new_entries()
            self.loop.is_new = False
        return total / len(rows)

    def _block(self, slot: int, batches: np.ndarray, capacity: int) -> np.ndarray:
        if slot not in self.buffers:
            floats = np.float16 if batches.dtype == np.float16 else np.float32
            kind = floats if batches.dtype.kind == "f" else np.int32
            self.buffers[slot] = _aligned_zeros((capacity, *batches.shape[1:]), kind)
        self.buffers[slot][: len(batches)] = batches
        return self.buffers[slot]

    def weights(self) -> list[np.ndarray]:
        return [np.asarray(values) for values in self.state[0]]


def _whole_batches(
    order: np.ndarray, weights: np.ndarray, batch_size: int
) -> tuple[np.ndarray, np.ndarray]:
    """Row numbers and weights, a batch to a line. Weightless repeats fill up the last batch."""
    steps = -(-len(order) // batch_size)
    rows = np.resize(order, (steps, batch_size))
    row_weights = weights[rows].astype(np.float32)
    real = len(order) - (steps - 1) * batch_size
    row_weights[-1, real:] = 0
    row_weights[-1] *= batch_size / real
    return rows, row_weights


def _take(data: Any, rows: np.ndarray) -> np.ndarray:
    quick = isinstance(data, np.ndarray) and data.flags.c_contiguous  # Or take would copy it all.
    taken = data.take(rows.ravel(), axis=0) if quick else np.asarray(data[rows.ravel()])
    return np.asarray(taken.reshape(*rows.shape, *taken.shape[1:]))


def _aligned_zeros(shape: tuple[int, ...], kind: type[np.generic]) -> np.ndarray:
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    spare = np.zeros(size + ALIGNMENT, np.uint8)
    start = -spare.ctypes.data % ALIGNMENT
    return spare[start : start + size].view(kind).reshape(shape)
