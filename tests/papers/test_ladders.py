"""The ladders' machinery on a made-up study, and each real study on a few beats."""

import json
from dataclasses import replace
from inspect import signature

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2, load_beats, random_split
from ecgkit.cli import main
from ecgkit.evaluation import Confusion
from ecgkit.papers import ladders
from ecgkit.papers.ladders import climbing, ssae
from ecgkit.papers.ladders.recording import against_own_recording, timing, with_steadiness
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial

pytestmark = pytest.mark.slow


def improved(study):
    changes = [study.as_published, *(step.settings for step in study.improvements)]
    return {key: value for settings in changes for key, value in settings.items()}


@pytest.fixture
def made_up(monkeypatch, tmp_path):
    """Its accuracy is the sum of its settings, plus the seed, plus 10 on the test set."""
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))
    trained = []

    def score(trial, *, base=0, honest=0, peek=0, lucky=0):
        trained.append((trial, base, honest, peek, lucky))
        right = base + honest + peek + lucky + trial.seed + 10 * trial.on_test
        return Confusion([[right, 100 - right], [0, 0]], ("N", "S"))

    study = Study(
        title="Made up",
        experiment="dbn",
        run="dbn-sodp",
        score=score,
        as_published={"base": 50},
        passed_over={"base": (40,)},
        improvements=(Step("improved", "Honest", {"honest": 7}),),
        reasons=(
            Step("choice", "Lucky", best_of=({"lucky": 1}, {"lucky": 3}, {"lucky": 2})),
            Step("later", "Harmless", {"peek": 5}),
        ),
        averaged=5,
    )
    monkeypatch.setattr(ladders, "STUDIES", {"made-up": None})
    monkeypatch.setattr(ladders, "study", lambda name: study)
    return study, trained


def test_steps_add_up_along_each_path_and_a_leak_stays_a_leak(made_up):
    table, _ = climbing.ladder(made_up[0], "full", 0)
    assert table["path"].tolist() == ["start", "improved", "reason", "reason", "reason"]
    assert table["test"].tolist() == [62, 69, 65, 70, 100 - 2 * 30 / 5]
    assert table["gain"].tolist()[1:] == [7, 3, 5, 18]
    assert table["leak"].tolist() == [False, False, True, True, True]
    assert table["validation"].tolist()[:2] == [50.5, 57.5]
    assert table.iloc[0][["lowest", "highest"]].tolist() == [60, 64]


def test_the_choices_see_validation_alone_and_all_seeds_share_one_test_set(made_up):
    study, trained = made_up
    assert climbing.open_choices(study, "full", 3)["validation"].tolist() == [53.5, 43.5]
    assert not any(trial.on_test for trial, *_ in trained)
    climbing.ladder(study, "full", 3)
    assert {trial.draw for trial, *_ in trained} == {3}
    assert len(trained) == len(set(trained))


def test_the_command_marks_leaks_and_keeps_simulated_figures_from_the_papers(
    made_up, tmp_path, capsys
):
    assert main(["reproduce", "ladders", "--size=full", f"--json={tmp_path / 'out.json'}"]) == 0
    runs = json.loads((tmp_path / "out.json").read_text())["runs"]
    assert {run["name"]: run["leak"] for run in runs} == {
        "dbn-sodp-as-published": False,
        "dbn-sodp-improved": False,
        "dbn-sodp-choice": True,
        "dbn-sodp-later": True,
    }
    assert runs[1]["accuracy_by_seed"] == [67, 68, 69, 70, 71]
    printed = capsys.readouterr().out
    assert "SIMULATED" in printed
    assert "96.1" not in printed


@pytest.mark.parametrize("name", ladders.STUDIES)
def test_a_study_names_only_settings_that_exist_and_improves_without_a_leak(name):
    study = ladders.study(name)
    steps = (*study.improvements, *study.reasons)
    used = [study.as_published, *study.sweep.values(), *(step.settings for step in steps)]
    used += [own for step in steps for own in step.best_of]
    assert {key for settings in used for key in settings} <= set(signature(study.score).parameters)
    assert study.improvements[-1].name == "improved"
    assert not any(step.leaks for step in study.improvements)
    assert not any("test" in key for key in improved(study))


@pytest.mark.parametrize("name", ladders.STUDIES)
def test_a_stored_ladder_has_the_steps_of_its_study(name):
    study, stored = ladders.study(name), ladders.load_ladder(name)
    steps = [step.change for step in (climbing.START, *study.improvements, *study.reasons)]
    assert stored.index.tolist()[: len(steps)] == steps
    assert stored.columns.name == "STORED, real data"


def test_an_unknown_ladder_is_named():
    with pytest.raises(EcgkitError, match="ssae-intra"):
        ladders.load_ladder("ssae")


def test_validation_never_reaches_the_test_set():
    train, test = random_split(load_beats("119"))
    inner, held = Trial("full", 0, 4, on_test=False).sides(train, test)
    assert sorted([*inner.samples, *held.samples]) == sorted(train.samples)
    folds = Trial("full", 0, 4, on_test=False).patients()
    assert all(sorted(known + held) == sorted(DS1) for known, held in folds)
    assert sorted(name for _, held in folds for name in held) == sorted(DS1)
    assert Trial("full", 0, 4, on_test=True).patients() == [(DS1, DS2)]


def test_a_recording_is_its_own_yardstick_whatever_its_gain_rate_or_labels():
    beats = load_beats(["119", "100"], filter="baseline")
    other = replace(beats, x=beats.x.copy(), rr=beats.rr.copy(), labels=beats.labels[::-1])
    other.x[beats.records == "100"] *= -3
    other.rr[beats.records == "100"] *= 1.5
    for one in (beats, other):
        assert np.abs(np.median(against_own_recording(one).x[one.records == "100"])) < 1e-3
    described = [
        np.hstack([against_own_recording(one, True).x, timing(with_steadiness(one), True)])
        for one in (beats, other)
    ]
    np.testing.assert_allclose(*described, atol=1e-3)


def test_the_same_early_beat_counts_for_less_in_an_uneven_rhythm():
    beats = load_beats("100")[:201]
    surprise = []
    for spread in (0.01, 0.2):
        gaps = np.exp(np.random.default_rng(0).normal(0, spread, 202))
        gaps[100] = 0.7
        rr = np.column_stack([gaps[:-1], gaps[1:], np.ones((201, 2))])
        surprise.append(with_steadiness(replace(beats, rr=rr)).rr[100, 4])
    assert surprise[0] < 2 * surprise[1] < 0


def test_smote_before_the_split_drops_the_test_rows_but_not_their_children():
    x = np.r_[np.zeros(40), 1, 1.1, 5, 5.1][:, None]
    labels = np.r_[np.zeros(40), np.ones(4)]
    grown, grown_labels = ssae._SMOTEBeforeSplit(1.0, 42, 0).fit_resample(x, labels)
    assert len(grown) == len(grown_labels) == 78
    assert not np.isin([5, 5.1], grown).any()
    assert grown.max() > 4


@pytest.mark.parametrize("name", [name for name in ladders.STUDIES if not name.startswith("ssae")])
def test_the_improved_system_learns_from_few_beats(name, monkeypatch):
    from ecgkit.papers import dae
    from ecgkit.papers.review import cwt_cnn, rf_fusion, tf_lstm, tqwt_svm

    monkeypatch.setitem(dae.COPIES, "quick", 2)
    monkeypatch.setitem(cwt_cnn.EFFORT, "quick", (600, 3))
    monkeypatch.setitem(tf_lstm.PER_CLASS, "quick", 300)
    for system in (rf_fusion.SYSTEM, tqwt_svm.SYSTEM):
        monkeypatch.setitem(system.per_class, "quick", 200)
    study = ladders.study(name)
    settings = improved(study) | ({"copies": 1} if name == "dbn" else {})
    result = study.score(Trial("quick", 0, 0, on_test=True), **settings)
    assert result.mean_sensitivity > 1.5 * 100 / len(result.classes)
