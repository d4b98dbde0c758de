import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics
from sklearn.datasets import make_blobs
from sklearn.ensemble import VotingClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

from ecgkit import EcgkitError
from ecgkit.models import GeneticEnsemble, VotingSearch

RNG = np.random.default_rng(0)
CLASSES = np.array(list("NSV"))
LABELS = RNG.choice(CLASSES, 300, p=(0.7, 0.1, 0.2))
NOISE = {f"noise {number}": RNG.dirichlet(np.ones(3), 300) for number in range(4)}


@given(st.lists(st.floats(0, 1), min_size=7, max_size=7))
def test_fitness_agrees_with_scikit_learn(genes):
    search, genes = VotingSearch(NOISE, LABELS), np.array(genes)
    said = search.vote(genes).predict(NOISE)
    truth = {
        "accuracy": metrics.accuracy_score(LABELS, said),
        "mean sensitivity": metrics.balanced_accuracy_score(LABELS, said),
        "S F1": metrics.f1_score(LABELS == "S", said == "S"),
    }
    for goal, value in truth.items():
        assert search.fitness(genes, goal) == pytest.approx(100 * value)


def test_the_search_finds_a_planted_pair_and_threshold():
    # Each of the pair is wrong alone, and even their mean needs a lower threshold for S.
    truth = (0.2 + 0.4 * (LABELS[:, None] == CLASSES)) * [1, 0.2, 1]
    error = RNG.uniform(-1, 1, truth.shape) * truth
    members = {"up": truth + error, "down": truth - error, **NOISE}
    search = VotingSearch(members, LABELS)
    *_, last = search.evolve("accuracy", generations=40)
    assert last.best[0] < 95 < 99 < last.best[-1]
    vote = search.vote(last.genes)
    assert vote.weights[:2].min() > vote.weights[2:].max()
    assert vote.thresholds.argmin() == 1


def test_no_vote_on_the_front_beats_another():
    front = VotingSearch(NOISE, LABELS).pareto_front("S", 20, 8)
    calls = np.array([vote.predict(NOISE) == "S" for vote in front])
    assert len(front) > 5
    for kind in (LABELS == "S", LABELS != "S"):
        assert (np.diff(calls[:, kind].sum(axis=1)) > 0).all()


def test_the_plain_chromosome_is_soft_voting():
    x, y = make_blobs(150, cluster_std=5, random_state=0)
    members = {"bayes": GaussianNB(), "knn": KNeighborsClassifier()}
    model = GeneticEnsemble(members, population=4, generations=2).fit(x, y)
    ours = model.search_.vote(model.search_.plain).predict_proba(model.member_probabilities(x))
    theirs = VotingClassifier(list(members.items()), voting="soft").fit(x, y).predict_proba(x)
    np.testing.assert_allclose(ours, theirs)


def test_groups_stop_a_member_from_recognising_the_record():
    records = np.repeat(np.arange(40), 8)
    x, y = RNG.normal(size=(40, 5))[records], records % 2
    model = GeneticEnsemble({"knn": KNeighborsClassifier(1)}, "accuracy", 4, 2)
    assert model.fit(x, y).evolution_.best[-1] == 100
    assert model.fit(x, y, groups=records).evolution_.best[-1] < 75
    with pytest.raises(EcgkitError, match="folds"):
        model.fit(x, y, groups=records % 2)


def test_mistakes_are_named():
    with pytest.raises(EcgkitError, match="Unknown goal"):
        GeneticEnsemble({"never trained": None}, "F F1").fit(NOISE["noise 0"], LABELS)
    with pytest.raises(EcgkitError, match="by name"):
        GeneticEnsemble([GaussianNB()]).fit(NOISE["noise 0"], LABELS)
    with pytest.raises(EcgkitError, match="finite"):
        VotingSearch({"broken": np.full((300, 3), np.nan)}, LABELS)
    with pytest.raises(EcgkitError, match="one label"):
        VotingSearch(NOISE, LABELS[1:])
