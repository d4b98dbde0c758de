from pathlib import Path

import pytest

from tools import browser, tour
from tools.knob_cells import knob_cells

pytestmark = pytest.mark.slow

LESSONS = sorted(Path(__file__).parents[2].glob("notebooks/[0-9]*.ipynb"))
DESCENT = """
import numpy as np
from ecgkit.lessons.neural_networks import descent_explorer

x = np.random.default_rng(0).normal(size=(40, 2))
explorer = descent_explorer(x, x[:, 1] > x[:, 0])
explorer
"""
# Each is a fault that the kernel cannot see, and what the tour says of it.
FAULTS = {
    "a picture that keeps its first frame": (
        "from ecgkit.views.charts import live\n"
        "live._show_picture = lambda mark, png: setattr(mark.image, 'value', png)",
        "“What the neuron says” (kept its pixels|differs from a new drawing)",
    ),
    "one frozen line among marks that move": (
        "explorer.stage.panels[1].figure.marks[1].send_state = lambda key=None: None",
        "“The loss .*” differs from a new drawing",
    ),
    "a sentence that never arrives": (
        "send = explorer.status.send_state\n"
        "explorer.status.send_state = lambda key=None: key == 'value' or send(key)",
        "the page shows .*, and the kernel holds",
    ),
}


@pytest.mark.every_widget
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_the_page_follows_every_control(open_lesson, lesson):
    page = open_lesson(lesson.stem)
    browser.run_all(page)
    moves = tour.tour(page)
    print(*moves, sep="\n")
    has_knobs = lesson.name.partition("_")[0] in knob_cells()
    assert any(move.endswith(": Curve of") for move in moves) >= has_knobs
    assert any(move.endswith(": Mark") for move in moves), "It must have reached the quiz."


@pytest.mark.every_widget
@pytest.mark.parametrize("fault", FAULTS)
def test_the_tour_finds_a_planted_fault(run_cells, monkeypatch, tmp_path, fault):
    monkeypatch.setattr(tour, "PATIENCE_SECONDS", 5)
    monkeypatch.chdir(tmp_path)
    planted, said = FAULTS[fault]
    with pytest.raises(tour.Disagreement, match=said):
        tour.tour(run_cells(DESCENT, planted))


def test_the_decision_picture_follows_every_slider(run_cells):
    names = ["Start w₁", "Start w₂", "Learning rate", "Steps"]
    assert tour.tour(run_cells(DESCENT)) == [f"cell 0: {name}" for name in names]
