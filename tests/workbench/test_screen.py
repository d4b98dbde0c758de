import base64
import html
import re
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from xml.etree import ElementTree

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

import ecgkit
from ecgkit.beats import load_beats
from ecgkit.data.source import locate
from ecgkit.evaluation import Confusion
from ecgkit.experiments import validation_curve
from ecgkit.systems import get_system
from ecgkit.workbench import RunTable, register_features, register_model
from ecgkit.workbench.screen import WorkbenchScreen
from ecgkit.workbench.screen.controls import THRESHOLDS
from ecgkit.workbench.screen.looks import VIEWS
from ecgkit.workbench.screen.stages import STAGES
from ecgkit.workbench.settings import SETTING_NAMES
from ecgkit.workbench.stored import to_json
from ecgkit.workbench.wording import MODELS

pytestmark = pytest.mark.slow


@pytest.fixture
def screen(tiny):
    return WorkbenchScreen(tiny)


def choose(screen, **values):
    for name, value in values.items():
        screen.controls[name].value = value


def exported(screen):
    screen.export_button.click()
    links = re.findall(r'download="(.+?)".+?base64,(.+?)"', screen.links.value)
    return {name: base64.b64decode(content) for name, content in links}


def upload(screen, content, name="run.json"):
    about = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    screen.upload.value = (about | {"content": memoryview(content)},)


def test_thresholds_and_views_do_not_retrain_even_with_a_change_waiting(screen):
    choose(screen, model="svm")
    for change in ({"v_threshold": 10.0}, {"view": "beats"}, {"view": "compare"}):
        choose(screen, **change)
        assert (screen.run.computed, screen.run.settings.model) == ((), "linear")
        assert "Press Train" in screen.status.value
    screen.button.click()
    assert screen.run.computed == ("model",)


def test_paging_shows_the_beats_of_the_cell(screen):
    choose(screen, view="beats", true="N", predicted="N")
    screen.next_button.click()
    run = screen.run
    rows = run.cell("N", "N")
    assert len(rows) == run.confusion.counts[0, 0]
    beat = load_beats(run.records[rows[5]], filter="baseline")[run.places[rows[5]]]
    assert beat.labels[0] == "N"
    assert np.array_equal(screen.stage.panels[1].figure.marks[1].y[0], beat.x[0])
    choose(screen, page=99_999)
    assert screen.controls["page"].value == -(-len(rows) // 5)
    choose(screen, true="Q")
    assert "only N, S and V" in screen.status.value


def test_an_empty_cell_says_so(tiny):
    register_model("always N", DummyClassifier(strategy="constant", constant="N"))
    screen = WorkbenchScreen(tiny.but(model="always N"))
    choose(screen, view="beats", predicted="V")
    assert re.search(r"[> ]0 beats of class S were called V", screen.status.value)


def test_pins_are_kept_apart_and_compared(screen):
    screen.pin_button.click()
    choose(screen, v_threshold=10.0)
    screen.pin_button.click()
    choose(screen, view="compare")
    assert "Changed: nothing" in screen.status.value
    choose(screen, against="run")
    assert "Changed: v_threshold 1 → 10." in screen.status.value
    gain = screen.run.confusion.sensitivity - screen.pins["run"].confusion.sensitivity
    assert screen.result.draw().axes[0].lines[-1].get_ydata()[0] == round(gain["V"], 1) != 0
    choose(screen, protocol="inter")
    screen.button.click()
    assert "on the same data. Looks at DS2: 1" in screen.status.value


def test_loading_restores_the_controls_and_the_matrix(screen, tiny):
    odd = tiny.but(window=(50, 70), features=("raw", "rhythm"), seed=7, v_threshold=1.7)
    odd = odd.but(model="svm", protocol="intra", per_class=33, records=tiny.records[:5])
    source = WorkbenchScreen(odd)
    upload(screen, exported(source)["run.json"])
    assert "gave the same matrix" in screen.status.value
    assert screen.run.settings == odd
    assert screen.controls["v_threshold"].value == 1.7
    boxes = screen.controls["features"].boxes
    assert [name for name in boxes if boxes[name].value] == ["raw", "rhythm"]
    assert screen.picture.value == source.picture.value


def test_loading_says_when_the_matrix_or_the_data_differs(screen):
    run = screen.run
    other = {"101": Confusion(np.eye(3, dtype=int), "NSV")}
    upload(screen, to_json(replace(run, by_record=other, versions={"jax": "0.1"})).encode())
    assert re.search("another matrix.*jax was 0.1", screen.status.value)
    data = "physionet" if run.data == "simulated" else "simulated"
    upload(screen, to_json(replace(run, data=data)).encode())
    assert f"made on {data} data" in screen.status.value


def test_a_mistake_is_a_message_and_loses_nothing(screen):
    run = screen.run
    upload(screen, b"{", "<b>.json")
    assert "&lt;b&gt;.json is damaged" in screen.status.value
    upload(screen, to_json(replace(run, settings=run.settings.but(model="theirs"))).encode())
    assert "register_model first" in screen.status.value
    assert screen.controls["model"].value == "linear"
    choose(screen, features=())
    screen.button.click()
    assert "No features are chosen" in screen.status.value
    assert screen.run is run


def test_a_registration_joins_an_open_screen(screen):
    register_model("mine", DummyClassifier())
    register_features("height", lambda beats: beats.x.max(axis=1))
    assert screen.controls["model"].value == "linear"
    screen.controls["features"].boxes["height"].value = True
    choose(screen, model="mine")
    screen.button.click()
    assert screen.run.computed == ("height", "model")


def test_a_name_stays_text(screen):
    name = r"<b>$\oops{$ --> & co"
    choose(screen, name=name)
    screen.pin_button.click()
    assert "&lt;b&gt;" in screen.status.value
    for view in VIEWS:
        choose(screen, view=view)
        assert screen.error is None
        assert not screen.links.value, "links to an earlier picture must go"
        assert name in screen.result.draw().get_suptitle()
        files = exported(screen)
        assert files["figure.png"].startswith(b"\x89PNG")
        assert ElementTree.fromstring(files["figure.svg"]).tag.endswith("svg")


def test_a_cell_leads_to_its_beats_in_their_strip(screen):
    tray, run = screen.mistakes.tray, screen.run
    cells = screen.stage.panels[0].figure.marks[-1]
    cells._handle_custom_msgs(
        None, {"event": "element_click", "data": {"rowNum": 2, "columnNum": 2}}
    )
    assert (screen.controls["view"].value, tray.menu.value) == ("patients", "V called V")
    row = np.flatnonzero((run.labels == "V") & (run.predicted == "V"))[0]
    beat, strip = load_beats(run.records[row])[run.places[row]], tray.viewer.strip
    assert (strip.peaks[strip.selected], strip.labels[strip.selected]) == (beat.samples[0], "V")


def offered(control):
    return [value for _, value in control.options]


def test_only_models_that_suit_the_features_are_offered(screen):
    model, note = screen.controls["model"], screen.stages.note
    assert not {"cnn", "lstm", "svm-ensemble"} & set(offered(model))
    assert re.search("Not offered: cnn.*waveform", note.value)
    screen.controls["features"].boxes["raw"].value = True
    assert {"cnn", "lstm", "svm-ensemble"} <= set(offered(model))
    assert (model.value, note.value) == ("linear", "")
    choose(screen, model="cnn", features=("rhythm",))
    assert "⚠ cnn slides a filter" in note.value


def test_one_stage_is_open_at_a_time_and_shows_its_choice(screen):
    for name in ("Data", "Model"):
        screen.stages.buttons[name].value = True
        assert [one for one, button in screen.stages.buttons.items() if button.value] == [name]
    choose(screen, model="svm", decomposition="oao")
    assert screen.stages.buttons["Model"].description == "Model\nsvm, oao"
    assert {name for names in STAGES.values() for name in names} | {
        *THRESHOLDS,
        "system",
        "knobs",
    } == {*SETTING_NAMES}


def test_no_hidden_control_stays_set(screen):
    choose(screen, features=("context",), model="sequence", retimed=3)
    choose(screen, model="linear")
    assert screen.controls["retimed"].value == 0
    screen.button.click()
    assert (screen.error, screen.run.settings.features) == (None, ("context",))


def test_a_system_takes_the_place_of_the_menus_and_offers_its_knobs(screen, tiny):
    own, before = screen.controls, screen.run
    choose(screen, system="rf-fusion")
    assert own["model"].layout.display == own["window"].layout.display == "none"
    own["knobs"].menus["trees"].value = 10
    screen.button.click()
    assert (screen.error, screen.run.settings) == (None, tiny.but(system="rf-fusion", trees=10))
    with_system = screen.run.summary()
    screen.restore(before)
    assert (own["system"].value, own["model"].layout.display) == ("", None)
    screen.restore(with_system)
    assert own["knobs"].menus["trees"].value == 10
    assert "gave the same matrix" in screen.status.value
    for view in VIEWS:
        choose(screen, view=view)
        assert screen.error is None


def test_a_comparison_cannot_tell_until_it_has_run_several_seeds(screen):
    choose(screen, features=("sodp",))
    screen.button.click()
    choose(screen, view="compare")
    assert "Cannot tell with one seed" in screen.status.value
    screen.seeds_button.click()
    assert re.search(
        r"6 patients and 3 seeds. Changed: features rhythm\+sodp → sodp", screen.status.value
    )
    assert screen.runs.table()["seeds"].tolist().count(3) == 2


def test_the_table_of_runs_outlives_the_screen(screen, tiny):
    choose(screen, model="svm")
    screen.button.click()
    later = WorkbenchScreen(tiny)
    choose(later, view="runs")
    panel, keys = later.runs_panel, {row[1]: row[0] for row in later.runs_panel.table.rows}
    assert set(keys) == {"run", "run 2"}
    panel.table.chosen, panel.name.value = [keys["run 2"]], "<i>svm"
    for text in ("Rename", "Pin or unpin", "Delete"):
        panel.buttons[text].click()
    assert "“&lt;i&gt;svm” is pinned" in later.status.value
    panel.table.chosen = [keys["run"], keys["run 2"]]
    assert exported(later)["table.md"].count(b"| N |") == 2
    panel.buttons["Compare"].click()
    assert "3 seeds. Changed: model linear → svm." in later.status.value
    panel.table.chosen = [keys["run"]]
    panel.buttons["Delete"].click()
    assert keys["run"] not in RunTable().table().index


def test_the_worst_patient_leads_to_their_mistakes(screen):
    choose(screen, view="patients")
    run, table, tray = screen.run, screen.mistakes.table, screen.mistakes.tray
    wrong = run.predictions().query("true != label")
    worst = wrong["record"].value_counts()
    assert table.rows[0][1:4:2] == [worst.index[0], worst.iloc[0]]
    table.chosen = [table.rows[0][0]]
    strip, own = tray.viewer.strip, wrong[wrong["record"] == worst.index[0]]
    assert strip.peaks[strip.lit].tolist() == own["sample"].tolist()
    assert strip.texts[strip.selected] == f"called {own['label'].iloc[0]}"


def test_measuring_and_saving_leave_a_waiting_change_waiting(screen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model-1.npz").write_text("mine")
    choose(screen, model="svm", view="robustness")
    screen.measure_button.click()
    noise = screen.stage.scene.panels[0].marks[2]
    assert noise.y.iloc[0] == screen.run.table().loc["V", "F1"]
    screen.save_button.click()
    assert "--model model-2.npz" in screen.status.value
    assert (tmp_path / "model-1.npz").read_text() == "mine"
    assert (screen.run.settings.model, screen.controls["model"].value) == ("linear", "svm")


def test_a_folder_is_chosen_by_menu_and_its_bad_records_are_listed(
    tiny, write_records, monkeypatch
):
    folder = write_records()
    (folder / "b&d.hea").write_text("?")
    monkeypatch.chdir(folder.parent)
    screen = WorkbenchScreen(tiny)
    screen.controls["test_data"].menu.label = "folder mine"
    screen.button.click()
    assert screen.run.settings.test_data == str(folder)
    assert "b&amp;d: It has no labels" in screen.skipped.value
    assert "Looks at this test data: 1." in screen.status.value


def test_the_run_before_survives_a_failure_and_both_are_named_in_the_table(screen):
    choose(screen, model="svm")
    screen.button.click()
    choose(screen, lead="nope")
    screen.button.click()
    choose(screen, view="compare")
    assert "Changed: model linear → svm." in screen.status.value
    assert re.search(b"model linear.*model svm", exported(screen)["table.md"], re.DOTALL)


def test_a_pin_takes_the_typed_name_and_a_deleted_run_stays_deleted(screen, tiny):
    screen.button.click()
    choose(screen, name="best")
    screen.pin_button.click()
    (key,) = screen.runs.table().index
    later = WorkbenchScreen(tiny.but(seed=1))
    choose(later, view="compare", against="★ best")
    assert "Changed: seed 0 → 1." in later.status.value
    screen.runs.pin(key, False)
    screen.runs.delete(key)
    choose(screen, view="runs")
    assert screen.runs.table().empty
    choose(later, view="scores")
    choose(later, view="compare")
    assert "no other run" in later.status.value


def test_new_code_waits_for_train_which_drops_the_old_curves(tiny):
    register_features("mine", lambda beats: beats.rr)
    screen = WorkbenchScreen(tiny.but(features="mine"))
    screen.measure_button.click()
    register_features("mine", lambda beats: beats.x[:, 100])
    scores = screen.run.scores
    choose(screen, view="robustness")
    assert screen.run.scores is scores
    screen.button.click()
    assert "Press Measure" in screen.status.value


def test_every_view_fades_and_a_refused_file_can_be_loaded_again(tiny):
    screen = WorkbenchScreen(tiny)
    screen.controls["view"].value, screen.controls["seed"].value = "patients", 5
    assert "ecg-outdated" in screen._results._dom_classes
    stored, screen._run = to_json(screen.run).encode(), object()
    upload(screen, stored)
    assert "Training is running" in screen.status.value
    screen._run = None
    upload(screen, stored)
    assert "same matrix" in screen.status.value


def names(screen):
    table = screen.runs.table()
    return {screen.runs[key].settings.model: name for key, name in table["name"].items()}


def train(screen, **values):
    choose(screen, **values)
    screen.button.click()
    assert screen.error is None


def test_a_name_typed_before_train_is_the_new_runs(screen):
    choose(screen, name="my linear")
    assert names(WorkbenchScreen(screen.run.settings)) == {"linear": "my linear"}
    choose(screen, model="forest", name="my forest", view="beats")
    assert screen.run.name == "my linear"
    screen.button.click()
    train(screen, model="svm")
    assert names(screen) == {"linear": "my linear", "forest": "my forest", "svm": "run"}
    choose(screen, name="my svm", model="forest")
    choose(screen, model="svm")
    assert screen.controls["name"].value == screen.run.name == names(screen)["svm"] == "my svm"


@pytest.mark.parametrize("models", [["linear"], ["linear", "forest"], ["svm"]])
def test_every_exported_file_is_of_the_ticked_runs(screen, models):
    for model in ("forest", "svm"):
        train(screen, model=model, name=f"my {model}")
    choose(screen, view="runs")
    keys = {screen.runs[key].settings.model: key for key in screen.runs.table().index}
    screen.runs_panel.table.chosen = [keys[model] for model in models]
    files = {name: text.decode(errors="replace") for name, text in exported(screen).items()}
    ticked = [names(screen)[model] for model in models]
    assert [line.split(",")[0] for line in files["table.csv"].splitlines()[1::3]] == ticked
    for model in keys:
        assert (MODELS[model] in files["methods.txt"]) == (model in models)
        assert any(f"model='{model}'" in text for text in files.values()) == (model in models)
    assert ("predictions.csv" in files) == (models == ["svm"])


def test_a_new_run_is_compared_with_the_one_before_and_never_with_a_deleted_one(screen):
    first = screen.run
    train(screen, model="forest")
    screen.compare(first)
    train(screen, model="svm", seeds=1)
    train(screen, model="mlp")
    choose(screen, view="compare")
    assert "Changed: model svm → mlp." in screen.status.value
    screen.pin_button.click()
    train(screen, model="linear")
    train(screen, model="forest")
    assert "Changed: model mlp → forest." in screen.status.value
    screen.runs.pin(key := screen.runs.key_of(screen.pins["run"]), False)
    screen.runs.delete(key)
    choose(screen, view="scores")
    choose(screen, view="compare")
    assert "Changed: model linear → forest." in screen.status.value


def test_a_deleted_first_run_stays_deleted_in_a_new_kernel(screen, tiny):
    choose(screen, view="runs")
    screen.runs.delete(screen.runs.key_of(screen.run))
    again = WorkbenchScreen(tiny)
    choose(again, view="runs")
    train(again, model="forest")
    assert list(names(again)) == ["forest"]


def test_deleting_says_which_runs_were_kept(screen):
    train(screen, model="forest", name="best")
    screen.pin_button.click()
    train(screen, model="svm")
    choose(screen, view="runs")
    screen.runs_panel.table.chosen = list(screen.runs.table().index)
    screen.runs_panel.buttons["Delete"].click()
    assert names(screen) == {"forest": "best"}
    assert re.search("Moved 2 run.*“best” is pinned", screen.status.value)


def test_a_model_with_own_code_is_offered_for_python(tiny, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    register_features("height", lambda beats: beats.x.max(axis=1))
    screen = WorkbenchScreen(tiny.but(features="height"))
    screen.save_button.click()
    call = html.unescape(re.search(r"ecgkit\.classify\(.*\)", screen.status.value)[0])
    record = locate("mitdb", ["119"]) / "119.hea"
    assert len(eval(call, {"ecgkit": ecgkit, "FILE": record}).beats) > 100


@pytest.mark.parametrize("side", ["train_data", "test_data"])
def test_another_folder_needs_a_path(screen, side):
    run = screen.run
    screen.controls[side].menu.value = "another folder…"
    screen.button.click()
    assert "has no path" in screen.status.value
    assert screen.run is run


def test_each_stage_shows_its_own_knobs(screen):
    choose(screen, system="ssae")
    boxes = screen.controls["knobs"].boxes
    shown = {stage: [menu.description for menu in box.children] for stage, box in boxes.items()}
    for stage, knob in (("beats", "filter"), ("features", "sparsity"), ("model", "smote_ratio")):
        assert knob in shown[stage]
    assert sorted(chain(*shown.values())) == sorted(get_system("ssae").knobs())
    screen.controls["knobs"].menus["sparsity"].value = 0.02
    assert screen.stages.buttons["Features"].description == "Features\nsparsity 0.02"


def test_the_curve_of_a_knob_is_that_of_validation_curve_and_spares_ds2(tiny):
    screen = WorkbenchScreen(tiny.but(system="linear", protocol="inter"))
    choose(screen, view="curve", curve_of="step")
    screen.measure_button.click()
    curve = validation_curve("linear", "step", [1, 2, 5, 10, 20], records=tiny.records)
    drawn = {one.label: one.y for one in screen.stage.scene.panels[0].legend()}
    for label, rows in curve.groupby("class"):
        assert drawn[label] == pytest.approx(rows["Se"].to_numpy())
    assert screen.bench.ds2_looks == 1
