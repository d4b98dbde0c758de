"""Lesson 10's ensemble: five unlike classifiers, whose vote a genetic algorithm tunes."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from sklearn.compose import make_column_transformer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.tree import DecisionTreeClassifier

from ecgkit.beats import DS1, DS2, BeatIndex, Beats, index_beats, random_split
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.models import GeneticEnsemble
from ecgkit.models.base import rare_classes_allowed
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Tuning

__all__ = ["describe", "five_members"]

GOALS = ("mean sensitivity", "accuracy", "N F1", "S F1", "V F1")


def describe(beats: Beats, samples: slice = slice(60, 240, 9)) -> np.ndarray:
    """Describe each beat by three numbers for its timing, and then some samples for its shape.

    Parameters
    ----------
    beats
        The beats, from `load_beats`.
    samples
        The samples to keep. The default keeps 20 of `load_beats`'s usual window.

    Returns
    -------
    numpy.ndarray
        A row for each beat.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.systems.genetic_vote import describe
    >>> describe(load_beats("100")[:5]).shape
    (5, 23)
    """
    timing = np.log(beats.rr[:, :3] / beats.rr[:, 3:4])
    return np.hstack([timing, beats.x[:, samples]])


def five_members(seed: int = 0) -> dict[str, Any]:
    """Make the ensemble's untrained members, for the rows of `describe`.

    Parameters
    ----------
    seed
        The seed of the tree and of the forest.

    Returns
    -------
    dict
        Five scikit-learn classifiers by name. A name says which features the member reads.

    Examples
    --------
    >>> from ecgkit.systems.genetic_vote import five_members
    >>> list(five_members())[:2]
    ['timing, Bayes', 'timing, tree']
    """
    timing, shape = slice(0, 3), slice(3, None)
    return {
        "timing, Bayes": _seeing(timing, GaussianNB()),
        "timing, tree": _seeing(timing, DecisionTreeClassifier(max_depth=5, random_state=seed)),
        "shape, linear": _seeing(shape, LinearDiscriminantAnalysis()),
        "both, linear": LinearDiscriminantAnalysis(),
        "both, forest": ExtraTreesClassifier(30, min_samples_leaf=5, random_state=seed),
    }


def _seeing(columns: slice, model: Any) -> Pipeline:
    return make_pipeline(make_column_transformer(("passthrough", columns)), model)


class GeneticVote(System):
    """Five unlike classifiers, whose weights and thresholds a genetic algorithm evolves."""

    name = "genetic-vote"
    classes = INTER_CLASSES
    paper = {"intra": {"fold_by_record": False}}

    before_ms: float = 111.0
    after_ms: float = 389.0
    filter: str = "baseline"
    timing: bool = True
    population: int = knob(30, "The votes in each generation.", (4, 10, 30, 100, 300))
    generations: int = knob(30, "How many generations are bred.", (1, 3, 10, 30, 100, 300))
    mutation_rate: float = knob(
        0.15, "The probability that a gene mutates.", (0, 0.05, 0.15, 0.5, 1)
    )
    goal: str = knob("mean sensitivity", "The fitness that evolution maximises.", GOALS)
    fold_by_record: bool = knob(True, "Measure the fitness on folds by record.")

    def rows(self, beats: Beats) -> np.ndarray:
        table = describe(beats, slice(None, None, 9))
        return table if self.timing else table[:, 3:]

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        return np.hstack([table, beats.rr[:, 4:]])  # The rows start with the usual ones.

    def classifier(self) -> GeneticEnsemble:
        members = five_members(self.random_state)
        if not self.timing:
            members = {name.replace("both", "shape"): members[name] for name in list(members)[3:]}
        return GeneticEnsemble(
            members,
            self.goal,
            self.population,
            self.generations,
            self.mutation_rate,
            random_state=self.random_state,
        )

    def fit_classifier(self, classifier: Any, x: Any, labels: Any, train: Beats) -> Self:
        groups = train.records if self.fold_by_record else None
        with rare_classes_allowed():
            self.classifier_ = classifier.fit(x, labels, groups)
        return self

    @classmethod
    def task(cls, seed: int = 0, **options: Any) -> tuple[BeatIndex, BeatIndex]:
        return random_split(index_beats(DS1 + DS2).of_classes(cls.classes), seed=seed, **options)

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("goal", ("mean sensitivity", "accuracy", "S F1"))
