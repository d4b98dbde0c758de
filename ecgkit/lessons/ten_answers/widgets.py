"""Lesson 17's widgets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ecgkit.analysis.proofreading.answers import CHOICES
from ecgkit.analysis.proofreading.learner import NOISE, Learner
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.beats import CLASSES
from ecgkit.errors import EcgkitError
from ecgkit.evaluation import Confusion, confusion
from ecgkit.lessons.ten_answers.figures import MAP_AXES, beat_map
from ecgkit.lessons.ten_answers.patients import try_way
from ecgkit.views.charts import Axis, Lines, Panel, Scene
from ecgkit.views.controls import slider, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import score_panel
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS

SHOWN = list(CLASSES[:4])
MOST_DOTS = 900
TRIES = 5  # One seed can be lucky, and spoil no answer that matters.


@dataclass(frozen=True, eq=False)
class Relabelling:
    """Each beat's label after the answers for the rows `asked`, and the others' scores."""

    labels: np.ndarray
    asked: np.ndarray
    before: Confusion
    after: Confusion


def bandwidth_explorer(reading: Proofreading, true: np.ndarray) -> Explorer:
    """Explore how the kernel's bandwidth and the noise level change the effect of the answers.

    The widget applies the same answers again with your settings. It shows the labels that follow,
    and each class's F1 on the unasked beats. The reading itself is not changed.

    Parameters
    ----------
    reading
        A `Proofreading` with at least one answer, from `ecgkit.proofread`.
    true
        The true class of each beat in `reading.first.beats`, with the shape (beats,).

    Returns
    -------
    Explorer
        The widget. Its controls are `answers` (how many of them are used), `width` (the bandwidth,
        as a multiple of the usual one) and `noise` (the noise variance of an answer).

    Raises
    ------
    EcgkitError
        If the reading has no answers.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.beats import reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.ten_answers import bandwidth_explorer, record_file
    >>> peaks, true = reference_beats(load_record("213"))
    >>> reading = proofread(record_file("213"), peaks="atr")
    >>> reading.answer(peaks[5], true[5])
    >>> explorer = bandwidth_explorer(reading, true)
    >>> explorer.result.asked.tolist()
    [5]
    """
    rows = [reading.row_near(answer.sample) for answer in reading.answers]
    given = zip(rows, reading.answers, strict=True)
    answered = [(row, CHOICES.index(one.label)) for row, one in given if row is not None]
    if not answered:
        raise EcgkitError("This reading has no answers yet. Give it some first.")
    first = reading.first.beats
    probabilities = np.pad(first.filter(like="p_").to_numpy(), ((0, 0), (0, 1)))
    flat, points = beat_map(reading.points), reading.points
    # Every rare beat is drawn, and enough of the N beats to show where they lie.
    is_drawn = (true != "N") | (np.arange(len(true)) % (len(true) // MOST_DOTS + 1) == 0)

    @lru_cache(maxsize=2)
    def learner_for(width: float, noise: float) -> Learner:
        return Learner(points / np.float32(width), probabilities, noise)

    def compute(answers: int, width: float, noise: float) -> Relabelling:
        learner = learner_for(width, noise)
        learner.teach(answered[:answers])
        labels = np.take(CHOICES, learner.scores.argmax(axis=1))
        asked = np.array([row for row, _ in answered[:answers]], dtype=int)
        before, after = (
            confusion(np.delete(true, asked), np.delete(predicted, asked), CHOICES)
            for predicted in (first["label"].to_numpy(str), labels)
        )
        return Relabelling(labels, asked, before, after)

    def draw(result: Relabelling) -> Scene:
        marks = []
        for label in SHOWN:
            x, y = flat[is_drawn & (result.labels == label)].T
            marks.append(
                Lines(
                    x, y, COLOURS[label], 0, opacity=0.7, marker=MARKERS[label], size=4, label=label
                )
            )
        x, y = flat[result.asked].T
        marks.append(Lines(x, y, INK, 0, marker="X", size=11, label="asked"))
        axes = [
            Axis(name, (own.min(), own.max())) for name, own in zip(MAP_AXES, flat.T, strict=True)
        ]
        scores = score_panel(result.after.f1[SHOWN], "F1 (grey: no answers)", result.before.f1)
        return Scene([Panel(marks, "The labels now", axes[0], axes[1], 1.3), scores], height=300)

    def describe(result: Relabelling) -> str:
        before, after = (
            one.counts.sum() - np.trace(one.counts) for one in (result.before, result.after)
        )
        return (
            f"With {len(result.asked)} of the patient's own labels, {after:,} unasked beats are "
            f"wrong, against {before:,} with none."
        )

    controls = {
        "answers": slider("Answers", len(answered), 0, len(answered), width=260),
        "width": steps("Width", 1, (0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10), width=260),
        "noise": steps("Noise", NOISE, (0.01, 0.1, 0.3, 0.6, NOISE, 2, 5, 10), width=260),
    }
    return Explorer(controls, compute, draw, describe)


def mistakes_explorer(readings: Mapping[str, Proofreading]) -> Explorer:
    """Explore how wrong answers change the learning curves of active learning.

    The cardiologists' labels give 20 answers for each record, and some of these are replaced by
    wrong ones, as in `try_way`. Press Answer to apply new settings.

    Parameters
    ----------
    readings
        A `Proofreading` from `ecgkit.proofread` for each MIT-BIH record, by the name of the record.
        Any answers that they hold are replaced by the simulated ones.

    Returns
    -------
    Explorer
        The widget. Its controls are `wrong` (the probability of a wrong answer, in percent) and
        `seed`. Its `result` is the mean table from `try_way` over five seeds, from `seed` on.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.lessons.ten_answers import mistakes_explorer, record_file
    >>> explorer = mistakes_explorer({"213": proofread(record_file("213"), peaks="atr")})
    >>> explorer.result.shape  # 0 to 20 answers; S, V and F
    (21, 3)
    """
    own = dict(readings)

    @lru_cache(maxsize=32)
    def curves(wrong: int, seed: int) -> pd.DataFrame:
        return try_way(own, wrong=wrong / 100, seed=seed)

    tried: list[pd.DataFrame] = []

    def compute(wrong: int, seed: int) -> pd.DataFrame:
        tried[:] = [curves(wrong, seed + more) for more in range(TRIES)]
        return sum(tried[1:], tried[0]) / TRIES

    def draw(table: pd.DataFrame) -> Scene:
        panels, counts = [], table.index.to_numpy()
        for label in "SVF":
            marks = [
                *(Lines(counts, one[label], COLOURS[label], 1, opacity=0.4) for one in tried),
                Lines(counts, curves(0, 0)[label], FADED, 2, "dashed", label="none wrong"),
                Lines(
                    counts,
                    table[label],
                    COLOURS[label],
                    2,
                    marker=MARKERS[label],
                    label="some wrong (mean)",
                ),
            ]
            panels.append(Panel(marks, f"{label} F1", Axis("answers"), Axis("%", (0, 102))))
        return Scene(panels)

    def describe(table: pd.DataFrame) -> str:
        moves = ", ".join(f"{c} from {table[c][0]:.1f} to {table[c][10]:.1f}" for c in "SVF")
        return f"Ten of each patient's own labels take F1: {moves}."

    controls = {
        "wrong": slider("Wrong answers (%)", 10, 0, 60, 5),
        "seed": slider("First seed", 0, 0, 9),
    }
    return Explorer(controls, compute, draw, describe, button="Answer")
