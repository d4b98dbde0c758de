import base64
import io
import re
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.dummy import DummyClassifier
from sklearn.metrics import precision_score, recall_score

from ecgkit import EcgkitError
from ecgkit.beats import DS1
from ecgkit.course.first_curves import FIRST_CURVES
from ecgkit.data import is_simulated
from ecgkit.experiments.trials import PATIENTS, ds1_sides, run_trial
from ecgkit.systems import System, get_system, knob
from ecgkit.systems.linear import Linear
from ecgkit.views import knob_explorer
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Shapes
from ecgkit.views.knobs.curve import coarse_to_fine
from ecgkit.views.knobs.drawing import panel_text, read_panel
from tools.knob_cells import knob_cells

pytestmark = pytest.mark.slow


class Always(System):
    label: str = knob("N", "The label of every beat.", ("N", "S", "V", "=X"))
    size: int = knob(1, "It changes nothing.", (1, 2, 3))
    per_class: int = 10

    def classifier(self):
        return DummyClassifier(strategy="constant", constant=self.label)


def dots(explorer):
    """For each class, the places of the markers in the panel of sensitivities."""
    marks = explorer.stage.scene.panels[0].marks
    return {one.label: list(one.x) for one in marks if getattr(one, "marker", None)}


def test_both_kinds_of_patients_are_from_ds1_and_no_test_beat_trains():
    def beats(index):
        return set(zip(index.records, index.samples, strict=True))

    same, new = map(ds1_sides, PATIENTS)
    assert beats(same.test) == beats(new.test)
    assert not beats(same.train) & beats(same.test)
    assert set(same.train.records) == set(DS1) > set(same.test.records)
    assert not set(new.train.records) & set(new.test.records)


def test_the_scores_are_scikit_learns_with_the_sample_weighted():
    sides, system = ds1_sides("new"), get_system("linear")
    trial, true = run_trial(system, sides), sides.test.labels
    called = system.fit(sides.train).predict(sides.test)
    weights = sides.weights[np.searchsorted(list("NSV"), true)]
    assert sides.weights[0] > (1.2 if is_simulated() else 2)  # Simulated records are shorter.
    assert trial.scores["Se"] == pytest.approx(100 * recall_score(true, called, average=None))
    right = precision_score(true, called, average=None, sample_weight=weights)
    assert trial.scores["+P"] == pytest.approx(100 * right)


@given(st.integers(1, 15), st.data())
def test_a_curve_fills_from_coarse_to_fine(count, data):
    first = data.draw(st.integers(0, count - 1))
    order = list(coarse_to_fine(count, first))
    assert (order[0], sorted(order)) == (first, list(range(count)))
    gaps = [min(abs(place - one) for one in order[:n]) for n, place in enumerate(order) if n]
    assert gaps == sorted(gaps, reverse=True)


def test_only_computed_points_are_drawn():
    explorer = knob_explorer(Always(), "size", seeds=2)
    assert "Sensitivity: N 100.0%, S 0.0%, V 0.0%<" in explorer.status.value
    explorer.controls["size"].value = 3
    assert dots(explorer) == {label: [0, 2] for label in "NSV"}
    marks = explorer.stage.scene.panels[0].marks
    joined = [one for one in marks if isinstance(one, Shapes) or one.width > 1]
    assert not any(np.size(one.y) for one in joined), "No line or band may cross the gap."
    assert "2 of 6 trainings" in explorer.note.value
    assert dots(explorer.fill())["S"] == [0, 1, 2]
    assert "trainings" not in explorer.note.value


def test_another_knob_starts_a_new_curve_and_keeps_the_last_in_grey():
    explorer = knob_explorer(Always(), "size", "label", seeds=1).fill()
    for label in "SV":  # A drag passes through S, whose single point is not worth keeping.
        explorer.controls["label"].value = label
    assert dots(explorer)["N"] == [0]
    grey = [one for one in explorer.stage.scene.panels[0].marks if one.colour == "#AAAAAA"]
    assert [list(one.y) for one in grey] == [[100] * 3, [0] * 3, [0] * 3]
    assert "Grey: label N." in explorer.note.value
    assert (explorer.system.label, explorer.system.size) == ("V", 1)
    explorer.controls["curve of"].value = "label"
    assert "Grey" not in explorer.note.value


def test_a_failed_point_is_a_message_and_a_gap():
    explorer = knob_explorer(Always(), "label", seeds=1).fill()
    assert "1 failed" in explorer.note.value
    explorer.controls["label"].value = "=X"
    assert "⚠ This setting failed: ValueError" in explorer.status.value
    assert dots(explorer)["N"] == [0, 1, 2]
    assert all(button.disabled for button in explorer.classes.buttons.values())
    with pytest.raises(ValueError, match="constant"):
        knob_explorer(Always(label="=X"), "size")


def test_a_class_opens_its_row_and_its_commonest_mistake():
    explorer = knob_explorer(Always(label="S"), "label", seeds=1)
    test, classes = ds1_sides("new").test, explorer.classes
    classes.buttons["V"].click()
    count = f"{test.counts()['V']:,}"
    assert f"Of {count} test beats of class V: 0 called N, {count} called S" in classes.row.value
    strip = classes.tray.viewer.strip
    assert (classes.tray.menu.value, strip.labels[strip.selected]) == ("V called S", "V")
    explorer.controls["label"].value = "V"
    assert f"0 called S, {count} called V" in classes.row.value


def test_the_files_hold_the_curve_and_every_setting():
    explorer = knob_explorer(Always(random_state=5), "size", seeds=2, patients="same").fill()
    explorer.save_button.click()
    links = re.findall(r'download="Always-size.(.+?)".+?base64,(.+?)"', explorer.links.value)
    files = {kind: base64.b64decode(content) for kind, content in links}
    table = pd.read_csv(io.BytesIO(files["csv"]))
    assert len(table) == 3 * 2 * 3
    first = table.loc[0, ["size", "seed", "class", "Se", "patients", "label", "per_class"]]
    assert first.tolist() == [1, 5, "N", 100, "same", "N", 10]
    assert (files["pdf"][:4], files["png"][1:4]) == (b"%PDF", b"PNG")


def test_a_new_widget_finds_the_points_on_disk():
    first = knob_explorer("linear", "step", steps={"step": [20]}, seeds=2).fill()
    with patch.object(Linear, "fit", side_effect=AssertionError("It trained again.")):
        again = knob_explorer("linear", "step", steps={"step": [20]}, seeds=2)
    pd.testing.assert_frame_equal(again.table(), first.table())
    assert first.table().groupby(["step", "class"])["Se"].nunique().max() == 2


def test_a_picture_of_your_own_is_never_taken_from_the_cache():
    for title in ("first", "second"):
        explorer = knob_explorer("linear", "step", picture=lambda *_, t=title: Panel([], t))
        assert explorer.stage.scene.panels[0].title == title


def test_a_panel_survives_the_cache():
    marks = [Picture(np.eye(2), (0, 1), (0, 1)), Lines([0, np.inf], np.array([np.nan, 0.5]))]
    panel = read_panel(panel_text(Panel(marks, "<b>", Axis("x", ticks={0.5: "half"}))))
    assert (panel.title, panel.x.ticks, panel.marks[0].image.trace()) == ("<b>", {0.5: "half"}, 2)
    np.testing.assert_array_equal(
        [panel.marks[1].x, panel.marks[1].y], [[0, np.inf], [np.nan, 0.5]]
    )


@pytest.mark.parametrize(
    ("knobs", "options", "said"),
    [
        ((), {}, "Name the knobs.*low_hz"),
        (("sparsity",), {}, "knob of linear"),
        (("step",), {"steps": {"step": [0]}}, "step is 0"),
        (("step",), {"steps": {"sodp": [True]}}, "knob in steps"),
        (("step",), {"patients": "DS2"}, "same"),
        (("step",), {"picture": lambda *_: None}, "Return one `Panel`"),
    ],
)
def test_a_mistake_gets_its_cure(knobs, options, said):
    with pytest.raises(EcgkitError, match=said):
        knob_explorer("linear", *knobs, **options)


def test_every_method_lesson_has_a_first_curve():
    numbers = ["02", "03", "05", "06", "07", "08", "09", "10", "11", "14", "15", "16"]
    assert list(knob_cells()) == list(FIRST_CURVES) == numbers


@pytest.mark.parametrize("lesson", FIRST_CURVES)
def test_the_curve_that_is_computed_ahead_is_the_lessons(lesson, monkeypatch):
    monkeypatch.setenv("ECGKIT_SIZE", "quick")
    with patch("ecgkit.views.knob_explorer") as called:
        exec("\n".join(knob_cells()[lesson]), {})
    (system, first, *_), options = called.call_args
    ahead = FIRST_CURVES[lesson]
    assert (system.name, first) == (ahead.name, ahead.knob)
    assert system.get_params() == ahead.system().get_params()
    assert options.get("picture") is ahead.options()["picture"]
    assert options.get("patients", "new") == ahead.patients
    assert tuple(options.get("steps", {}).get(first, ())) == ahead.steps
