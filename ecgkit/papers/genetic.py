"""Pławiak and Acharya (2020): a deep genetic ensemble on the spectra of ten-second fragments.

The paper's abstract gives the outline. The rest is our choice; `docs/results/genetic.md` lists it.
"""

import time
import warnings
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import GroupKFold, StratifiedKFold

from ecgkit.beats import DS1, DS2, load_beats
from ecgkit.beats.fragments import DRAWS, FRAGMENT_CLASSES, Fragments, load_fragments
from ecgkit.data import prepare
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, confusion, labelled
from ecgkit.features import WelchSpectrum
from ecgkit.models import DGEC
from ecgkit.papers.genetic_vote import rivals
from ecgkit.papers.report import Report, Run
from ecgkit.progress import track
from ecgkit.settings import chosen_size
from ecgkit.threads import one_thread

__all__ = ["Outcome", "build", "cross_validate", "make_folds"]

Folds = list[tuple[np.ndarray, np.ndarray]]
N_FOLDS = 10
FOLDINGS = ("stratified", "by record")
SCALINGS = ("none", "zscore", "symmetric")
WIDTHS = {"quick": (512,), "full": (128, 256, 512, 1024)}
# Population and generations of each classifier's search.
BUDGET = {"quick": (6, 2), "full": (12, 5)}
NOTE = (
    "best-expert is chosen on each training fold. The optimistic figure is no test: it is the\n"
    "leave-one-out accuracy of one search on all fragments, which that search was steered by."
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Test results pooled over the folds, by run name, and the mean of the searches' own scores."""

    results: dict[str, Confusion]
    own_accuracy: float


class FragmentReport(Report):
    """Seventeen classes are too many for a column each, so they get a table of their own."""

    def table(self, protocol: str) -> pd.DataFrame:
        table = super().table(protocol)
        return table.drop(columns=[f"{c} {s}" for c in FRAGMENT_CLASSES for s in ("Se", "+P")])


def warm_cache() -> None:
    prepare("mitdb")
    load_beats(DS1 + DS2, filter="baseline")
    for draw in DRAWS:
        load_fragments(draw)


def build(size: str | None = None, seed: int = 0) -> DGEC:
    """An untrained DGEC: 48 + 4 + 1 classifiers at "full", 12 + 4 + 1 at "quick"."""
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
    """Pairs of training and test rows. "by record" keeps each person on one side."""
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


def cross_validate(model: DGEC, fragments: Fragments, folds: Folds, n_jobs: int = 1) -> Outcome:
    """Search afresh in each training fold. Score "dgec", "best-expert" and "majority-vote"."""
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
    return Outcome(results, float(np.mean(own)))


def run(size: str, seed: int) -> Report:
    """The three runs, the optimistic figure, and what other draws and folds do to the score."""
    prepare("mitdb")
    fragments, model = load_fragments("narrow", seed), build(size, seed)
    started = time.perf_counter()
    outcome = cross_validate(model, fragments, make_folds(fragments, seed=seed), n_jobs=-1)
    seconds = time.perf_counter() - started
    runs = [
        Run(name, "intra", result, seconds, {"one_against_rest": result.one_against_rest_accuracy})
        for name, result in outcome.results.items()
    ]
    dgec = outcome.results["dgec"]
    accuracies = {
        "tested: the search inside each training fold": dgec.accuracy,
        "optimistic: those searches' own scores": outcome.own_accuracy,
        "optimistic: fitness is the reported score": fit_fold(
            model, fragments, np.arange(len(fragments))
        ).final_.accuracy_,
    }
    tables = {
        f"dgec by class: {fragments}": dgec.table().rename(columns={"beats": "fragments"}),
        "dgec, tested and optimistic": labelled(pd.DataFrame({"accuracy": accuracies}).round(2)),
        "Accuracy by draw and folds, at size quick": _draws(seed),
        "Lesson 10's evolved vote and its rivals, on DS2": rivals(seed),
    }
    return FragmentReport("genetic", size, seed, runs, tables, NOTE)


def _draws(seed: int) -> pd.DataFrame:
    rows = {}
    for draw, folding in product(DRAWS, FOLDINGS):
        fragments = load_fragments(draw, seed)
        folds = make_folds(fragments, folding, seed)
        results = cross_validate(build("quick", seed), fragments, folds, n_jobs=-1).results
        rows[f"{draw}, {folding}"] = {
            "fragments": len(fragments),
            "people": len(set(fragments.people)),
            **{name: round(result.accuracy, 2) for name, result in results.items()},
        }
    return labelled(pd.DataFrame.from_dict(rows, orient="index"))
