"""Any Keras model's training step, for the compiled loop. Importing this module loads Keras."""

import json
from collections.abc import Hashable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import keras
import numpy as np

from ecgkit.models.compiled import CompiledTrainer, Loop, shared_loop

SHORT_TRAINING = 5000  # Steps. Up to about here, quick compilation saves more than it costs.


def _zeros(shape: tuple[int, ...], dtype: str) -> jax.Array:
    return jax.device_put(np.zeros(shape, dtype))


class _Adam(keras.optimizers.Adam):
    """Adam. For its own zeros, JAX would compile a program for each shape."""

    def add_variable(self, shape: Any, initializer: Any = None, *args: Any, **options: Any) -> Any:
        return super().add_variable(shape, _zeros, *args, **options)


class _KerasLoop(Loop):
    def __init__(self, model: Any, loss: Any, compiles_quickly: bool) -> None:
        super().__init__(compiles_quickly)
        self.model, self.loss = model, keras.losses.get(loss)
        self.optimizer = _Adam()
        self.optimizer.build(model.trainable_variables)
        self.fresh = [np.asarray(variable) for variable in self.optimizer.variables]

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

    def step(self, state: Any, rate: Any, inputs: list[Any], y: Any, weights: Any) -> Any:
        trainable, fixed, optimizer = state
        loss_and_gradients = jax.value_and_grad(self._batch_loss, has_aux=True)
        (loss, fixed), gradients = loss_and_gradients(trainable, fixed, inputs, y, weights)
        named = zip(self.optimizer.variables, optimizer, strict=True)
        optimizer = [rate if slot.name == "learning_rate" else value for slot, value in named]
        trainable, optimizer = self.optimizer.stateless_apply(optimizer, gradients, trainable)
        return (trainable, fixed, optimizer), loss


class KerasTrainer(CompiledTrainer):
    """The model gets its new weights at `finish`."""

    def __init__(self, model: Any, loss: Any, share: Hashable | None, steps: float) -> None:
        is_short = steps <= SHORT_TRAINING
        make = partial(_KerasLoop, model, loss, is_short)
        if isinstance(loss, keras.losses.Loss):
            loss = type(loss), json.dumps(loss.get_config(), default=repr)
        loop = make() if share is None else shared_loop((share, loss, is_short), make)
        self.variables = model.trainable_variables, model.non_trainable_variables
        values = [[variable.value for variable in group] for group in self.variables]
        super().__init__(loop, (*values, loop.fresh))

    def finish(self) -> None:
        for group, values in zip(self.variables, self.state[:2], strict=True):
            for variable, value in zip(group, values, strict=True):
                variable.assign(np.array(value))  # A copy: predicting frees the model's arrays.
