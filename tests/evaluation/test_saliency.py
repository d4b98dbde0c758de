from types import SimpleNamespace

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.evaluation.saliency import occlusion

# V's probability is sample 5 plus the last column.
MODEL = SimpleNamespace(
    classes_=np.array(["N", "V"]),
    predict_proba=lambda x: np.c_[1 - x[:, 5] - x[:, -1], x[:, 5] + x[:, -1]],
)


def test_only_the_stretch_that_the_model_reads_matters():
    rows = np.tile([9, 0, 9, 0, 0.0, 0.7, 0, 0.3, 9, 0, 0.2], (2, 1))
    lost = occlusion(MODEL, rows, ["V", "N"], width=4, extras=1)
    assert np.allclose(lost, np.outer([0.6, -0.6], [0, 0, 0, 0, 1, 1, 1, 1, 0, 0]))


def test_a_flat_stretch_is_zero_whatever_its_ends():
    rows = [[9, 0, 9, 0, 0.5, 0.7, 0, 0.3, 9, 0, 0.2]]
    lost = occlusion(MODEL, rows, ["V"], width=4, extras=1, flat=True)
    assert np.allclose(lost, [0, 0, 0, 0, 0.7, 0.7, 0.7, 0.7, 0, 0])


@pytest.mark.parametrize(("label", "width"), [("S", 4), ("V", 2), ("V", 11)])
def test_an_unknown_label_or_an_impossible_width_is_refused(label, width):
    with pytest.raises(EcgkitError):
        occlusion(MODEL, np.zeros((1, 10)), [label], width=width)


def test_with_a_baseline_only_what_differs_from_it_matters():
    class Bump:
        classes_ = np.array(["N", "V"])

        def predict_proba(self, rows):
            return np.column_stack([1 - rows[:, 15], rows[:, 15]])

    usual = np.zeros(30)
    usual[15] = 0.25
    beat = np.where(usual, 0.75, 0)[None]
    lost = occlusion(Bump(), beat, ["V"], width=10, baseline=usual)
    assert np.allclose(lost, np.repeat([0, 0.5, 0], 10))
