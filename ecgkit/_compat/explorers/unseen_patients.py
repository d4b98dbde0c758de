"""Lesson 11's widget."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features.examples import Example, joined
from ecgkit.systems import get_system
from ecgkit.systems.unseen_patients import IDEAS, on_nsv, without
from ecgkit.views.charts import Scene
from ecgkit.views.controls import switch
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import Scored, confusion_panel, score_panel


@dataclass(frozen=True, eq=False)
class IdeasScore:
    """Scores with some ideas off and with all on, and the beats behind the first."""

    result: Confusion
    reference: Confusion
    beats: Scored


def draw(outcome: IdeasScore) -> Scene:
    counts, classes = outcome.result.counts, np.array(outcome.result.classes)
    used = np.isin(classes, INTER_CLASSES) | counts.any(axis=0)  # F and Q, only if ever called.
    matrix = Confusion(counts[np.ix_(used, used)], tuple(classes[used].tolist()))
    panels = [
        score_panel(outcome.result.f1[:3], "F1 (grey: all ideas on)", outcome.reference.f1),
        confusion_panel(matrix, "Held-out beats", outcome.beats),
    ]
    return Scene(panels, height=200, opened="S called N")


def describe(outcome: IdeasScore) -> str:
    f1 = outcome.result.f1
    return f"On the held-out patients: S F1 {f1['S']:.1f}, V F1 {f1['V']:.1f}."


def ideas_explorer(train: Sequence[Example], held_out: Sequence[Example]) -> Explorer:
    """Run an ablation study: train the classifier for unseen patients with some ideas left out.

    The widget shows each class's F1 beside that with all the ideas, and a confusion matrix. Click a
    cell to see its beats. The widget trains once when it is made, and again when you press Train
    with new settings.

    Parameters
    ----------
    train, held_out
        Labelled passages from different patients, as `ecgkit.systems.unseen_patients.split_fold`
        returns them. Of `held_out`, only the real recordings are scored, not the copies made by
        data augmentation.

    Returns
    -------
    Explorer
        The widget. It has a switch for each key of `ecgkit.systems.unseen_patients.IDEAS`.
    """
    scored = [example for example in held_out if example.is_scored]
    true, samples = joined(scored, "labels"), joined(scored, "samples")
    records = np.concatenate([[example.record] * len(example.labels) for example in scored])

    @lru_cache(maxsize=16)
    def predict(off: tuple[str, ...]) -> tuple[np.ndarray, Confusion]:
        system = get_system("unseen-patients", size="quick", **without(off)).fit(train)
        called = system.classifier_.predict([example.leads for example in scored])
        return called, on_nsv(confusion(true, called, CLASSES))

    def compute(**ideas: bool) -> IdeasScore:
        called, result = predict(tuple(idea for idea, on in ideas.items() if not on))
        return IdeasScore(result, predict(())[1], Scored(records, samples, true, called))

    controls = {idea: switch(text, True, width=160) for idea, text in IDEAS.items()}
    return Explorer(controls, compute, draw, describe, button="Train")
