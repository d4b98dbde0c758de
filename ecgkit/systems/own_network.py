"""A system around a Keras network of the user's."""

import inspect
from collections.abc import Callable
from typing import Any, ClassVar

from ecgkit._runtime.digests import is_own_module
from ecgkit.errors import EcgkitError
from ecgkit.models.keras_classifier import KerasClassifier, require_build
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob


class OwnNetwork(System):
    build: ClassVar[Callable[..., Any]]
    options: ClassVar[tuple[str, ...]] = ()  # The knobs that `build` takes.

    filter: str = "baseline"
    per_class: int = 2000
    epochs: int = knob(10, "The passes over the training beats.", (1, 3, 10, 30, 100), "epochs")
    batch_size: int = knob(64, "The beats in each gradient step.", (8, 32, 64, 128, 512), "beats")
    learning_rate: float = knob(
        0.003, "Adam's first learning rate.", (1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.1)
    )

    def classifier(self) -> KerasClassifier:
        return KerasClassifier(
            type(self).build,
            {name: getattr(self, name) for name in self.options},
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            random_state=self.random_state,
        )


def keras_system(build: Callable[..., Any], name: str | None = None, **knobs: Any) -> System:
    """Make a system of a function that builds a Keras model.

    The system cuts the beats, and trains a new model on their samples with Adam and the
    cross-entropy. It is seeded by its `random_state`. It works wherever the course's systems do: in
    `evaluate`, `knob_explorer`, the workbench and `save_model`.

    Parameters
    ----------
    build
        A function `build(n_inputs, n_classes)`. Its model starts with `keras.Input((n_inputs,))` or
        `keras.Input((n_inputs, 1))`, and ends with `n_classes` logits or probabilities. You need
        not compile it: ecgkit does, with its own loss and optimiser.
    name
        The name for `get_system` and the workbench. The default is the function's. An earlier
        system of yours with that name is replaced.
    **knobs
        For a further parameter of `build`, a list of values: it then becomes a knob, which starts
        at the parameter's default. For any other knob, such as `epochs`, `learning_rate`,
        `per_class` or `timing`, its value.

    Returns
    -------
    System
        The untrained system.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.systems import keras_system
    >>> import keras  # After ecgkit, which chooses its backend.
    >>> def small(n_inputs, n_classes, units=16):
    ...     layers = [keras.layers.Dense(units, "relu"), keras.layers.Dense(n_classes)]
    ...     return keras.Sequential([keras.Input((n_inputs,)), *layers])
    >>> system = keras_system(small, units=[4, 16, 64], epochs=1, per_class=100)
    >>> system.set_params(units=4).fit(index_beats("119")).classifier_.weights_[0].shape
    (280, 4)
    """
    require_build(build)
    further = list(inspect.signature(build).parameters.values())[2:]
    own = {one.name: _declared(one, knobs.pop(one.name)) for one in further if one.name in knobs}
    name = getattr(build, "__name__", "my-network").strip("<>") if name is None else name
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise EcgkitError(f"{name!r:.60} is no name. Give one line of text.")
    module = getattr(build, "__module__", None) or "__main__"
    body = {"build": staticmethod(build), "options": tuple(own), **own}
    body |= {"__annotations__": dict.fromkeys(own, Any), "__doc__": "A Keras network of your own."}
    body["__module__"] = "__main__" if is_own_module(module) else module
    # A nameless one checks the knobs first, so that a mistake replaces no earlier system.
    checked = type("Network", (OwnNetwork,), body)().set_params(**knobs)
    defaults = {key: getattr(checked, key) for key in knobs}
    body = {"name": name, "__annotations__": dict.fromkeys(defaults, Any), **defaults}
    body |= {"__module__": type(checked).__module__, "__doc__": checked.__doc__}
    system: System = type("Network", (type(checked),), body)()
    return system


def _declared(parameter: inspect.Parameter, values: Any) -> Any:
    name = parameter.name
    if hasattr(OwnNetwork, name):
        raise EcgkitError(f"Every system has {name}. Give your function's parameter another name.")
    listed = values if isinstance(values, list | tuple | range) else [values]
    steps = tuple(dict.fromkeys([*listed, parameter.default]))
    if not any(all(isinstance(step, kind) for step in steps) for kind in (str, int | float)):
        raise EcgkitError(
            f"A knob's values are all numbers or all words. Give {name} such a default in your "
            "function, and a list of them, such as [8, 32]."
        )
    default = parameter.default if listed is values else values
    return knob(default, f"Your function's parameter {name}.", steps)
