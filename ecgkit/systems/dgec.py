"""Pławiak and Acharya (2020): a deep genetic ensemble on the spectra of ten-second fragments.

It labels fragments and is scored by ten folds of its own, so it is no `System`. The paper's
abstract gives the outline. The rest is our choice; `docs/results/genetic.md` lists it.
"""

from __future__ import annotations

import warnings
from itertools import product
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import GroupKFold, StratifiedKFold

from ecgkit._runtime.progress import track
from ecgkit._runtime.threads import one_thread
from ecgkit.beats.fragments import FRAGMENT_CLASSES, Fragments
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features import WelchSpectrum
from ecgkit.models import DGEC
from ecgkit.settings import chosen_size

__all__ = ["build", "cross_validate", "make_folds"]

PUBLISHED = {("dgec", "intra"): 94.62}  # The abstract: 40 errors in 744 fragments.

Folds = list[tuple[np.ndarray, np.ndarray]]
N_FOLDS = 10
FOLDINGS = ("stratified", "by record")
SCALINGS = ("none", "zscore", "symmetric")
WIDTHS = {"quick": (512,), "full": (128, 256, 512, 1024)}
# Population and generations of each classifier's search.
BUDGET = {"quick": (6, 2), "full": (12, 5)}


class CrossValidation(NamedTuple):
    """Test results pooled over the folds, by run name, and the mean of the searches' own scores."""

    results: dict[str, Confusion]
    own_accuracy: float


def build(size: str | None = None, seed: int = 0) -> DGEC:
    """Make the untrained deep genetic ensemble of Pławiak and Acharya (2020).

    Parameters
    ----------
    size : {"quick", "full"}, optional
        "full" has 48 + 4 + 1 classifiers, and "quick" has 12 + 4 + 1 and searches less. The default
        is `ECGKIT_SIZE`, or else "quick".
    seed
        The seed of the genetic searches.

    Returns
    -------
    DGEC
        A scikit-learn classifier for the rows `x` of `load_fragments`.

    Examples
    --------
    >>> from ecgkit.systems.dgec import build
    >>> build("quick").population
    6
    """
    size = chosen_size(size)
    views = {
        f"{scaling} {width}": WelchSpectrum(width, scaling)
        for width, scaling in product(WIDTHS[size], SCALINGS)
    }
    population, generations = BUDGET[size]
    return DGEC(views, population, generations, random_state=seed)


def make_folds(
    fragments: Fragments, folding: str = "stratified", seed: int = 0, count: int = N_FOLDS
) -> Folds:
    """Split fragments into folds for cross-validation.

    Parameters
    ----------
    fragments
        The fragments, from `load_fragments`.
    folding : {"stratified", "by record"}
        "stratified" gives each fold the same share of each class, as the paper does. "by record"
        keeps each person on one side.
    seed
        The seed of the shuffle.
    count
        The number of folds.

    Returns
    -------
    list of (numpy.ndarray, numpy.ndarray)
        For each fold, the training rows and the test rows.

    Examples
    --------
    >>> from ecgkit.beats import load_fragments
    >>> from ecgkit.systems.dgec import make_folds
    >>> len(make_folds(load_fragments("narrow"), "by record", count=3))
    3
    """
    require_choice("folding", folding, FOLDINGS)
    if folding == "by record":
        by_person = GroupKFold(count, shuffle=True, random_state=seed)
        return list(by_person.split(fragments.x, groups=fragments.people))
    with warnings.catch_warnings():
        # The database holds fewer than ten fragments of ventricular tachycardia.
        warnings.filterwarnings("ignore", "The least populated class")
        stratified = StratifiedKFold(count, shuffle=True, random_state=seed)
        return list(stratified.split(fragments.x, fragments.labels))


def fit_fold(model: DGEC, fragments: Fragments, train: np.ndarray) -> DGEC:
    """A copy of the model, with its whole search run on these rows alone."""
    with one_thread():  # The matrices are too small for threads to pay.
        fitted: DGEC = clone(model).fit(fragments.x[train], fragments.labels[train])
    return fitted


def _test_fold(
    model: DGEC, fragments: Fragments, train: np.ndarray, test: np.ndarray
) -> tuple[dict[str, np.ndarray], float]:
    fitted = fit_fold(model, fragments, train)
    return fitted.predict_each(fragments.x[test]), fitted.final_.accuracy_


def cross_validate(
    model: DGEC, fragments: Fragments, folds: Folds, n_jobs: int = 1
) -> CrossValidation:
    """Score the ensemble by cross-validation, with a new genetic search in each training fold.

    Parameters
    ----------
    model
        The untrained ensemble, from `build`.
    fragments
        The fragments, from `load_fragments`.
    folds
        The folds, from `make_folds`.
    n_jobs
        How many folds to train at once. -1 uses every core.

    Returns
    -------
    results : dict
        The confusion matrices of "dgec", "best-expert" and "majority-vote", pooled over the folds.
    own_accuracy : float
        The mean of the searches' own scores, in percent. It is optimistic.

    Examples
    --------
    >>> from ecgkit.beats import load_fragments
    >>> from ecgkit.systems.dgec import build, cross_validate, make_folds
    >>> fragments = load_fragments("narrow")
    >>> first_fold = make_folds(fragments, count=2)[:1]
    >>> sorted(cross_validate(build("quick"), fragments, first_fold).results)
    ['best-expert', 'dgec', 'majority-vote']
    """
    jobs = (delayed(_test_fold)(model, fragments, *fold) for fold in folds)
    finished = Parallel(n_jobs, return_as="generator")(jobs)
    said, own = zip(
        *[done for _, done in zip(track(folds, "Folds"), finished, strict=True)], strict=True
    )
    true = np.concatenate([fragments.labels[test] for _, test in folds])
    results = {
        name: confusion(true, np.concatenate([fold[name] for fold in said]), [*FRAGMENT_CLASSES])
        for name in said[0]
    }
    return CrossValidation(results, float(np.mean(own)))
