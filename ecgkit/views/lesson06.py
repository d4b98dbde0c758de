"""Lesson 06: beats before and after denoising, and what noise and a leak do to the scores."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.metrics import precision_recall_curve, roc_curve

from ecgkit.beats import add_noise, draw_noise, scale, snr
from ecgkit.beats.noise import NOISES
from ecgkit.beats.pairs import Pairs
from ecgkit.evaluation import Confusion, confusion
from ecgkit.experiments.dae import CLASSES, Networks
from ecgkit.views.explorer import Explorer, menu, slider, steps, switch
from ecgkit.views.scores import describe, draw_bars, draw_confusion
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS, new_figure

__all__ = ["leak_explorer", "noise_explorer", "plot_curves", "plot_denoised"]

DECIBELS = (12, 6, 0, -6, -12, -18, -24)
# A is an S beat, and keeps that colour. R and P have no class of their own in AAMI.
LOOKS = {
    "A": {"color": COLOURS["S"], "marker": MARKERS["S"]},
    "R": {"color": INK, "marker": "v"},
    "P": {"color": FADED, "marker": "*"},
    "V": {"color": COLOURS["V"], "marker": MARKERS["V"]},
    "N": {"color": COLOURS["N"], "marker": MARKERS["N"]},
}


def _draw_beat(
    ax: Axes, time: np.ndarray, noisy: np.ndarray, clean: np.ndarray, denoised: np.ndarray | None
) -> None:
    ax.plot(time, noisy, color=FADED, linewidth=1, label="noisy")
    ax.plot(time, clean, color=INK, linewidth=1.2, label="clean")
    if denoised is not None:
        ax.plot(time, denoised, color="#8E44AD", linestyle="--", label="denoised")
    ax.set_xlabel("time from R (s)")


def plot_denoised(pairs: Pairs, denoised: np.ndarray | None = None) -> Figure:
    """Each class's beat of median noise, its clean self and, if given, its row of `denoised`."""
    inputs, targets = pairs.inputs, pairs.targets
    by_noise = np.argsort(np.sum((inputs - targets) ** 2, axis=1))
    noisy = by_noise[pairs.is_noisy[by_noise]]
    by_class = (noisy[pairs.labels[noisy] == label] for label in CLASSES)
    rows = [own[len(own) // 2] for own in by_class if len(own)]
    figure, (axes,) = new_figure(1, len(rows), size=(9, 2.8), sharey=True, squeeze=False)
    for ax, row in zip(axes, rows, strict=True):
        estimate = None if denoised is None else denoised[row]
        _draw_beat(ax, pairs.clean.time, inputs[row], targets[row], estimate)
        ax.set_title(pairs.labels[row])
    axes[0].set_ylabel("scaled amplitude")
    axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def plot_curves(chain: Networks, pairs: Pairs) -> Figure:
    """Each class against the rest: its ROC curve and its precision-recall curve."""
    figure, (left, right) = new_figure(1, 2, size=(9, 3.2))
    for label, scores in zip(chain.classes, chain.predict_proba(pairs.inputs).T, strict=True):
        if not (actual := pairs.labels == label).any():
            continue
        look = {**LOOKS[label], "markevery": 0.2, "label": f"{label} ({actual.sum()})"}
        false_alarms, found, _ = roc_curve(actual, scores)
        left.plot(100 * false_alarms, 100 * found, **look)
        precision, recall, _ = precision_recall_curve(actual, scores)
        right.plot(100 * recall, 100 * precision, drawstyle="steps-post", **look)
    left.set(title="ROC", xlabel="false alarms among other beats (%)", ylabel="Se (%)")
    right.set(title="Precision-recall", xlabel="Se, or recall (%)", ylabel="+P, or precision (%)")
    left.legend(title="class (beats)", frameon=False, loc="lower right")
    return figure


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
    _draw_beat(left, seen.time, seen.noisy, seen.clean, seen.denoised)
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
