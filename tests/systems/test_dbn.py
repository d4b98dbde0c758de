from dataclasses import replace

import numpy as np
import pytest

from ecgkit.beats import remove_baseline
from ecgkit.data import load_record
from ecgkit.systems import dbn, get_system

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def drawn():
    return dbn.draw_beats()


def places(beats):
    return set(zip(beats.records, beats.samples, strict=True))


def test_no_beat_is_drawn_twice_and_the_seed_matters(drawn):
    train, test = drawn
    assert len(places(train) | places(test)) == len(train) + len(test)
    assert places(dbn.draw_beats(1)[0]) != places(train)
    assert len(set(train.records[train.symbols == "N"])) > 30


@pytest.mark.real_data
def test_the_draw_has_the_totals_of_table_1(drawn):
    assert drawn[0].counts() == {"N": 1172, "S": 467, "V": 639, "F": 350, "Q": 717}
    assert drawn[1].counts() == {"N": 871, "S": 366, "V": 539, "F": 350, "Q": 516}
    wave = drawn[0][drawn[0].symbols == "!"][0]
    record, at = load_record("207"), wave.samples[0]
    assert record.symbols[record.samples == at].tolist() == ["!"]
    cut = remove_baseline(record.signal, record.fs)[at - 250 : at + 251]
    np.testing.assert_allclose(wave.x[0], (cut - cut.min()) / np.ptp(cut), atol=1e-5)


def test_jitter_moves_a_ramp_within_its_limits(drawn):
    ramps = replace(drawn[0][:200], x=np.tile(np.arange(501.0), (200, 1)))
    moved = dbn.jitter(ramps, np.random.default_rng(0))
    shift, stretch, lift = dbn.JITTER
    assert 0.9 * shift < np.abs(moved[:, 250] - 250).max() <= shift + lift
    assert 0.9 * stretch < np.abs(moved[:, 251] - moved[:, 250] - 1).max() <= stretch


def test_the_variants_lack_what_they_say_and_the_labels_are_the_chains(drawn):
    small = {"protocol": "intra", "selected_features": 10, "epochs": 2, "copies": 0}
    waveform, unpretrained = (
        get_system("dbn", name, **small).fit(drawn[0][::5])
        for name in ("dbn-waveform", "no-pretraining")
    )
    assert waveform.features_["scale"].n_features_in_ == 501
    assert unpretrained.classifier_.stages_["N"].rbms_ == []
    chains = waveform.classifier_.predict(waveform.describe(drawn[1]))
    assert waveform.predict(drawn[1]).tolist() == chains.tolist()
