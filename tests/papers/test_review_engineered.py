from dataclasses import replace

import numpy as np
import pytest

from ecgkit.beats import load_beats, patient_split
from ecgkit.evaluation import confusion
from ecgkit.papers.review import engineered, ica_mlp, rf_fusion, svm_ensemble, tqwt_svm

pytestmark = pytest.mark.slow

SYSTEMS = [module.SYSTEM for module in (rf_fusion, tqwt_svm, svm_ensemble, ica_mlp)]
RECORDS = ("208", "209", "233")
each_system = pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.name)


@pytest.fixture
def beats(monkeypatch):
    few = load_beats(RECORDS, window=(0, 1))
    monkeypatch.setattr(engineered, "list_beats", lambda *_: few)
    monkeypatch.setattr(engineered, "warm_cache", lambda: None)
    return few


def small(system):
    return replace(system, per_class={"quick": 150})


@each_system
def test_each_system_learns_its_own_task(system, beats):
    outcome = small(system).run("intra", "quick", 0)
    result = confusion(outcome.true, outcome.predicted, outcome.classes)
    assert result.sensitivity[["N", "V"]].min() > 75
    assert outcome.numbers > 1000


@pytest.mark.parametrize("system", SYSTEMS[:3], ids=lambda system: system.name)
def test_inter_scores_all_of_ds2_and_never_learns_its_labels(system, beats, monkeypatch):
    outcome = small(system).run("inter", "quick", 0)
    assert outcome.true.tolist() == patient_split(beats)[1].labels.tolist()
    swapped = (beats.records == "233") & np.isin(beats.labels, outcome.classes)
    wrong = replace(beats, labels=np.where(swapped, "S", beats.labels))
    monkeypatch.setattr(engineered, "list_beats", lambda *_: wrong)
    assert (small(system).run("inter", "quick", 0).predicted == outcome.predicted).all()


def test_cutting_any_beats_in_any_order_agrees_with_load_beats(beats):
    rows = np.random.default_rng(0).permutation(len(beats))[:200]
    wanted = load_beats(RECORDS, window=(90, 90), filter="baseline", scaling="zscore")[rows]
    assert np.allclose(svm_ensemble.SYSTEM.cut(beats[rows]).x, wanted.x, atol=1e-5)


def test_each_member_of_the_ensemble_gets_exactly_one_kind_of_feature(beats):
    features = svm_ensemble.pipeline()[0].fit(svm_ensemble.SYSTEM.rows(beats[:20]))
    widths = {name: part.stop - part.start for name, part in features.output_indices_.items()}
    assert list(widths.items())[:4] == list(svm_ensemble.WIDTHS.items())


def test_the_haar_filter_is_the_mean_of_2_less_the_mean_of_256():
    x = np.random.default_rng(0).normal(size=1024)
    pairs, blocks = (x.reshape(-1, n).mean(axis=1).repeat(n) for n in (2, 256))
    assert np.allclose(rf_fusion.haar_filter(x, 360), pairs - blocks)


@pytest.mark.parametrize(
    ("clean", "hertz", "gain"),
    [
        (tqwt_svm.smooth_high_pass, 0.5, 1 / (1 + 2**6)),
        (tqwt_svm.smooth_high_pass, 1, 1 / 2),
        (tqwt_svm.smooth_high_pass, 5, 1),
        (ica_mlp.subtract_moving_average, 0.2, 1 - np.sinc(0.2 * 361 / 360)),
        (ica_mlp.subtract_moving_average, 10, 1 - np.sinc(10 * 361 / 360)),
    ],
)
def test_the_linear_filters_have_their_textbook_gain_and_no_delay(clean, hertz, gain):
    tone = np.sin(2 * np.pi * hertz * np.arange(7200) / 360)
    assert np.allclose(clean(tone + 3, 360)[2400:4800], gain * tone[2400:4800], atol=2e-3)
