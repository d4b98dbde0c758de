"""Checks for lesson 06."""

from dataclasses import replace

import numpy as np

from ecgkit._runtime.memory import give_back_memory
from ecgkit.beats import Beats, add_noise, draw_noise
from ecgkit.lessons.challenges import (
    TRAINING,
    VALIDATION,
    Challenge,
    PartChallenge,
    explained,
    scored_beats,
)
from ecgkit.lessons.checking import Answer, expect, guarded, require


def _noise_gain(answer: Answer) -> None:
    wave = np.array([1.0, -1, 1, -1])
    mistakes = {"That is the gain in power. Take its square root.": 0.04}
    expect(answer(2 * wave, wave, 20), 0.2, "twice the noise's height and 20 dB", mistakes)
    mistakes = {"Measure power about the mean: an offset is no signal.": np.sqrt(10)}
    expect(answer(wave + 3, wave, 0), 1, "a signal with an offset", mistakes)
    expect(answer(wave, 5 * wave + 1, -20), 2, "-20 dB")


def _mean_of_beats_snr(answer: Answer) -> None:
    clean = np.array([[3.0, 4], [6, 8]])
    estimate = clean + np.array([[0.05, 0], [0, 10]])
    mistakes = {
        "That is the pooled SNR. Work out each row's dB first.": 10 * np.log10(125 / 100.0025),
        "Average the dB, not the ratios.": 10 * np.log10(10_001 / 2),
    }
    expect(answer(clean, estimate), 20, "one beat at 40 dB and one at 0 dB", mistakes)
    expect(answer(clean, 1.1 * clean + [[0, 0], [5.4, 7.2]]), 10, "beats at 20 dB and 0 dB")


def _is_quiet(answer: Answer) -> None:
    seconds = np.array([10, 100, 299, 300, 419, 420, 539, 540, 700, 1790])
    quiet = np.array([1, 1, 1, 0, 0, 1, 1, 0, 1, 0], dtype=bool)
    mistakes = {"The first five minutes are all quiet.": (seconds - 300) % 240 >= 120}
    expect(answer(seconds), quiet, f"the seconds {seconds.tolist()}", mistakes)


def _in_motion(beats: Beats) -> Beats:
    noise = draw_noise("em", *beats.x.shape, minutes="noisy", seed=len(beats))
    return replace(beats, x=add_noise(beats.x, noise, strength=3))


CHALLENGE = Challenge(
    {"V F1": 55},
    (
        "The network has never met noise. Train it on beats with electrode motion added: see "
        "`draw_noise` and `add_noise` above.",
        "Match the training noise to the test in kind and strength, or train on several noisy "
        "copies.",
    ),
    new_as=_in_motion,
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "noise_gain": _noise_gain,
    "mean_of_beats_snr": _mean_of_beats_snr,
    "is_quiet": _is_quiet,
    "challenge": CHALLENGE,
}


def _denoising_step(answer: Answer) -> None:
    clean, noise = np.array([[1.0, 0], [0, 2]]), np.array([[0.0, 1], [1, 0]])
    mistakes = {
        "The target is the clean beat, not the noisy input.": np.eye(2),
        "That step climbs the loss. Subtract the gradient.": [[1.5, 0.5], [1, 1.5]],
    }
    expect(answer(np.eye(2), clean, noise, 1.0), [[0.5, -0.5], [-1, 0.5]], "two beats", mistakes)
    expect(answer(np.zeros((2, 2)), clean, noise, 0.5), [[0.25, 0.5], [0.25, 1]], "zero weights")


def _noise_removed(answer: Answer) -> dict[str, float]:
    denoise = answer(scored_beats(TRAINING, step=3).x)
    require(callable(denoise), "Your function must return a function that denoises beats.")
    give_back_memory()
    new = scored_beats(VALIDATION, step=3)
    noisy = add_noise(new.x, draw_noise("em", *new.x.shape, minutes="noisy"), strength=1)
    return {"noise removed": explained(new.x, guarded(denoise)(noisy), noisy)}


TRAIN_DENOISER = PartChallenge(
    {"noise removed": 75},
    (
        "This network learns to copy its input, noise and all. Corrupt the input with recorded "
        "electrode motion, and keep the clean beat as the target.",
        "Match the training noise to the test in kind and strength, or train on several copies.",
    ),
    _noise_removed,
)


CHECKS = {
    "noise_gain": _noise_gain,
    "denoising_step": _denoising_step,
    "train_denoiser": TRAIN_DENOISER,
}
