"""Lesson 06's widgets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgkit.beats import add_noise, draw_noise, scale, snr
from ecgkit.beats.noise import NOISES
from ecgkit.beats.pairs import Pairs
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.denoising_autoencoder.figures import LOOKS, draw_beat
from ecgkit.papers.dae import CLASSES, Networks
from ecgkit.views.explorer import Explorer, menu, slider, steps, switch
from ecgkit.views.scores import describe, draw_bars, draw_confusion
from ecgkit.views.style import INK, new_figure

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


def _draw_stress(seen: Stress) -> Figure:
    figure, (left, right) = new_figure(1, 2, size=(9, 3.3))
    # Fixed margins: fitting them anew would take most of the time that a control may.
    figure.set_layout_engine("none")
    left.set_position((0.07, 0.19, 0.38, 0.71))
    right.set_position((0.53, 0.19, 0.38, 0.71))
    draw_beat(left, seen.time, seen.noisy, seen.clean, seen.denoised)
    left.set(title=seen.title, ylabel="scaled amplitude", ylim=(-0.05, 1.2))
    left.legend(loc="upper center", ncols=3, frameon=False, borderpad=0)
    for label, found in seen.sensitivity.dropna(axis=1).items():
        right.plot(found.index, found, label=label, **LOOKS[str(label)])
    right.axvline(seen.decibels, color=INK, linestyle=":")
    right.set(title="All test beats", xlabel="SNR of the mix (dB)", ylabel="Se (%)", ylim=(-4, 104))
    right.set_xticks(DECIBELS)
    right.invert_xaxis()
    right.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def noise_explorer(chains: Mapping[str, Networks], test: Pairs) -> Explorer:
    """Mix noise from nstdb's noisy minutes into the clean test beats, and run a chain on them."""
    own, beats = dict(chains), test.clean[np.arange(len(test))]
    targets = scale(beats.x)
    noises = {kind: draw_noise(kind, *beats.x.shape, minutes="noisy") for kind in NOISES}

    def mixed(kind: str, decibels: int) -> np.ndarray:
        return scale(add_noise(beats.x, noises[kind], decibels))

    @cache
    def sweep(model: str, kind: str) -> dict[int, Confusion]:
        predict = own[model].predict
        return {dB: confusion(beats.labels, predict(mixed(kind, dB)), CLASSES) for dB in DECIBELS}

    def compute(decibels: int, beat: int, kind: str, model: str) -> Stress:
        noisy, results = mixed(kind, decibels)[[beat]], sweep(model, kind)
        title = f"Beat {beat} is {beats.labels[beat]}, called {own[model].predict(noisy)[0]}"
        found = pd.DataFrame({level: result.sensitivity for level, result in results.items()}).T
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

    def draw(leak: bool) -> Figure:
        result = scores[leak][0]
        figure, (left, right) = new_figure(1, 2, size=(9, 2.8))
        draw_confusion(left, result)
        left.set_title("LEAK: not a fair score" if leak else "No leak", fontsize=11)
        before = scores[False][0].sensitivity if leak else None
        draw_bars(right, result.sensitivity, "Se (grey: no leak)" if leak else "Se", before)
        for bar, label in zip(right.containers[-1], result.classes, strict=True):
            bar.set_facecolor(LOOKS[label]["color"])
        return figure

    def sentence(leak: bool) -> str:
        result, decibels = scores[leak]
        return f"{'LEAK. ' if leak else ''}Pooled SNR {decibels:.1f} dB. {describe(result)}"

    return Explorer({"leak": switch("Leak: fit the DAE on all beats")}, _chosen, draw, sentence)


def _chosen(leak: bool) -> bool:
    return leak
