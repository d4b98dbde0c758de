"""Lesson 10's evolved vote. The lesson prints the two public functions, so keep them short."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.compose import make_column_transformer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.tree import DecisionTreeClassifier

from ecgkit.beats import DS1, DS2, Beats, load_beats, patient_split
from ecgkit.evaluation import compare, confusion
from ecgkit.models import GeneticEnsemble

__all__ = ["describe", "five_members"]

POPULATION = GENERATIONS = 30


def describe(beats: Beats) -> np.ndarray:
    """A row for each beat: 3 numbers for timing, then 20 for shape."""
    timing = np.log(beats.rr[:, :3] / beats.rr[:, 3:])
    return np.hstack([timing, beats.x[:, 60:240:9]])


def five_members(seed: int = 0) -> dict[str, Any]:
    """Untrained classifiers for the rows of `describe`."""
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


def rivals(seed: int) -> pd.DataFrame:
    """The evolved vote beside simpler ways, all chosen on DS1's out-of-fold probabilities."""
    train, test = patient_split(load_beats(DS1 + DS2, filter="baseline"))
    ensemble = GeneticEnsemble(
        five_members(seed), population=POPULATION, generations=GENERATIONS, random_state=seed
    ).fit(describe(train), train.labels, groups=train.records)
    folded, search, classes = ensemble.out_of_fold_, ensemble.search_, ensemble.classes_

    def alone(name: str) -> float:
        return confusion(train.labels, classes[folded[name].argmax(axis=1)]).mean_sensitivity

    drawn = np.random.default_rng(seed).random((POPULATION * GENERATIONS, len(search.plain)))
    lucky = max(drawn, key=lambda genes: search.fitness(genes, ensemble.goal))
    stacker = LogisticRegression(class_weight="balanced", max_iter=1000)
    stacker.fit(np.hstack(list(folded.values())), train.labels)

    def scores(chances: dict[str, np.ndarray], labels: np.ndarray) -> pd.DataFrame:
        said = {
            "best member": classes[chances[max(folded, key=alone)].argmax(axis=1)],
            "plain voting": search.vote(search.plain).predict(chances),
            "stacking": stacker.predict(np.hstack(list(chances.values()))),
            "random search": search.vote(lucky).predict(chances),
            "genetic": ensemble.vote_.predict(chances),
        }
        return compare({name: confusion(labels, answer) for name, answer in said.items()})

    table = scores(ensemble.member_probabilities(describe(test)), test.labels)
    table.insert(1, "mean Se in DS1", scores(folded, train.labels)["mean Se"])
    return table
