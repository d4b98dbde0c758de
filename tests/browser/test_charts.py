import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

CLICKABLE = """
import numpy as np
from ecgkit.beats import load_beats
from ecgkit.evaluation import confusion
from ecgkit.views import Explorer, slider
from ecgkit.views.charts import Found, Panel, Points, Scene
from ecgkit.views.scores import Scored, confusion_panel

beats = load_beats("119", window="qrs")
rows = np.flatnonzero(beats.labels == "V")

def draw(missed):
    called = beats.labels.copy()
    called[rows[:missed]] = "N"
    scored = Scored(beats.records, beats.samples, beats.labels, called)
    three = Found("Three beats", beats.records[rows[:3]], beats.samples[rows[:3]])
    matrix = confusion_panel(confusion(beats.labels, called), beats=scored)
    return Scene([matrix, Panel([Points([0, 1, 2], [0, 1, 0], three)])])

explorer = Explorer({"missed": slider("Missed", 7, 0, 9)}, lambda missed: missed, draw)
explorer
"""
TICKS = """
from ecgkit.views import Explorer, menu
from ecgkit.views.charts import Axis, Panel, Scene

def draw(top):
    return Scene([Panel([], y=Axis("", (0, top), [0, top / 2, top]))])

Explorer({"top": menu("Top", [20, 1, 5, 9])}, lambda top: top, draw)
"""
TRAINING = """
import numpy as np
from ecgkit.models import RBM
from ecgkit.views import Explorer, menu, watch_training
from ecgkit.views.charts import Panel, Scene

def fit(epochs):
    return RBM(8, epochs=epochs).fit(np.random.default_rng(0).random((2000, 20))).epochs

controls = {"epochs": menu("Epochs", [1, 1_000_000])}
Explorer(controls, fit, lambda done: Scene([Panel([], f"After {done}")]), button="Train")
"""


def test_a_click_on_a_cell_or_a_point_shows_its_beat(run_cells):
    page = run_cells(CLICKABLE)
    widget = page.locator(".ecg-explorer")
    widget.locator("svg").get_by_text("7", exact=True).click(force=True)  # The cell lies over it.
    expect(widget).to_contain_text("Beat 1 of 7")
    expect(widget.get_by_label("Show beats")).to_have_value("V called N")
    expect(widget.locator(".ecg-viewer")).to_contain_text("Record 119")

    widget.locator(".noUi-handle").press("End")
    expect(widget).to_contain_text("Beat 1 of 9")
    widget.get_by_role("button", name="Previous", exact=False).first.press("Enter")
    expect(widget).to_contain_text("Beat 9 of 9")

    widget.locator(".ecg-panel").last.locator(".dot.element").nth(1).click()
    expect(widget).to_contain_text("Beat 2 of 3")
    expect(widget.get_by_label("Show beats")).to_have_value("Three beats")


def watch_loss_move(area):
    title = area.get_by_text("Loss:")
    curve = area.locator(".ecg-panel").first.locator("path.line")
    expect(title).to_be_visible()
    expect(curve).not_to_have_attribute("d", curve.get_attribute("d") or "")
    expect(area.get_by_text("First layer")).to_be_visible()


def test_training_is_drawn_and_stopped_in_a_widget_and_in_a_cell(run_cells):
    page = run_cells(TRAINING)
    widget = page.locator(".ecg-explorer")
    widget.get_by_label("Epochs").select_option("1000000")
    widget.get_by_role("button", name="Train").click()
    watch_loss_move(widget)
    widget.get_by_role("button", name="Stop").click()
    expect(widget).to_contain_text("Stopped")
    expect(widget.get_by_text("After 1", exact=True)).to_be_visible()

    page.locator(".cm-content").last.fill("with watch_training(): fit(1_000_000)")
    page.keyboard.press("Control+Enter")
    output = page.locator(".jp-OutputArea").last
    expect(output).to_contain_text("Pretraining: epoch")
    watch_loss_move(output)
    output.get_by_role("button", name="Stop").click()
    expect(output).to_contain_text("Training was stopped")


def test_new_ticks_get_their_own_labels(run_cells):
    page = run_cells(TICKS)
    labels = page.locator(".ecg-panel .axis").last.locator(".tick text")
    for top, wanted in ((1, ["0", "0.5", "1"]), (5, ["0", "2.5", "5"]), (9, ["0", "4.5", "9"])):
        page.get_by_label("Top", exact=True).select_option(str(top))
        page.wait_for_timeout(500)  # The wrong label came a moment after the right one.
        expect(labels).to_have_text(wanted)
