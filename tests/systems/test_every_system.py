"""What holds for every system, on a few beats."""

import json

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GroupKFold, cross_val_predict

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis import save_model
from ecgkit.beats import index_beats, load_beats, reference_beats
from ecgkit.cli import main
from ecgkit.data import load_record
from ecgkit.systems import get_system, system_names
from tests.systems.few_beats import TRAINED, probe_scores, small

pytestmark = pytest.mark.slow

each_system = pytest.mark.parametrize("name", system_names())


@each_system
def test_other_test_beats_and_labels_change_nothing_that_was_learned(name, folders):
    first, second = probe_scores(small(name), folders)
    assert len(first) > 40
    np.testing.assert_allclose(first, second, atol=1e-5)


@pytest.mark.parametrize(
    ("name", "leak"),
    [
        ("ssae", {"leak_pretraining": True}),
        ("ssae", {"leak_smote": True}),
        ("dae", {"leak_pretraining": True}),
        ("rf-fusion", {"leak_share": 0.5}),
    ],
)
def test_the_same_comparison_notices_each_deliberate_leak(name, leak, folders):
    first, second = probe_scores(small(name), folders, **leak)
    assert np.abs(first - second).max() > 1e-3


@each_system
def test_it_labels_a_recording_alike_as_an_object_and_from_its_file(name, tmp_path):
    system, record = small(name).fit(index_beats(TRAINED).of_classes("NSVF")), load_record("200")
    given = {"fs": record.fs, "peaks": reference_beats(record)[0]}
    save_model(system, tmp_path / "model.npz")
    held, read = (
        classify(record.signal, **given, model=m) for m in (system, tmp_path / "model.npz")
    )
    assert held.beats["label"].equals(read.beats["label"])
    assert held.warnings == read.warnings
    if name != "unseen-patients":  # It reads a second lead where it has one.
        assert held.beats["label"].tolist() == system.predict(index_beats("200")).tolist()


@each_system
def test_it_takes_the_shared_knobs(name):
    train, probe = index_beats(TRAINED).of_classes("NSV"), index_beats("200")[:100]
    usual = small(name)
    changed = {"before_ms": 200, "after_ms": 400, "filter": "bandpass", "scaling": "peak"}
    timed = {"timing": not usual.timing, "steadiness": True}
    scores = [
        one.fit(train).predict_proba(probe)
        for one in (usual, small(name, **changed), small(name, **timed))
    ]
    for one in scores:
        np.testing.assert_allclose(one.sum(axis=1), 1, atol=1e-4)
    assert not any(np.allclose(scores[0], other) for other in scores[1:])


@each_system
def test_its_settings_are_ones_that_its_knobs_take(name):
    system = get_system(name)
    assert clone(system).get_params() == system.get_params()
    for variant in (None, *system.variants):
        for protocol in system.protocols:
            for size in ("quick", "full"):
                own = get_system(name, variant, protocol=protocol, size=size)
                assert own.set_params(**own.knob_values()) is own
    assert set(system.caveats) <= {protocol for _, protocol in system.published}


def test_the_command_lists_every_system_with_its_knobs(capsys):
    assert main(["systems", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert list(listed) == system_names()
    shared = {"before_ms", "after_ms", "filter", "scaling", "per_class", "timing"}
    assert all(shared < set(knobs) and len(knobs) >= len(shared) + 2 for knobs in listed.values())
    assert listed["ssae"]["sparsity"]["default"] == get_system("ssae").sparsity
    assert main(["systems"]) == 0
    assert "sparsity = 0.2 (0.005 to 0.9)" in capsys.readouterr().out


def test_scikit_learn_can_cross_validate_a_system():
    beats = index_beats(TRAINED).of_classes("NV")
    said = cross_val_predict(
        small("rf-fusion"), beats, beats.labels, groups=beats.records, cv=GroupKFold(2)
    )
    assert np.mean(said == beats.labels) > 0.6


def test_a_trained_system_can_be_proofread():
    system, record = (
        small("rf-fusion").fit(index_beats(TRAINED).of_classes("NSVF")),
        load_record("200"),
    )
    reading = proofread(record.signal[:36_000], fs=record.fs, model=system)
    reading.answer(sample := reading.next_beat(), "F")
    assert reading.beats.set_index("sample").loc[sample, "label"] == "F"


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: get_system("sae"), "Unknown system 'sae'.*ssae"),
        (lambda: get_system("ssae", "oaaa"), "variant of ssae.*oaa-smote"),
        (lambda: get_system("ssae", sparsty=0.1), "knob of ssae 'sparsty'.*sparsity"),
        (lambda: get_system("ssae", sparsity=2), "from 0.005 to 0.9"),
        (lambda: get_system("ssae", depth=1.5), "a whole number"),
        (lambda: get_system("ssae", strategy="ovo"), "mlp, oaa, oao"),
        (lambda: get_system("unseen-patients", relative=True), "Unknown knob"),
        (lambda: get_system("tf-lstm", protocol="inter"), "intra"),
        (lambda: get_system("dbn").fit(np.zeros((5, 501))), "index_beats"),
        (lambda: get_system("dbn").fit(np.zeros((2, 501)), ["N", "V"]), "index_beats"),
        (lambda: get_system("dbn").fit(load_beats("119")), "index_beats"),
        (lambda: get_system("unseen-patients").fit(load_beats("119")), "index_beats"),
        (lambda: get_system("dbn").fit(index_beats("119").unlabelled()), "label for every beat"),
        (lambda: get_system("dbn").fit(index_beats("119"), ["N", "V"]), "label for every beat"),
        (lambda: classify(np.zeros(3600), fs=360, model=get_system("dbn")), "not trained"),
    ],
)
def test_a_mistake_gets_its_cause_and_cure(mistake, words):
    with pytest.raises(EcgkitError, match=words):
        mistake()


def test_an_untrained_system_says_so():
    with pytest.raises(NotFittedError):
        get_system("dbn").predict(index_beats("119"))
