import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn import metrics

from ecgkit import EcgkitError
from ecgkit.beats import CLASSES
from ecgkit.evaluation import Confusion, compare, confusion, labelled

LABEL = st.sampled_from(CLASSES)


@settings(max_examples=40)
@given(st.lists(st.tuples(LABEL, LABEL), min_size=1, max_size=40))
def test_every_score_agrees_with_scikit_learn(pairs):
    true, said = map(list, zip(*pairs, strict=True))
    result, labels = confusion(true, said, CLASSES), list(CLASSES)
    precision, recall, f1, support = metrics.precision_recall_fscore_support(
        true, said, labels=labels, zero_division=np.nan
    )
    tn, fp, _, tp = metrics.multilabel_confusion_matrix(true, said, labels=labels).reshape(-1, 4).T
    np.testing.assert_array_equal(
        result.counts, metrics.confusion_matrix(true, said, labels=labels)
    )
    np.testing.assert_array_equal(result.support, support)
    np.testing.assert_allclose(result.sensitivity, 100 * recall)
    np.testing.assert_allclose(result.positive_predictivity, 100 * precision)
    np.testing.assert_allclose(result.f1, 100 * f1)
    with np.errstate(invalid="ignore"):
        np.testing.assert_allclose(result.specificity, 100 * tn / (tn + fp))
    assert result.accuracy == pytest.approx(100 * metrics.accuracy_score(true, said))
    assert result.mean_sensitivity == pytest.approx(100 * np.nanmean(recall))
    assert result.one_against_rest_accuracy == pytest.approx(100 * np.mean(tp + tn) / len(true))
    always_n = confusion(true, ["N"] * len(true), CLASSES)
    np.testing.assert_array_equal(result.baseline().counts, always_n.counts)


def test_altan_2016_table_2_gives_the_papers_scores():
    counts = [
        [492, 2, 7, 6, 2],
        [0, 291, 4, 3, 8],
        [2, 0, 481, 1, 6],
        [3, 4, 3, 184, 10],
        [3, 3, 5, 6, 474],
    ]
    result = Confusion(counts, CLASSES)
    ours = result.accuracy, result.mean_sensitivity, result.positive_predictivity.mean()
    assert ours == pytest.approx((96.10, 95.33, 95.68), abs=0.01)


def test_nurmaini_2020_table_6_gives_the_scores_of_table_7():
    counts = np.diag([5, 215, 1, 46, 154])
    counts[0, 1], counts[1, 0] = 5, 2
    assert Confusion(counts, "ARPVN").accuracy == pytest.approx(100 * 421 / 428)
    # The paper's scores follow only if its columns are the true classes.
    result = Confusion(counts.T, "ARPVN")
    means = result.table()[["Se", "specificity", "+P", "F1"]].mean().tolist()
    assert means == pytest.approx([93.83, 99.57, 89.81, 91.44], abs=0.01)
    assert result.one_against_rest_accuracy == pytest.approx(99.34, abs=0.01)


def test_no_beats_give_undefined_scores():
    result = confusion([], [], CLASSES)
    assert np.isnan([result.accuracy, result.mean_sensitivity]).all()
    assert result.table().drop(columns="beats").isna().all(axis=None)


def test_aami_classes_come_first():
    assert confusion(["AF", "V", "F"], ["N", "V", "S"]).classes == ("N", "S", "V", "F", "AF")


def test_a_comparison_starts_with_always_n():
    table = compare({"ours": confusion(list("NNNV"), list("NNVV"))})
    assert table.index.tolist() == ["always N", "ours"]
    np.testing.assert_array_equal(table.loc["always N"], [75, 50, 100, 75, 0, np.nan])
    np.testing.assert_array_equal(table.loc["ours"], [75, 83.3, 66.7, 100, 100, 50])


def test_a_comparison_without_class_n_has_no_baseline():
    assert compare({"ours": confusion(["A"], ["B"])}).index.tolist() == ["ours"]


@pytest.mark.parametrize(
    ("mistake", "cure"),
    [
        (lambda: confusion(["N"], ["N", "V"]), "one of each"),
        (lambda: confusion([["N"]], [["N"]]), "one of each"),
        (lambda: confusion(["N"], ["Q"], ["N", "V"]), "Add them"),
        (lambda: Confusion([[1, 2]], "NV"), "one row and column"),
        (lambda: Confusion([[-1]], "N"), "zero or more"),
        (lambda: Confusion([[1]], "V").baseline(), "class named N"),
        (lambda: compare({}), "at least one"),
    ],
)
def test_a_mistake_names_its_cure(mistake, cure):
    with pytest.raises(EcgkitError, match=cure):
        mistake()


@pytest.mark.parametrize("columns", [["Se", "+P"], [("ours", "Se"), ("ours", "+P")]])
def test_a_simulated_table_says_so_however_its_columns_are_headed(monkeypatch, columns):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    assert "SIMULATED" in labelled(pd.DataFrame({name: [1] for name in columns})).to_string()
