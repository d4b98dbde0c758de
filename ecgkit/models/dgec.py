"""The deep genetic ensemble of classifiers (DGEC): experts, a judge for each kind, a last judge."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.models.experts import KINDS
from ecgkit.models.genetic_expert import GeneticExpert


class DGEC(ClassifierMixin, BaseEstimator):
    """The deep genetic ensemble of classifiers: three layers of `GeneticExpert`.

    Each layer is trained on the leave-one-out scores of the layer below, which is called stacking.
    The first layer has the experts. The second has one judge (a meta-classifier) for each kind of
    expert, and the third has one final judge.

    Parameters
    ----------
    views
        Feature extractors by name, such as `WelchSpectrum`. Each gets one expert of each of the
        four kinds: "svm", "knn", "pnn" and "rbf". Once fitted, each must have `bands_`, the band of
        each of its columns.
    population, generations
        The size of each classifier's own genetic search: the number of chromosomes (at least 2) and
        of generations (at least 1).
    mutation
        The probability that each gene of a child mutates, from 0 to 1.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    experts_
        The first layer, by kind and then by view.
    judges_
        The second layer, by kind. Their `weights_` say which experts vote.
    final_
        The third layer.
    best_expert_
        The kind and the view of the expert with the highest leave-one-out accuracy in training.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features import WelchSpectrum
    >>> from ecgkit.models import DGEC
    >>> hertz = np.r_[5:15, 40:50]
    >>> x = np.sin(2 * np.pi * hertz[:, None] * np.arange(360) / 360)
    >>> labels = np.where(hertz < 20, "slow", "fast")
    >>> model = DGEC({"Welch": WelchSpectrum(128)}, population=4, generations=1).fit(x, labels)
    >>> list(model.judges_)
    ['svm', 'knn', 'pnn', 'rbf']
    >>> model.predict(x).shape
    (20,)
    """

    def __init__(
        self,
        views: Mapping[str, Any],
        population: int = 12,
        generations: int = 5,
        mutation: float = 0.15,
        random_state: int | None = 0,
    ) -> None:
        self.views = views
        self.population = population
        self.generations = generations
        self.mutation = mutation
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Evolve the layers in turn."""
        if not self.views:
            raise EcgkitError("There are no views. Give at least one, such as a WelchSpectrum.")
        x, labels = validate_data(self, X, y)
        rng = np.random.default_rng(self.random_state)

        def evolved(kind: str, inputs: np.ndarray, blocks: np.ndarray, start: Sequence) -> Any:
            budget = (self.population, self.generations, self.mutation)
            seed = int(rng.integers(2**31))
            return GeneticExpert(kind, blocks, *budget, start, seed).fit(inputs, labels)

        def judge(voters: Iterable[GeneticExpert]) -> Any:
            scores = [voter.left_out_ for voter in voters]
            blocks = np.repeat(np.arange(len(scores)), scores[0].shape[1])
            return evolved("svm", np.hstack(scores), blocks, ())

        self.views_ = {name: clone(view).fit(x) for name, view in self.views.items()}
        self.experts_: dict[str, dict[str, GeneticExpert]] = {kind: {} for kind in KINDS}
        for name, view in self.views_.items():
            inputs, n_bands = view.transform(x), len(set(view.bands_))
            for kind, peers in self.experts_.items():
                # What suits one view mostly suits the next, so short searches add up.
                found = [peer.genes_ for peer in peers.values() if len(peer.weights_) == n_bands]
                peers[name] = evolved(
                    kind, inputs, view.bands_, found[::-1][: self.population // 2]
                )
        self.judges_ = {kind: judge(peers.values()) for kind, peers in self.experts_.items()}
        self.final_ = judge(self.judges_.values())
        self.classes_ = self.final_.classes_
        pairs = [(kind, name) for kind in KINDS for name in self.views_]
        self.best_expert_ = max(pairs, key=lambda pair: self.experts_[pair[0]][pair[1]].accuracy_)
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The last judge's class."""
        return self.predict_each(X)["dgec"]

    def predict_each(self, X: ArrayLike) -> dict[str, np.ndarray]:
        """Predict with the whole ensemble, and with two simpler rules for comparison.

        Parameters
        ----------
        X
            The signals, of shape (rows, samples).

        Returns
        -------
        dict
            The class of each row according to "dgec", to the "best-expert" alone, and to the
            "majority-vote" of all experts.
        """
        check_is_fitted(self)
        x = validate_data(self, X, reset=False)
        inputs = {name: view.transform(x) for name, view in self.views_.items()}
        scores = {
            (kind, name): expert.class_scores(inputs[name])
            for kind, peers in self.experts_.items()
            for name, expert in peers.items()
        }
        judge_scores = [
            judge.class_scores(np.hstack([scores[kind, name] for name in inputs]))
            for kind, judge in self.judges_.items()
        ]
        votes = np.eye(len(self.classes_))[np.argmax(list(scores.values()), axis=2)]
        return {
            "dgec": self.final_.predict(np.hstack(judge_scores)),
            "best-expert": self.classes_[scores[self.best_expert_].argmax(axis=1)],
            "majority-vote": self.classes_[votes.sum(axis=0).argmax(axis=1)],
        }
