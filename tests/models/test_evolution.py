import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.models import evolve
from ecgkit.models.evolution import gene_weights


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_a_planted_optimum_among_a_billion(seed):
    planted = np.random.default_rng(100 + seed).random(30) > 0.5
    *_, last = evolve(lambda genes: np.sum((genes > 0.5) == planted), 30, 40, 40, 0.1, seed)
    assert np.array_equal(last.genes > 0.5, planted)
    assert last.best[0] < last.best[-1] == 30
    assert (np.diff(last.best) >= 0).all()


def test_a_seed_repeats_a_run_even_beside_another():
    runs = [evolve(np.sum, 6, 8, 5, seed=seed) for seed in (1, 1, 2)]
    *_, (first, again, other) = zip(*runs, strict=True)
    assert np.array_equal(first.genes, again.genes)
    assert first.mean == again.mean != other.mean


def test_without_mutation_no_new_gene_appears_and_the_budget_is_kept():
    tried = []
    list(evolve(lambda genes: tried.append(genes.copy()) or genes.sum(), 4, 7, 6, mutation=0))
    assert len(tried) == 7 * 6
    assert np.isin(tried, tried[:7]).all()


@given(st.lists(st.floats(0, 1), min_size=1, max_size=8))
def test_weights_sum_to_one_and_favour_the_highest_gene(genes):
    weights = gene_weights(np.array(genes))
    assert weights.sum() == pytest.approx(1)
    assert weights[np.argmax(genes)] == weights.max()


@pytest.mark.parametrize("bad", [{"population": 1}, {"generations": 0}, {"mutation": 1.5}])
def test_impossible_settings_are_named(bad):
    with pytest.raises(EcgkitError, match=next(iter(bad))):
        list(evolve(np.sum, 3, **bad))
