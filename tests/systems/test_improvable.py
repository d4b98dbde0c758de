"""The knobs that improve on the papers, on a few beats."""

import numpy as np
import pytest
from sklearn.base import clone

from ecgkit import EcgkitError, classify
from ecgkit.analysis import save_model
from ecgkit.beats import draw_noise, index_beats, reference_beats
from ecgkit.beats.retiming import rearrange
from ecgkit.data import load_record
from ecgkit.experiments import ablations, evaluate
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.protocols import Protocol
from ecgkit.features.own_recording import against_nearby_beats
from ecgkit.systems import get_system
from ecgkit.systems.improvable import SEED_GAP
from tests.systems.few_beats import SMALL, TRAINED, probe_scores, small

pytestmark = pytest.mark.slow

each_improved = pytest.mark.parametrize(
    "name", ["ssae-inter", "ssae-intra", "cwt-cnn", "dbn", "dae"]
)


def improved(name):
    study = ablations.studies("quick")[name]
    system = study.system({k: v for s in study.ablation.improvements for k, v in s.knobs.items()})
    few = SMALL | {"per_class": 200, "members": min(system.members, 2), "schedule": "brief"}
    return system.set_params(**{k: v for k, v in few.items() if k in system.knobs()})


def beats():
    return index_beats(TRAINED).of_classes("NSV"), index_beats("200")[:200]


@each_improved
def test_an_improved_system_learns_nothing_from_other_test_beats(name, folders):
    first, second = probe_scores(improved(name), folders)
    np.testing.assert_allclose(first, second, atol=1e-5)


@pytest.mark.parametrize("name", ["ssae-inter", "dbn"])
def test_an_improved_system_labels_alike_from_its_file(name, tmp_path):
    system, record = improved(name).fit(beats()[0]), load_record("200")
    save_model(system, tmp_path / "model.npz")
    given = {"fs": record.fs, "peaks": reference_beats(record)[0]}
    held, read = (
        classify(record.signal, **given, model=m) for m in (system, tmp_path / "model.npz")
    )
    assert held.beats.equals(read.beats)


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("name", ["ssae", "dbn", "dae", "cwt-cnn"])
def test_a_system_takes_back_the_two_leads_that_it_cut(name, relative):
    train, probe = beats()
    system = small(name, second_lead=True, relative=relative).fit(train)
    np.testing.assert_allclose(system.predict_proba(system.cut(probe)), system.predict_proba(probe))


def test_the_second_lead_is_the_records_other_one():
    system = get_system("ssae", second_lead=True, filter="none")
    cut, record = system.cut(index_beats("200")[5:6]), load_record("200")
    before, after = system.window
    window = slice(cut.samples[0] - before, cut.samples[0] + after)
    leads = [load_record("200", lead=lead).signal[window] for lead in record.leads]
    np.testing.assert_allclose(cut.x[0], np.concatenate(leads), atol=1e-6)
    with pytest.raises(EcgkitError, match="not cut as this system"):
        system.cut(clone(system).set_params(second_lead=False).cut(index_beats("200")[:5]))


def test_both_leads_have_the_beats_that_are_scored():
    """Record 868 has a beat whose symbol the papers' classes leave out."""
    corpus = read_corpus(list_data(Protocol(train_data="svdb", records=["868"])))
    (source,) = corpus.beats.sources
    for lead in source.leads():
        np.testing.assert_array_equal(lead.peaks, corpus.beats.samples)


def test_members_give_the_mean_of_their_own_trainings():
    train, probe = beats()
    alone = [small("ssae").set_params(random_state=seed).fit(train) for seed in (0, SEED_GAP)]
    both = small("ssae", members=2).fit(train)
    mean = np.mean([one.predict_proba(probe) for one in alone], axis=0)
    np.testing.assert_allclose(both.predict_proba(probe), mean, atol=1e-6)
    assert both.stored_numbers() == 2 * alone[0].stored_numbers()
    with pytest.raises(EcgkitError, match="members to 1"):
        evaluate(both, records=TRAINED, leak_share=0.5)


def test_a_factor_multiplies_the_odds_of_its_class_alone():
    train, probe = beats()
    system = small("ssae").fit(train)
    plain, raised = system.predict_proba(probe), system.set_params(v_factor=4).predict_proba(probe)
    np.testing.assert_allclose(raised / raised[:, :1], plain / plain[:, :1] * [1, 1, 4])


def test_one_vs_one_scores_survive_a_correction_of_the_priors():
    """As shares of the votes, a sure V beat had only twice the score of N."""
    train = index_beats(TRAINED).of_classes("NSV")
    system = small("ssae", strategy="oao", per_class=300, epochs=30, weight_decay=1e-4).fit(train)
    v_beats = train.of_classes("V")
    voted = system.classifier_.predict(system.describe(system.cut(v_beats)))
    assert system.predict(v_beats).tolist() == voted.tolist()
    corrected = system.set_params(correct_priors=True).predict(v_beats)
    assert system.factors_[0] > 3 * system.factors_[2]
    assert np.mean(corrected == "V") > np.mean(voted == "V") - 0.1


@pytest.mark.parametrize("seed", range(20))
def test_a_made_up_rhythm_keeps_v_beats_apart_from_the_others(seed):
    labels = np.array(list("N" * 80 + "S" * (seed % 3) * 5 + "V" * (seed % 2) * 9))
    rows, kinds, rr = rearrange(labels, 0.8, 250, np.random.default_rng(seed))
    assert len(rows) == len(kinds) == len(rr) == 250
    np.testing.assert_array_equal(kinds == "V", labels[rows] == "V")
    assert set(labels[rows][kinds == "N"]) == {"N"}


def test_a_slow_change_of_shape_is_no_difference_from_the_beats_nearby():
    shape = np.sin(np.linspace(0, np.pi, 50))
    x = np.where(np.arange(2000)[:, None] < 1000, shape, 2 * shape)
    x[300] = -shape
    differs = against_nearby_beats(x).max(axis=1) > 0
    assert np.flatnonzero(differs[:900]).tolist() == [300]
    assert not differs[1100:].any()


def test_both_leads_of_the_noise_are_from_the_same_moments():
    first, second = (draw_noise("em", 1, 100, lead=lead)[0] for lead in (0, 1))
    signals = [load_record("em", "nstdb", lead).signal for lead in load_record("em", "nstdb").leads]
    windows = [np.lib.stride_tricks.sliding_window_view(signal, 100) for signal in signals]
    starts = np.flatnonzero(windows[0][:, 0] == first[0])
    (start,) = starts[(windows[0][starts] == first).all(axis=1)]
    np.testing.assert_array_equal(windows[1][start], second)
