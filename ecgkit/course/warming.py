"""What `ecgkit data` derives ahead, so that no lesson waits for it."""

import os
from itertools import product
from typing import Any

import numpy as np

from ecgkit._runtime.memory import compile_lightly
from ecgkit._runtime.progress import track
from ecgkit.beats import DS1, DS2, index_beats, load_beats
from ecgkit.beats.fragments import DRAWS, load_fragments
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.course.first_curves import warm_curves
from ecgkit.data import prepare
from ecgkit.systems import get_system
from ecgkit.systems.registry import system_classes
from ecgkit.systems.unseen_patients import ds2_examples, training_examples


def warm_cache() -> None:
    """Derive what the lessons read at their starting settings, with their first curves."""
    compile_lightly()  # JAX reuses a compiled program only under the flags that a lesson has.
    prepare("mitdb")
    load_beats(window="qrs")
    load_beats(filter="baseline")
    for name in ("cwt-cnn", "mowpt-resnet"):  # Lesson 15 samples from these.
        window, filter, _ = get_system(name).cutting
        load_beats(DS1 + DS2, window=window, filter=str(filter))
    for source, filter in track(
        list(product(index_beats().sources, ("none", "baseline"))), "Filtering"
    ):
        source.filtered(filter)
    for kind in system_classes().values():
        if "intra" in kind.protocols:
            kind.task()
    for draw in DRAWS:
        load_fragments(draw)
    training_examples()
    ds2_examples()
    if os.environ.get("KERAS_BACKEND") == "jax":
        warm_compiler()
    warm_curves()


def warm_compiler() -> None:
    """Train the quick networks on a few rows, so that their compiled steps are on disk."""
    for protocol, variant in product(PROTOCOLS, ("mlp", "oaa", "oao")):
        system: Any = get_system("ssae", variant, protocol=protocol, size="quick", encoder_epochs=1)
        rows = np.random.default_rng(0).normal(size=(50, sum(system.window))).astype(np.float32)
        labels = np.resize(system.classes if protocol == "intra" else INTER_CLASSES, len(rows))
        system.classifier().fit(system.autoencoder().fit_transform(rows), labels)
