"""Whether retraining leaks memory."""

from collections.abc import Iterator
from itertools import cycle, islice, product

import psutil

from bench.timing import in_new_process, verdict
from ecgkit.beats import load_beats, random_split, subsample
from ecgkit.lessons.sparse_autoencoder import autoencoder_explorer

CHANGES, GROWTH_MB = 100, 100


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
