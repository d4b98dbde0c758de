"""Lesson 06's widgets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.beats import BeatIndex, add_noise, draw_noise, scale, snr
from ecgkit.beats.noise import NOISES
from ecgkit.beats.pairs import Pairs
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.denoising_autoencoder.figures import DENOISED, LOOKS
from ecgkit.systems.dae import CLASSES, Networks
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
from ecgkit.views.signals import few_beats
from ecgkit.views.style import FADED, INK

STRENGTHS = (0.25, 0.5, 1, 2, 4, 8, 16)
# The test has too few A and P beats for a curve.
SHOWN = ["N", "R", "V"]


@dataclass(frozen=True, eq=False)
class Stress:
    """One beat under one noise, and each class's sensitivity (columns) at each strength (rows)."""

    time: np.ndarray
    noisy: np.ndarray
    clean: np.ndarray
    denoised: np.ndarray
    title: str
    strength: float
    decibels: float
    result: Confusion
    sensitivity: pd.DataFrame


def _draw_stress(seen: Stress) -> Scene:
    waves = [
        Lines(seen.time, seen.noisy, FADED, 1, label="noisy"),
        Lines(seen.time, seen.clean, label="clean"),
        Lines(seen.time, seen.denoised, DENOISED, 2, "dashed", label="denoised"),
    ]
    curves = [
        Lines(
            np.log2(STRENGTHS),
            found,
            look["color"],
            marker=look["marker"],
            size=7,
            label=str(label),
        )
        for label, found in seen.sensitivity[SHOWN].dropna(axis=1).items()
        for look in [LOOKS[str(label)]]
    ]
    beat = Panel(waves, seen.title, Axis("time from R (s)"), Axis("scaled amplitude", (-0.05, 1.1)))
    ticks = {float(np.log2(strength)): f"{strength:g}" for strength in STRENGTHS}
    noise = Axis("strength of the noise", (min(ticks) - 0.2, max(ticks) + 0.2), ticks)
    here = rule(x=np.log2(seen.strength), colour=INK, dash="dotted")
    return Scene(
        [
            beat,
            Panel([here, *curves], "The N, R and V test beats", noise, Axis("Se (%)", (-4, 104))),
        ],
        height=310,
    )


def _describe_stress(seen: Stress) -> str:
    return f"Pooled SNR before denoising {seen.decibels:.1f} dB. {describe(seen.result)}"


def noise_explorer(chains: Mapping[str, Networks], test: Pairs) -> Explorer:
    """Explore how the kind and the strength of noise change a model's sensitivity.

    Noise is added to the clean N, R and V test beats. Recorded noise comes from the noisy minutes
    of the Noise Stress Test Database (nstdb). Every model is scored on every noise when the widget
    is made, so that the controls respond at once.

    Parameters
    ----------
    chains
        Fitted denoisers with their classifiers, from the method `networks` of a trained "dae",
        by the name to show in the menu.
    test
        Noisy and clean versions of the same beats, from `ecgkit.systems.dae.load_split`. Only the
        clean ones are used.

    Returns
    -------
    Explorer
        The widget. Its controls are `strength` (of the noise), `beat` (the row to show), `model`,
        and `kind` ("em" for electrode motion, "bw" for baseline wander, "ma" for muscle noise, or
        "mains" for mains hum).

    Examples
    --------
    Quick stand-ins take the place of the two networks here.

    >>> from sklearn.naive_bayes import GaussianNB
    >>> from sklearn.preprocessing import FunctionTransformer
    >>> from ecgkit.lessons.denoising_autoencoder import noise_explorer
    >>> from ecgkit.systems.dae import Networks, load_split
    >>> train, test = load_split()
    >>> classifier = GaussianNB().fit(train.targets, train.labels)
    >>> chains = {"no denoiser": Networks(FunctionTransformer(), classifier)}
    >>> explorer = noise_explorer(chains, test)
    >>> explorer.result.sensitivity.index.tolist()  # the strengths
    [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0]
    """
    own, beats = dict(chains), test.clean[np.isin(test.labels, SHOWN)]
    targets = scale(beats.x)
    noises = {kind: draw_noise(kind, *beats.x.shape, minutes="noisy") for kind in NOISES}

    @cache
    def mixed(kind: str, strength: float) -> np.ndarray:
        return scale(add_noise(beats.x, noises[kind], strength=strength))

    @cache
    def pooled_snr(kind: str, strength: float) -> float:
        return snr(beats.x, add_noise(beats.x, noises[kind], strength=strength), centred=True)

    def sweep(model: str, kind: str) -> tuple[dict[float, Confusion], pd.DataFrame]:
        predict = own[model].predict
        results = {
            one: confusion(beats.labels, predict(mixed(kind, one)), CLASSES) for one in STRENGTHS
        }
        return results, pd.DataFrame({one: result.sensitivity for one, result in results.items()}).T

    # All at the start, so that no control has to wait.
    sweeps = {key: sweep(*key) for key in track(list(product(own, NOISES)), "Scoring each noise")}

    def compute(strength: float, beat: int, kind: str, model: str) -> Stress:
        noisy, (results, found) = mixed(kind, strength)[[beat]], sweeps[model, kind]
        title = f"Beat {beat} is {beats.labels[beat]}, called {own[model].predict(noisy)[0]}"
        waves = noisy[0], targets[beat], own[model].denoiser.transform(noisy)[0]
        decibels = pooled_snr(kind, strength)
        return Stress(beats.time, *waves, title, strength, decibels, results[strength], found)

    controls = {
        "strength": steps("Strength", 4, STRENGTHS),
        "beat": slider("Beat", 0, 0, len(beats) - 1),
        "kind": menu("Noise", [(f"{kind}: {name}", kind) for kind, name in NOISES.items()]),
        "model": menu("Model", own),
    }
    return Explorer(controls, compute, _draw_stress, _describe_stress)


def leak_explorer(honest: Networks, leaky: Networks, test: Pairs) -> Explorer:
    """Compare a fair score with one that is spoiled by data leakage.

    The widget shows the confusion matrix, each class's sensitivity, and the signal-to-noise ratio
    after denoising.

    Parameters
    ----------
    honest
        A fitted denoiser with its classifier, from the method `networks` of a trained "dae".
        Neither has seen the test beats.
    leaky
        The same, but with a denoiser that was also fitted on the test beats.
    test
        Noisy and clean versions of the same beats, from `ecgkit.systems.dae.load_split`. The noisy
        ones are scored.

    Returns
    -------
    Explorer
        The widget. Its only control is the switch `leak`.

    Examples
    --------
    The denoisers here are principal component analyses, which are quick to fit.

    >>> from sklearn.decomposition import PCA
    >>> from sklearn.naive_bayes import GaussianNB
    >>> from sklearn.preprocessing import FunctionTransformer
    >>> from ecgkit.lessons.denoising_autoencoder import leak_explorer
    >>> from ecgkit.systems.dae import Networks, load_split
    >>> train, test = load_split()
    >>> classifier = GaussianNB().fit(train.targets, train.labels)
    >>> def fitted_on(pairs):
    ...     pca = PCA(10).fit(pairs.targets)
    ...     denoiser = FunctionTransformer(lambda x: pca.inverse_transform(pca.transform(x)))
    ...     return Networks(denoiser, classifier)
    >>> explorer = leak_explorer(fitted_on(train), fitted_on(test), test)
    >>> explorer.controls["leak"].value = True
    >>> "LEAK" in explorer.status.value
    True
    """
    scores = {
        leak: (
            chain.score(test),
            snr(test.targets, chain.denoiser.transform(test.inputs), centred=True),
        )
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

    leaking = switch("Leak: fit the DAE on all beats", True)  # So that the still shows its gain.
    return Explorer({"leak": leaking}, _chosen, draw, sentence)


def _chosen(leak: bool) -> bool:
    return leak


def denoised_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw a beat with the noise of the test, and what the denoiser makes of it.

    Parameters
    ----------
    system
        The trained system "dae".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.denoising_autoencoder import denoised_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("dae", per_class=50, schedule="brief")
    >>> denoised_picture(system.fit(beats), beats).title
    'One test beat'
    """
    pairs = next(system.batches(few_beats(beats, 1)[:1]))
    time, (noisy, clean) = pairs.clean.time, (scale(one.x) for one in (pairs.noisy, pairs.clean))
    denoised = system.rows(pairs)[0] if system.denoise else time[:0]
    waves = [
        Lines(time, noisy[0], FADED, 1, label="noisy"),
        Lines(time, clean[0], label="clean"),
        Lines(time, denoised, DENOISED, 2, "dashed", label="denoised"),
    ]
    return Panel(
        waves, "One test beat", Axis("time from R (s)"), Axis("scaled amplitude", (-0.05, 1.1))
    )
