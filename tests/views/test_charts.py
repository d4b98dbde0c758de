import io

import numpy as np
import pytest
from PIL import Image

from ecgkit.beats import load_beats
from ecgkit.evaluation import confusion
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Scene, Shapes, bars, outline, rule
from ecgkit.views.charts.stage import Stage
from ecgkit.views.scores import Scored, confusion_panel


def staged(*panels):
    stage = Stage()
    stage.show(Scene(panels))
    return stage


def figure_of(stage):
    return stage.panels[0].figure


def test_rules_and_bands_reach_the_limits_but_do_not_set_them():
    panel = Panel(
        [Lines([0, 10], [2, 4]), rule(x=5), Shapes(*outline(1, 2, -np.inf, np.inf))],
        y=Axis(limits=(0, 8)),
    )
    (_, upright, shaded), x, y = panel.fitted()
    assert (x.limits, y.limits) == ((0, 10), (0, 8))
    assert upright.y.tolist() == [0, 8]
    assert shaded.y.tolist() == [[0, 0, 8, 8]]


def test_a_bar_without_a_value_is_empty_and_says_so():
    shapes, texts = bars([0, 1], [np.nan, 1234])
    assert shapes.y.max(axis=1).tolist() == [0, 1234]
    assert texts.texts == ["n/a", "1,234"]


def test_a_new_scene_sends_only_the_mark_that_changed(monkeypatch):
    def panel(height):
        return Panel([Lines([0, 1], [0, 1]), Lines([0, 1], [0, height])], y=Axis(limits=(0, 9)))

    stage, sent = staged(panel(1)), []
    monkeypatch.setattr("ipywidgets.Widget._send", lambda widget, *_, **__: sent.append(widget))
    stage.show(Scene([panel(5)]))
    assert sent == [figure_of(stage).marks[1]]
    assert sent[0].y.tolist() == [0, 5]


@pytest.mark.parametrize("y", [(0, 2), (2, 0)])
def test_a_picture_lies_the_same_way_up_live_and_still(y):
    stage = staged(Panel([Picture(np.array([[0.0], [1.0]]), (0, 1), y, "gray", (0, 1))]))
    live = np.array(Image.open(io.BytesIO(figure_of(stage).marks[0].image.value)))
    still = stage.still()
    ax = still.axes[0]
    pixels = np.array(Image.open(io.BytesIO(still._repr_png_())))
    column, height = ax.transData.transform((0.5, 1.5))
    assert live[0, 0, 0] == pixels[len(pixels) - round(height), round(column), 0]
    assert live[0, 0, 0] == (255 if y == (0, 2) else 0)


def test_titles_and_legends_stay_text():
    stage = staged(Panel([Lines([0, 1], [0, 1], label="<i>")], "<script>$x^$"))
    heading = stage.panels[0].heading.value
    assert "&lt;script&gt;" in heading
    assert "&lt;i&gt;" in heading
    assert stage.still()._repr_png_()


@pytest.fixture(scope="module")
def beats():
    return load_beats(["106", "119"], window="qrs")


def matrix(beats, missed):
    called = beats.labels.copy()
    called[missed] = "N"
    scored = Scored(beats.records, beats.samples, beats.labels, called)
    return confusion_panel(confusion(beats.labels, called), beats=scored)


def shown(tray):
    strip = tray.viewer.strip
    return strip.title.split()[1].rstrip(","), strip.peaks[strip.selected]


def test_a_cell_leads_to_each_of_its_beats_in_turn(beats):
    missed = np.flatnonzero(beats.labels == "V")[[0, -1]]
    tray = staged(matrix(beats, missed)).tray
    tray.menu.value = "V called N"
    for row in [*missed, missed[0]]:
        assert shown(tray) == (beats.records[row], beats.samples[row])
        tray.forward.click()


def test_the_beat_in_view_stays_while_its_group_changes(beats):
    first, second, third = np.flatnonzero(beats.labels == "V")[:3]
    stage = staged(matrix(beats, [second]))
    stage.tray.menu.value = "V called N"
    stage.show(Scene([matrix(beats, [first, second])]))
    assert "Beat 2 of 2" in stage.tray.note.value
    stage.show(Scene([matrix(beats, [third])]))
    assert "not among them" in stage.tray.note.value
    assert shown(stage.tray)[1] == beats.samples[second]
    stage.tray.forward.click()
    assert shown(stage.tray)[1] == beats.samples[third]


def test_an_empty_cell_says_so(beats):
    tray = staged(matrix(beats, [])).tray
    tray.menu.value = "V called N"
    assert "no such beat" in tray.note.value
    assert tray.forward.disabled
