"""Whether retraining leaks memory."""

from collections.abc import Iterator
from itertools import islice, product
from unittest.mock import patch

import psutil

from bench.timing import in_new_process, verdict
from ecgkit.course.first_curves import FIRST_CURVES
from ecgkit.views import knob_explorer

CHANGES, GROWTH_MB = 100, 100


def _megabytes() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _growth() -> tuple[float, float]:
    # Few beats save time. What could pile up, the models and their code, does not depend on them.
    system = FIRST_CURVES["05"].system().set_params(per_class=100)
    names = "depth", "code_size", "sparsity"
    with patch("ecgkit.experiments.trials.cached_result", lambda system, data, build: build()):
        explorer = knob_explorer(system, *names)
        before = _megabytes()
        for values in islice(product(*(system.knobs()[one].values for one in names)), CHANGES):
            for name, value in zip(names, values, strict=True):
                explorer.controls[name].value = value
            if not explorer.result.now:
                raise RuntimeError(explorer.status.value)
    return before, _megabytes()


def memory() -> Iterator[str]:
    """100 changes of a retraining widget: lesson 05's"""
    before, after = in_new_process(_growth)
    judged = verdict(after - before < GROWTH_MB, f"under {GROWTH_MB} MB")
    yield f"from {before:.0f} MB to {after:.0f} MB: {after - before:+.0f} MB {judged}"
