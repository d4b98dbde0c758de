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
    """Measure which parts of a beat a classifier relies on, by hiding them in turn.

    This is occlusion sensitivity. The beat is cut into stretches of `width` samples. Each stretch
    in turn is replaced, and the drop in the probability of the true class is recorded.

    Give a real beat as `baseline` if you can. Without one, the stretch becomes a straight line,
    or zero with `flat`. No heart makes those shapes, so the result then also shows how the model
    reacts to a strange input.

    Parameters
    ----------
    model
        A fitted classifier with `predict_proba` and `classes_`.
    rows
        The model's input, of shape (n_beats, n_samples + extras).
    labels
        The true class of each row, of shape (n_beats,). Each must be in `model.classes_`.
    width
        The number of samples that are hidden at a time, from 3 to n_samples.
    extras
        The number of columns at the end of `rows` that are not samples, such as RR intervals. They
        are never hidden.
    flat
        If True, a hidden stretch becomes zero. It cannot be combined with `baseline`.
    baseline
        A beat of shape (n_samples,), or one for each row, of shape (n_beats, n_samples). A hidden
        stretch becomes the same stretch of this beat, tilted so that its ends meet the row.

    Returns
    -------
    numpy.ndarray
        The drop in probability, of shape (n_beats, n_samples). All samples of a stretch share one
        value. It is negative where hiding the stretch helps the true class.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn.linear_model import LogisticRegression
    >>> from ecgkit.evaluation.saliency import occlusion
    >>> rows, labels = np.zeros((2, 15)), np.array(["N", "V"])
    >>> rows[1, 7] = 5  # Only this peak tells the two classes apart.
    >>> model = LogisticRegression().fit(rows, labels)
    >>> drop = occlusion(model, rows, labels, width=5)
    >>> np.flatnonzero(drop[1] > 0.1).tolist()
    [5, 6, 7, 8, 9]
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
