"""The ablations' machinery on a made-up study, and each real study on a few beats."""

import json

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2
from ecgkit.cli import main
from ecgkit.evaluation import Confusion
from ecgkit.experiments import Protocol, Result, ablations, leaks
from ecgkit.experiments.report import STORED, load_report
from ecgkit.systems import System, knob
from ecgkit.systems.studies import Ablation, Step

pytestmark = pytest.mark.slow

each_study = pytest.mark.parametrize("name", ablations.studies())


@pytest.fixture
def made_up(own_systems, monkeypatch):
    """Its accuracy is the sum of its knobs, plus the seed, plus 10 on the test set."""
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    protocols = []

    def evaluate(system, protocol, **options):
        protocols.append(own := Protocol(protocol, **options))
        right = system.base + system.honest + system.peek + system.lucky + system.random_state
        right += 10 * (not own.holdout)
        counts = Confusion([[right, 100 - right], [0, 0]], ("N", "S"))
        return Result.of("made up", protocol, counts, leak=own.is_leak)

    study = Ablation(
        title="Made up",
        variant="dbn-sodp",
        as_published={"base": 50},
        passed_over={"base": (40,)},
        improvements=(Step("improved", "Honest", {"honest": 7}),),
        reasons=(
            Step("choice", "Lucky", best_of=({"lucky": 1}, {"lucky": 3}, {"lucky": 2})),
            Step("later", "Harmless", {"peek": 5}),
        ),
        quick={},
        averaged=5,
    )

    class MadeUp(System):
        name, variants, ablations = "made-up", {"dbn-sodp": {}}, {"made-up": study}
        published = {("dbn-sodp", "intra"): 96.1}
        base: int = knob(0, "", (0, 100))
        honest: int = knob(0, "", (0, 100))
        peek: int = knob(0, "", (0, 100))
        lucky: int = knob(0, "", (0, 100))

    monkeypatch.setattr(ablations, "evaluate", evaluate)
    return protocols


def test_steps_add_up_along_each_path_and_a_leak_stays_a_leak(made_up):
    table, _ = ablations.ladder(ablations.studies()["made-up"])
    assert table["path"].tolist() == ["start", "improved", "reason", "reason", "reason"]
    assert table["test"].tolist() == [62, 69, 65, 70, 100 - 2 * 30 / 5]
    assert table["gain"].tolist()[1:] == [7, 3, 5, 18]
    assert table["leak"].tolist() == [False, False, True, True, True]
    assert table["validation"].tolist()[:2] == [50.5, 57.5]
    assert table.iloc[0][["lowest", "highest"]].tolist() == [60, 64]


def test_the_command_marks_leaks_and_keeps_simulated_figures_from_the_papers(
    made_up, tmp_path, capsys
):
    assert (
        main(
            [
                "reproduce",
                "ladders",
                "--size=full",
                "--only=made-up",
                f"--json={tmp_path / 'out.json'}",
            ]
        )
        == 0
    )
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
    assert "Our rebuild" in printed
    assert "As published" not in printed


def test_choices_for_new_patients_count_svdb_for_half_and_never_see_ds2(made_up, monkeypatch):
    def evaluate(system, protocol, **options):
        made_up.append(own := Protocol(protocol, **options))
        counts = [[90, 0], [0, 10]] if own.test_data else [[90, 0], [10, 0]]
        return Result.of("made up", protocol, Confusion(counts, ("N", "S")))

    monkeypatch.setattr(ablations, "evaluate", evaluate)
    scores = ablations.studies()["cwt-cnn"].validate({})
    always_n = (100 * 180 / 190 + 0) / 2
    assert scores == pytest.approx({"validation": 90, "validation F1": (always_n + 100) / 2})
    assert {one.name for one in made_up} == {"validation", "external"}
    assert not {record for one in made_up for record in one.records} & set(DS2)
    assert all(set(DS1) < set(one.records) for one in made_up if one.test_data)


def test_an_unknown_ladder_is_named():
    with pytest.raises(EcgkitError, match="ssae-intra"):
        ablations.stored_study("ssae")


def test_smote_before_the_split_drops_the_test_rows_but_not_their_children():
    x = np.r_[np.zeros(40), 1, 1.1, 5, 5.1][:, None]
    labels = np.r_[np.zeros(40), np.ones(4)]
    grown, grown_labels = leaks._SMOTEBeforeSplit(1.0, 42, 0).fit_resample(x, labels)
    assert len(grown) == len(grown_labels) == 78
    assert not np.isin([5, 5.1], grown).any()
    assert grown.max() > 4


def test_the_choices_see_validation_alone_and_all_seeds_share_one_test_set(made_up):
    study = ablations.studies(seed=3)["made-up"]
    assert ablations.open_choices(study)["validation"].tolist() == [53.5, 43.5]
    assert all(protocol.holdout for protocol in made_up)
    ablations.ladder(study)
    assert {protocol.split_seed for protocol in made_up} == {3}


@each_study
def test_a_study_names_only_knobs_that_exist_and_improves_without_a_leak(name):
    study = ablations.studies()[name]
    own, steps = study.ablation, (*study.ablation.improvements, *study.ablation.reasons)
    changes = [*own.sweep.values(), *ablations.other_choices(study).values(), own.quick]
    for knobs in changes + [step.knobs | more for step in steps for more in step.best_of]:
        assert knobs.items() <= study.system(knobs).knob_values().items()
    assert own.improvements[-1].name == "improved"
    assert all(not step.protocol and len(step.best_of) == 1 for step in own.improvements)


@each_study
def test_a_stored_ladder_has_the_steps_and_choices_of_its_study(name):
    study, stored = ablations.studies()[name], ablations.stored_study(name)
    steps = ablations.START, *study.ablation.improvements, *study.ablation.reasons
    assert stored.index.tolist()[: len(steps)] == [step.change for step in steps]
    assert stored.columns.name == "STORED, real data"
    choices = load_report(STORED / f"ladder-{name}.json").tables[f"{name}: {ablations.CHOICES}"]
    assert choices.index.tolist() == list(ablations.other_choices(study))


@each_study
def test_each_stored_improvement_has_a_higher_validation_f1_than_the_rebuild(name):
    stored = ablations.stored_study(name)
    improved = stored[ablations.CHOSEN_BY][stored["path"] == "improved"]
    assert improved.min() > stored[ablations.CHOSEN_BY].iloc[0]
    assert improved.iloc[-1] == improved.max()


@pytest.mark.parametrize(
    ("name", "knobs"),
    [
        ("dae", {"copies": 2}),
        ("dbn", {"copies": 1, "members": 1, "selected_features": 30}),
        ("rf-fusion", {"per_class": 200}),
        ("tqwt-svm", {"per_class": 200}),
        ("cwt-cnn", {"per_class": 600, "epochs": 3, "dropout": 0.2, "members": 1}),
        ("tf-lstm", {"per_class": 300}),
    ],
)
def test_the_improved_system_learns_from_few_beats(name, knobs, shrink):
    shrink(name, **knobs)
    study = ablations.studies("quick")[name]
    improved = {
        key: value for step in study.ablation.improvements for key, value in step.knobs.items()
    }
    result = study.score(improved, {}, 0, on_test=True).confusion
    assert result.mean_sensitivity > 1.5 * 100 / len(result.classes)
