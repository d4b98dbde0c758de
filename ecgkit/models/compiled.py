"""Training steps that run inside one compiled JAX loop.

For a small network, calling each step from Python costs far more than the step itself. JAX
compiles anew for each array shape, so batches go in blocks of one fixed shape, of which the loop
runs as many as are filled. A new number of rows then needs no new compilation.
"""

import gc
import json
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

import jax
import jax.numpy as jnp
import keras
import numpy as np

from ecgkit.models.compilation import seal_new_entries, use_cache

BLOCK_BYTES = 2_000_000
MOST_STEPS = 512
KEPT_LOOPS = 8  # Each holds about 8 MB of compiled code, so a widget must not pile them up.

_loops: OrderedDict[Any, "_Loop"] = OrderedDict()


def _zeros(shape: tuple[int, ...], dtype: str) -> jax.Array:
    return jax.device_put(np.zeros(shape, dtype))


class _Adam(keras.optimizers.Adam):
    """Adam. For its own zeros, JAX would compile a program for each shape."""

    def add_variable(self, shape: Any, initializer: Any = None, *args: Any, **options: Any) -> Any:
        return super().add_variable(shape, _zeros, *args, **options)


class _Loop:
    """The compiled steps of one architecture, and a fresh optimizer's state."""

    def __init__(self, model: Any, loss: Any) -> None:
        self.model, self.is_new = model, True
        self.loss = keras.losses.get(loss)
        self.optimizer = _Adam()
        self.optimizer.build(model.trainable_variables)
        self.fresh = [np.asarray(variable) for variable in self.optimizer.variables]
        self.rate_slot = [variable.name for variable in self.optimizer.variables].index(
            "learning_rate"
        )
        self.run: Callable[..., Any] = jax.jit(self._run)

    def _batch_loss(self, trainable: Any, fixed: Any, x: Any, y: Any, weights: Any) -> Any:
        output, fixed, penalties = self.model.stateless_call(
            trainable, fixed, x if len(x) > 1 else x[0], training=True, return_losses=True
        )
        if isinstance(self.loss, keras.losses.Loss):
            by_row = self.loss.call(y, output)
        else:
            by_row = self.loss(y, output)
        by_row = by_row.reshape(len(weights), -1).mean(axis=1)
        return jnp.mean(weights * by_row) + sum(penalties), fixed

    def _run(self, state: Any, block: Any, steps: int) -> Any:
        def step(index: int, carried: Any) -> Any:
            (trainable, fixed, optimizer), total = carried
            batch = jax.tree.map(lambda rows: rows[index], block)
            slope = jax.value_and_grad(self._batch_loss, has_aux=True)
            (loss, fixed), gradients = slope(trainable, fixed, *batch)
            trainable, optimizer = self.optimizer.stateless_apply(optimizer, gradients, trainable)
            return (trainable, fixed, optimizer), total + loss

        return jax.lax.fori_loop(0, steps, step, (state, jnp.float32(0)))


def _loop_for(model: Any, loss: Any, share: Hashable | None) -> _Loop:
    if share is None:
        return _Loop(model, loss)
    is_object = isinstance(loss, keras.losses.Loss)
    key = share, (type(loss), json.dumps(loss.get_config(), default=repr)) if is_object else loss
    _loops[key] = _loops.pop(key) if key in _loops else _Loop(model, loss)
    if len(_loops) > KEPT_LOOPS:
        _loops.popitem(last=False)
        gc.collect()  # A loop refers to itself, so nothing else would free it soon.
    return _loops[key]


class CompiledTrainer:
    """Epochs through a compiled loop. The model gets its new weights at `finish`."""

    def __init__(self, model: Any, loss: Any, share: Hashable | None) -> None:
        use_cache()
        self.variables = model.trainable_variables, model.non_trainable_variables
        self.loop = _loop_for(model, loss, share)
        values = [[variable.value for variable in group] for group in self.variables]
        self.state = (*values, list(self.loop.fresh))

    def epoch(
        self,
        inputs: tuple[Any, ...],
        y: np.ndarray,
        weights: np.ndarray,
        order: np.ndarray,
        batch_size: int,
        rate: float,
    ) -> float:
        self.state[2][self.loop.rate_slot] = np.float32(rate)
        self.state = jax.device_put(self.state)
        rows, row_weights = _whole_batches(order, weights, batch_size)
        batch_bytes = 4 * batch_size * sum(np.size(data[order[:1]]) for data in (*inputs, y))
        capacity = int(np.clip(BLOCK_BYTES // batch_bytes, 1, MOST_STEPS))
        total = 0.0
        for first in range(0, len(rows), capacity):
            filled = rows[first : first + capacity]
            block = (
                [_block(data, filled, capacity) for data in inputs],
                _block(y, filled, capacity),
                _padded(row_weights[first : first + capacity], capacity),
            )
            self.state, loss = self.loop.run(self.state, block, len(filled))
            total += float(loss)
        if self.loop.is_new:
            seal_new_entries()
            self.loop.is_new = False
        return total / len(rows)

    def weights(self) -> list[np.ndarray]:
        return [np.asarray(values) for values in self.state[0]]

    def finish(self) -> None:
        for group, values in zip(self.variables, self.state[:2], strict=True):
            for variable, value in zip(group, values, strict=True):
                variable.assign(value)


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


def _block(data: Any, rows: np.ndarray, capacity: int) -> np.ndarray:
    quick = isinstance(data, np.ndarray) and data.flags.c_contiguous  # Or take would copy it all.
    taken = data.take(rows.ravel(), axis=0) if quick else np.asarray(data[rows.ravel()])
    taken = taken.astype(np.float32 if taken.dtype.kind == "f" else np.int32, copy=False)
    return _padded(taken.reshape(*rows.shape, *taken.shape[1:]), capacity)


def _padded(batches: np.ndarray, capacity: int) -> np.ndarray:
    if len(batches) == capacity:
        return batches
    full = np.zeros((capacity, *batches.shape[1:]), batches.dtype)
    full[: len(batches)] = batches
    return full
