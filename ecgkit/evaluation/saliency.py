"""Which parts of a beat a classifier relies on, found by hiding them in turn."""

from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError

__all__ = ["occlusion"]


def occlusion(
    model: Any,
    rows: np.ndarray,
    labels: np.ndarray,
    *,
    width: int = 20,
    extras: int = 0,
    flat: bool = False,
    baseline: np.ndarray | None = None,
) -> np.ndarray:
    """How much probability each row's true class loses when a stretch of the beat is hidden.

    The beat is cut into stretches of `width` samples. Each in turn becomes the same stretch of
    `baseline`, tilted so that its ends meet the beat. Give a real beat, or one for each row.
    Without one the stretch becomes a straight line, or with `flat` zero. No heart makes those, so
    the result then also shows what the model makes of a strange input.

    The result has a value for each sample. The last `extras` columns of `rows` are no samples, and
    stay as they are.
    """
    rows, labels = np.asarray(rows), np.asarray(labels)
    if rows.ndim != 2 or len(rows) != len(labels) or not np.isin(labels, model.classes_).all():
        raise EcgkitError("Give one beat to a row, and for each a label that the model knows.")
    samples = rows.shape[1] - extras
    if extras < 0 or not 3 <= width <= samples:
        raise EcgkitError(f"Cannot hide {width} of {samples} samples. Hide 3 or more, at most all.")
    if baseline is not None and (
        flat or np.shape(baseline) not in ((samples,), (len(rows), samples))
    ):
        raise EcgkitError(
            f"Give a baseline of {samples} samples, or one for each row, without flat."
        )
    patch = np.broadcast_to(0.0 if baseline is None else baseline, (len(rows), samples))
    gap = rows[:, :samples] - patch
    true = labels[:, None] == model.classes_
    before, lost = model.predict_proba(rows)[true], np.zeros((len(rows), samples))
    for first in range(0, samples, width):
        end, hidden = min(first + width, samples), rows.astype(float)
        tilt = np.linspace(gap[:, first], gap[:, end - 1], end - first, axis=1)
        hidden[:, first:end] = 0 if flat else patch[:, first:end] + tilt
        lost[:, first:end] = (before - model.predict_proba(hidden)[true])[:, None]
    return lost
