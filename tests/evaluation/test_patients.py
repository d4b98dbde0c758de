import numpy as np
import pytest
from scipy.stats import binom

from ecgkit import EcgkitError
from ecgkit.evaluation import Confusion, confusion
from ecgkit.evaluation.patients import by_record, intervals, paired_intervals, pooled


def patients(found):
    """Records of 100 V beats each, of which the given numbers are found."""
    return {
        str(n): Confusion([[50, 0], [100 - hits, hits]], ("N", "V")) for n, hits in enumerate(found)
    }


def test_all_or_nothing_patients_give_the_binomial_interval_over_patients():
    table = intervals(patients([100] * 30 + [0] * 10))
    assert table.loc["V", "Se"] == 75
    expected = 100 * np.array(binom.interval(0.95, 40, 0.75)) / 40
    np.testing.assert_allclose(table.loc["V", ["Se low", "Se high"]], expected, atol=2.5)


def test_pairing_cancels_what_the_patients_share():
    found = np.arange(0, 90, 3)
    table = paired_intervals(patients(found), patients(found + 5))
    assert table.loc["V", ["Se low", "Se", "Se high"]].tolist() == [5, 5, 5]


def test_the_records_add_up_to_the_whole():
    rng = np.random.default_rng(0)
    true, predicted = rng.choice(list("NSV"), (2, 500))
    results = by_record(true, predicted, rng.choice(["100", "101", "102"], 500))
    whole = confusion(true, predicted)
    np.testing.assert_array_equal(pooled(results).counts, whole.counts)
    np.testing.assert_allclose(intervals(results)["F1"], whole.f1, atol=0.05)


def test_a_class_that_is_never_called_has_no_predictivity():
    assert intervals(patients([0, 0])).loc["V", ["+P", "+P low", "+P high"]].isna().all()


def test_other_records_cannot_be_paired():
    with pytest.raises(EcgkitError, match="other records"):
        paired_intervals(patients([1, 2]), patients([1, 2, 3]))
