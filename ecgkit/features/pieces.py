"""Data augmentation for the network that reads the waves: pieces that are made as it trains."""

from collections.abc import Iterator, Sequence

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import QRS, WAVE_TIME, Passage
from ecgkit.beats.retiming import retime_leads, waves_at, with_exercise
from ecgkit.features.context import passage_in, rhythm_inputs, wave_inputs
from ecgkit.features.examples import Example

PIECE_BEATS = 256
# The shares of the pieces that get each change.
SHARES = {"short": 0.12, "rare": 0.3, "retimed": 0.3, "fibrillating": 0.1, "exercise": 0.2}


def draw_pieces(
    examples: Sequence[Example], shares: dict[str, float], rng: np.random.Generator, count: int
) -> list[np.ndarray]:
    """For `count` pieces: the inputs, whether a beat is there, its class, and its rhythm's label.

    A class is -1 and a rhythm NaN where nothing is asked.
    """
    sizes = np.array([len(one.labels) for one in examples])
    pieces: list[list[np.ndarray]] = []
    while len(pieces) < count:
        pieces += _views(examples[rng.choice(len(sizes), p=sizes / sizes.sum())], rng, shares)
    order = rng.permutation(count)
    return [np.stack([pieces[number][part] for number in order]) for part in range(4)]


def _views(
    example: Example, rng: np.random.Generator, shares: dict[str, float]
) -> Iterator[list[np.ndarray]]:
    """One stretch in one rhythm, seen in the first lead and in another."""
    has = {change: rng.random() < share for change, share in shares.items()}
    rows = _stretch(
        example.labels, int(rng.integers(10, 90)) if has["short"] else PIECE_BEATS, has["rare"], rng
    )
    leads = [passage_in(lead) for lead in example.leads[rows].swapaxes(0, 1)]
    labels, fibrillating = example.labels[rows], example.fibrillating[rows]
    if has["retimed"] or has["fibrillating"]:
        leads, labels, fibrillating = retime_leads(leads, labels, rng, has["fibrillating"])
    if has["exercise"] and not has["short"]:
        leads = with_exercise(leads, rng)
    speed = np.exp(rng.normal(0, 0.06))
    rr = leads[0].rr / speed
    rhythm, classes = rhythm_inputs(rr), np.select([labels == c for c in CLASSES], range(5), -1)
    for angle in (0, np.pi / 2 if rng.random() < 0.45 else rng.uniform(0, np.pi)):
        waves = leads[0].waves
        if len(leads) > 1 and angle:
            waves = _upright(np.cos(angle) * waves + np.sin(angle) * leads[1].waves)
        waves = waves_at(waves, WAVE_TIME * speed) * np.float32(np.exp(rng.normal(0, 0.08)))
        x = np.hstack([rhythm, wave_inputs(Passage(waves, rr))], dtype=np.float32)
        present = _padded(np.ones(len(x)), 0)
        yield [_padded(x, 0), present, _padded(classes, -1), _padded(fibrillating, np.nan)]


def _stretch(labels: np.ndarray, length: int, is_rare: bool, rng: np.random.Generator) -> slice:
    """Anywhere, or around an S or V beat."""
    last, rare = max(len(labels) - length, 0), np.flatnonzero((labels == "S") | (labels == "V"))
    first = int(rng.integers(last + 1))
    if is_rare and len(rare):
        first = int(np.clip(rng.choice(rare) - rng.integers(length), 0, last))
    return slice(first, first + length)


def _upright(waves: np.ndarray) -> np.ndarray:
    """A mix of two leads, turned and scaled as `cut_passage` does it."""
    usual, gain = np.median(waves[:, QRS], axis=0), np.median(np.ptp(waves[:, QRS], axis=1))
    return np.asarray(
        waves * (1 if usual.max() >= -usual.min() else -1) / (gain + 1e-3), np.float32
    )


def _padded(rows: np.ndarray, filling: float) -> np.ndarray:
    whole = np.full((PIECE_BEATS, *rows.shape[1:]), filling, np.float32)
    whole[: len(rows)] = rows
    return whole
