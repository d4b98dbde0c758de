"""The knob explorer: what a reader waits for after a move, and for a whole curve."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from statistics import median
from typing import Any
from unittest.mock import patch

import nbformat
import numpy as np
from playwright.sync_api import Page

from bench.browser import classroom
from bench.lessons import chosen, run_notebook
from bench.timing import Clock, in_new_process, speed_up, verdict
from ecgkit._runtime.progress import report_progress
from ecgkit.course.first_curves import FIRST_CURVES
from tools import browser
from tools.knob_cells import knob_cells

MOVE_MS, FIRST_SECONDS, FURTHER_SECONDS, FASTER = 100, 5, 1.5, 15
LESSON_SECONDS, LESSON_MEGABYTES = 120, 1000
NO_NETWORK = ("02", "03", "07", "10", "14")
# No result comes from the cache. Signals and compiled steps do, as after `ecgkit data`.
UNCACHED = """
from ecgkit.experiments import trials
trials.cached_result = lambda system, data, build: build()
"""
NO_FILLING = "from ecgkit.views.knobs.filling import kernel; kernel().fills = False"
# From the key to the frame that shows the new sensitivities.
TIME_MOVE = """async ([status, handle, key]) => {
  const old = status.textContent, started = performance.now();
  handle.dispatchEvent(new KeyboardEvent("keydown", { key }));
  while (status.textContent === old || !status.textContent.includes("Sensitivity")) {
    if (performance.now() - started > 20000) return null;
    await new Promise((wake) => setTimeout(wake));
  }
  await new Promise((wake) => requestAnimationFrame(() => setTimeout(wake)));
  return performance.now() - started;
}"""


def _drag(page: Page) -> list[float]:
    """Step the first slider to its further end. It starts from where it is."""
    widget = page.locator(".ecg-knobs")
    handle, line = widget.locator(".noUi-handle").first, widget.locator("> .widget-html").first
    now, end = (round(float(handle.get_attribute(f"aria-value{at}") or 0)) for at in ("now", "max"))
    key, times = "ArrowLeft" if now > end / 2 else "ArrowRight", []
    for _ in range(max(now, end - now)):
        times.append(
            page.evaluate(TIME_MOVE, [line.element_handle(), handle.element_handle(), key])
        )
        page.wait_for_timeout(300)
    return [milliseconds for milliseconds in times if milliseconds]


def knobs(numbers: Collection[str]) -> Iterator[str]:
    """Each lesson's first knob in Chromium, from the input to the new sensitivities"""
    with classroom() as (lab, chromium):
        for number, cells in knob_cells().items():
            if (numbers and number not in numbers) or number == "11":  # It has no slider.
                continue
            with lab.open(chromium, lab.write(UNCACHED, NO_FILLING, *cells)) as page:
                browser.run_all(page)
                if hasattr(os, "sched_setaffinity"):
                    browser.in_kernel(page, "import os; os.sched_setaffinity(0, {0})")
                drags = {"a new point": _drag(page)} if number in NO_NETWORK else {}
                browser.in_kernel(page, "knobs.fill()")
                page.wait_for_timeout(1000)
                for what, times in (drags | {"computed points": _drag(page)}).items():
                    judged = verdict(median(times) <= MOVE_MS, f"{MOVE_MS} ms")
                    name = f"{number} {FIRST_CURVES[number].knob}, {what}"
                    spread = f"median {median(times):4.0f} ms, slowest {max(times):4.0f} ms"
                    yield f"{name:38}{spread} {judged}"
                browser.in_kernel(page, "knobs.close()")


@contextmanager
def _explorer(number: str) -> Iterator[Any]:
    from ecgkit.views import knob_explorer

    curve = FIRST_CURVES[number]
    with (
        patch("ecgkit.experiments.trials.cached_result", lambda system, data, build: build()),
        report_progress(lambda *_: None),
    ):
        yield partial(knob_explorer, curve.system(), curve.knob, **curve.options())


def _point_times(number: str) -> tuple[float, float]:
    with _explorer(number) as make:
        with Clock() as first:
            explorer = make()
        with Clock() as rest:
            explorer.fill()
    return first.wall, rest.wall / (len(explorer.result.outcomes) - 1)


def points(numbers: Collection[str]) -> Iterator[str]:
    """A network's knob in a new process: the first point, with loading JAX, and each further one"""
    for number, curve in FIRST_CURVES.items():
        if number not in NO_NETWORK and (not numbers or number in numbers):
            times = in_new_process(_point_times, number)
            said = [
                f"{what} {seconds:5.2f} s {verdict(seconds <= most, f'{most} s')}"
                for what, seconds, most in zip(
                    ("first", "further"), times, (FIRST_SECONDS, FURTHER_SECONDS), strict=True
                )
            ]
            yield f"{number} {curve.knob:18}{', '.join(said)}"


def _keras_layers(layers: Any, x: Any, y: Any, **options: Any) -> tuple[Any, list[float]]:
    """What `fit_layers` does, as one would write it: a new model, `compile`, and one `fit`."""
    import keras

    from ecgkit.models.dense import Layer, _in_keras

    activations = [layer.activation for layer in layers]
    start = [values for layer in layers for values in (layer.weights, layer.bias)]
    penalties = options.get("weight_decay", 0), options.get("sparsity")
    model = _in_keras(start, activations, y.ndim == 1, *penalties).model
    rate, epochs = options["learning_rate"], options["epochs"]
    anneal = keras.callbacks.LearningRateScheduler(
        lambda epoch, _: float(rate * (1 + np.cos(np.pi * epoch / epochs)) / 2)
    )
    fitted = model.fit(x, y, options["batch_size"], epochs, verbose=0, callbacks=[anneal])
    arrays = [variable.numpy() for variable in model.trainable_variables]
    return list(map(Layer, arrays[::2], arrays[1::2], activations)), fitted.history["loss"]


def _curve(is_keras: bool) -> tuple[Clock, float]:
    from ecgkit.models import mlp, sparse_autoencoder

    if is_keras:
        import keras  # noqa: F401  Loading the libraries is left out on both sides.

        mlp.fit_layers = sparse_autoencoder.fit_layers = _keras_layers
    import jax  # noqa: F401

    with _explorer("05") as make, Clock() as clock:
        table = make().fill().table()
    return clock, table["Se"].mean()


def curve() -> Iterator[str]:
    """Lesson 05's curve of seven values and three seeds, each in a new process"""
    (ours, our_se), (theirs, their_se) = (in_new_process(_curve, one) for one in (False, True))
    yield f"ecgkit        {ours}, mean Se {our_se:.1f}"
    yield f"Keras's fit   {theirs}, mean Se {their_se:.1f}"
    yield speed_up(theirs, ours, FASTER)


def curves(numbers: Collection[str]) -> Iterator[str]:
    """Each method lesson from a fresh kernel, with its first curve trained and not cached"""
    for path in chosen([one for one in FIRST_CURVES if not numbers or one in numbers]):
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "code" and "knob_explorer(" in cell.source:
                cell.source = f"{UNCACHED}{cell.source}.fill()"
        seconds, _, megabytes = run_notebook(notebook, path.parent, os.environ)
        judged = verdict(seconds <= LESSON_SECONDS, f"{LESSON_SECONDS} s")
        judged += " " + verdict(megabytes <= LESSON_MEGABYTES, "1 GB")
        yield f"{path.stem:30}{seconds:5.0f} s {megabytes:5.0f} MB {judged}"
