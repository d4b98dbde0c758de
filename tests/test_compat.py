"""The functions of earlier releases give what today's systems give."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from ecgkit.beats import DS1, DS2, index_beats, load_beats, subsample
from ecgkit.systems import get_system

pytestmark = pytest.mark.slow


@pytest.fixture(params=["experiments", "papers"])
def old(request):
    return lambda name: import_module(f"ecgkit.{request.param}.{name}")


def test_ssae(old):
    ssae = old("ssae")
    (quick, test), (full, same) = (ssae.load_split("inter", size) for size in ("quick", "full"))
    assert set(quick.records) == set(full.records) == set(DS1)
    assert set(test.records) == set(DS2)
    np.testing.assert_array_equal(test.x, same.x)
    train, test = subsample(quick, 100), test[::50]
    result = ssae.encode(train, test, (100, 50)).score(ssae.classifier("oaa", "inter", smote=1))
    assert result.accuracy == pytest.approx(
        100 * get_system("ssae").fit(train).score(test, test.labels)
    )


def test_dbn(old):
    dbn = old("dbn")
    train, parts = dbn.load_split("inter")
    assert set(train.records) <= set(DS1)
    assert [part.records[0] for part in parts] == list(DS2)
    model, test = dbn.fit("dbn-sodp", train[::9], epochs=1), train[1::9]
    assert list(model.named_steps) == ["sodp", "scale", "select", "chain"]
    system = get_system("dbn", protocol="intra", epochs=1).fit(train[::9])
    assert dbn.score(model, [test]).accuracy == pytest.approx(100 * system.score(test, test.labels))


def test_dae(old):
    dae = old("dae")
    train, test = dae.load_split()
    inputs, targets, labels = dae.augment(train[:10], 3)
    assert inputs.shape == targets.shape == (len(labels), 252) == (30, 252)
    chain = dae.fit_model("model-2", train[::20], "quick")
    other = dae.fit_model("no-ae", train[::20], "quick", denoiser=chain.denoiser)
    assert (len(chain.classifier), len(other.classifier)) == (3, 2)
    assert chain.score(test).counts.sum() == len(test)


@pytest.mark.parametrize("name", ["rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"])
def test_the_engineered_systems(old, name):
    system = old(f"review.{name.replace('-', '_')}").SYSTEM
    train, test = (subsample(load_beats(one), 40) for one in (["208", "209"], "233"))
    new = get_system(name).fit(subsample(index_beats(["208", "209"]), 40))
    said = system.predict(system.fit(train), test)
    assert said.tolist() == new.predict(subsample(index_beats("233"), 40)).tolist()
    assert replace(system, scaling="minmax").cut(test).x.max() == 1


def test_the_networks_of_the_review(old):
    assert old("review.cwt_cnn").CUT == {"window": (90, 110), "filter": "baseline"}
    assert old("review.mowpt_resnet").CUT == {"window": (216, 144)}
    assert old("review.recurrence_cnn").both_stages("scratch", 7, 3)[-1].first.per_class == 7
    assert old("review.wavelet_blstm").pipeline("full")["lstm"].hidden == (32, 32)
