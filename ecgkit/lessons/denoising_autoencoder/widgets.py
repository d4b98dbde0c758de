"""Lesson 06's widgets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from ecgkit.beats import add_noise, draw_noise, scale, snr
from ecgkit.beats.noise import NOISES
from ecgkit.beats.pairs import Pairs
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.denoising_autoencoder.figures import DENOISED, LOOKS
from ecgkit.papers.dae import CLASSES, Networks
from ecgkit.progress import track
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
    rule,
)
from ecgkit.views.controls import menu, slider, steps, switch
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import (
    Scored,
    confusion_panel,
    describe,
    score_panel,
)
from ecgkit.views.style import FADED, INK

DECIBELS = (12, 6, 0, -6, -12, -18, -24)


@dataclass(frozen=True, eq=False)
class Stress:
    """One beat under one noise, and each class's sensitivity (columns) at each SNR (rows)."""

    time: np.ndarray
    noisy: np.ndarray
    clean: np.ndarray
    denoised: np.ndarray
    title: str
    decibels: int
    result: Confusion
    sensitivity: pd.DataFrame


def _draw_stress(seen: Stress) -> Scene:
    waves = [
        Lines(seen.time, seen.noisy, FADED, 1, label="noisy"),
        Lines(seen.time, seen.clean, label="clean"),
        Lines(seen.time, seen.denoised, DENOISED, 2, "dashed", label="denoised"),
    ]
    curves = [
        Lines(found.index, found, look["color"], marker=look["marker"], size=7, label=str(label))
        for label, found in seen.sensitivity.dropna(axis=1).items()
        for look in [LOOKS[str(label)]]
    ]
    beat = Panel(waves, seen.title, Axis("time from R (s)"), Axis("scaled amplitude", (-0.05, 1.1)))
    noise = Axis("SNR of the mix (dB)", (DECIBELS[0] + 1, DECIBELS[-1] - 1), DECIBELS)
    here = rule(x=seen.decibels, colour=INK, dash="dotted")
    return Scene(
        [beat, Panel([here, *curves], "All test beats", noise, Axis("Se (%)", (-4, 104)))],
        height=310,
    )


def noise_explorer(chains: Mapping[str, Networks], test: Pairs) -> Explorer:
    """Mix noise from nstdb's noisy minutes into the clean test beats, and run a chain on them."""
    own, beats = dict(chains), test.clean[np.arange(len(test))]
    targets = scale(beats.x)
    noises = {kind: draw_noise(kind, *beats.x.shape, minutes="noisy") for kind in NOISES}

    @cache
    def mixed(kind: str, decibels: int) -> np.ndarray:
        return scale(add_noise(beats.x, noises[kind], decibels))

    def sweep(model: str, kind: str) -> tuple[dict[int, Confusion], pd.DataFrame]:
        predict = own[model].predict
        results = {
            dB: confusion(beats.labels, predict(mixed(kind, dB)), CLASSES) for dB in DECIBELS
        }
        return results, pd.DataFrame({dB: result.sensitivity for dB, result in results.items()}).T

    # All at the start, so that no control has to wait.
    sweeps = {key: sweep(*key) for key in track(list(product(own, NOISES)), "Scoring each noise")}

    def compute(decibels: int, beat: int, kind: str, model: str) -> Stress:
        noisy, (results, found) = mixed(kind, decibels)[[beat]], sweeps[model, kind]
        title = f"Beat {beat} is {beats.labels[beat]}, called {own[model].predict(noisy)[0]}"
        waves = noisy[0], targets[beat], own[model].denoiser.transform(noisy)[0]
        return Stress(beats.time, *waves, title, decibels, results[decibels], found)

    controls = {
        "decibels": steps("SNR (dB)", -12, DECIBELS),
        "beat": slider("Beat", 0, 0, len(beats) - 1),
        "kind": menu("Noise", [(f"{kind}: {name}", kind) for kind, name in NOISES.items()]),
        "model": menu("Model", own),
    }
    return Explorer(controls, compute, _draw_stress, lambda seen: describe(seen.result))


def leak_explorer(honest: Networks, leaky: Networks, test: Pairs) -> Explorer:
    """Switch between a chain that never saw the test beats and one whose denoiser did."""
    scores = {
        leak: (chain.score(test), snr(test.targets, chain.denoiser.transform(test.inputs)))
        for leak, chain in ((False, honest), (True, leaky))
    }

    clean, noisy = test.clean, np.char.add(test.clean.records, "e_6")
    called = {False: honest.predict(test.inputs), True: leaky.predict(test.inputs)}

    def draw(leak: bool) -> Scene:
        result, fair = scores[leak][0], scores[False][0].sensitivity
        beats = Scored(noisy, clean.samples, clean.labels, called[leak])
        colours = [LOOKS[label]["color"] for label in result.classes]
        return Scene(
            [
                confusion_panel(result, "LEAK: not a fair score" if leak else "No leak", beats),
                score_panel(result.sensitivity, "Se (grey: no leak)", fair, colours=colours),
            ]
        )

    def sentence(leak: bool) -> str:
        result, decibels = scores[leak]
        return f"{'LEAK. ' if leak else ''}Pooled SNR {decibels:.1f} dB. {describe(result)}"

    return Explorer({"leak": switch("Leak: fit the DAE on all beats")}, _chosen, draw, sentence)


def _chosen(leak: bool) -> bool:
    return leak
