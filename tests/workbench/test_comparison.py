"""Verdicts on made-up runs, whose truth is known, and on real ones."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

from ecgkit import EcgkitError
from ecgkit.evaluation import Confusion
from ecgkit.workbench import Result, Settings, difference, verdict

pytestmark = pytest.mark.slow

TRIALS = 100


def made_up(rng, patients, seed=0, seeds=3, gain=0.0, luck=0.4, own_luck=0.0, name="run"):
    """`patients` holds each one's skill by class. A seed's `luck` is shared by all of them."""

    def one_seed():
        skill = patients + gain + rng.normal(0, luck, 3) + rng.normal(0, own_luck, patients.shape)
        found = np.rint([2000, 60, 150] * expit(skill)).astype(int)
        missed = ([2000, 60, 150] - found)[:, :, None] * np.array([[0, 1, 0], [1, 0, 0], [1, 0, 0]])
        counts = missed + found[:, :, None] * np.eye(3, dtype=int)
        return {str(number): Confusion(own, "NSV") for number, own in enumerate(counts)}

    first, *repeats = [one_seed() for _ in range(seeds)]
    settings = Settings(seed=seed, seeds=seeds)
    return Result(name, settings, "physionet", {}, first, repeats=tuple(repeats))


def people(rng, count=22):
    return rng.normal([4, 0, 2], 1, (count, 3))


@pytest.mark.parametrize(("seed", "luck", "own_luck"), [(3, 0.4, 0), (0, 0.4, 0), (3, 0.1, 0.6)])
def test_a_setting_against_itself_is_seldom_called_different(seed, luck, own_luck):
    rng, said = np.random.default_rng(0), []
    for _ in range(TRIALS):
        patients = people(rng)
        runs = [made_up(rng, patients, first, luck=luck, own_luck=own_luck) for first in (0, seed)]
        said.append(not verdict(*runs).startswith("No clear difference"))
    assert np.mean(said) <= 0.1


@pytest.mark.parametrize(("gain", "word"), [(1.2, "better"), (-1.2, "worse")])
def test_a_planted_difference_is_found(gain, word):
    rng, found = np.random.default_rng(1), []
    for _ in range(20):
        patients = people(rng)
        runs = made_up(rng, patients, luck=0.2), made_up(rng, patients, 3, gain=gain, luck=0.2)
        found.append(f"is {word} than" in verdict(*runs))
    assert np.mean(found) >= 0.9


@pytest.mark.parametrize("seed", [0, 10])
def test_with_patients_all_alike_the_interval_is_students(seed):
    rng, alike = np.random.default_rng(2), np.zeros((8, 3))
    runs = made_up(rng, alike, seeds=4), made_up(rng, alike, seed, seeds=4)
    old, new = ([one["0"].sensitivity["V"] for one in run.by_seed()] for run in runs)
    test = stats.ttest_ind(new, old, equal_var=False) if seed else stats.ttest_rel(new, old)
    ours = difference(*runs).loc["V", ["Se low", "Se high"]]
    assert np.allclose(ours, test.confidence_interval(), atol=0.25)


def test_one_seed_or_a_few_patients_cannot_tell():
    rng = np.random.default_rng(3)
    for count, seeds, words in ((22, 1, "one seed"), (4, 3, "under 5 patients")):
        patients = people(rng, count)
        runs = made_up(rng, patients), made_up(rng, patients, seeds=seeds, gain=3)
        assert verdict(*runs).startswith(f"Cannot tell with {words}")
        assert f"CANNOT TELL: {words}" in repr(difference(*runs))


def test_a_real_setting_is_level_with_itself_and_ahead_of_a_blind_one(tiny, bench):
    settings = tiny.but(model="forest", seeds=3, features=("rhythm", "raw"))
    one, other = bench.run(settings), bench.run(settings.but(seed=3))
    assert verdict(one, other).removeprefix("SIMULATED. ").startswith("No clear difference")
    blind = bench.run(settings.but(s_threshold=0.001), "blind")
    assert "“blind” is worse" in verdict(one, blind)
    alone = bench.run(settings.but(seed=2, seeds=1))
    assert np.array_equal(alone.by_record["208"].counts, one.repeats[1]["208"].counts)
    with pytest.raises(EcgkitError, match="other beats"):
        verdict(one, bench.run(settings.but(records=tiny.records[:4])))
