import numpy as np
import pytest

from ecgkit.evaluation import confusion
from ecgkit.pipelines.registry import FEATURES
from ecgkit.workbench import Settings, Workbench, choices

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["mowpt", "scalogram", "recurrence"])
@pytest.mark.parametrize("length", [1, 72, 720])
def test_the_workbench_offers_the_images_for_any_window(name, length):
    assert name in choices()["features"]
    beats = np.random.default_rng(0).normal(size=(3, length))
    table = FEATURES[name].seeded(0).fit_transform(beats)
    assert table.shape in {(3, 120), (3, 121)}
    assert np.isfinite(table).all()


def test_the_workbench_runs_the_sequences_through_an_lstm():
    settings = Settings(
        records=("119",), protocol="intra", features=("wavelet-sequence",), model="lstm"
    )
    result = Workbench().run(settings)
    assert confusion(result.labels, result.predicted).sensitivity[["N", "V"]].min() > 80
