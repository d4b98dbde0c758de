import numpy as np
import pytest

from ecgkit.beats import load_beats
from ecgkit.lessons.evaluation import protocol_explorer

pytestmark = pytest.mark.slow

LABELS = np.array(list("NNSV"))
VOTES = np.array([[1, 0, 0], [0.7, 0.3, 0], [0.6, 0.4, 0], [0.6, 0, 0.4]])


def test_every_control_changes_the_picture(move_every_control):
    explorer = protocol_explorer({"one": (LABELS, VOTES), "other": (LABELS[1:], VOTES[1:])})
    move_every_control(explorer, s_weight=2, v_weight=2)
    assert explorer.result.counts.tolist() == np.eye(3).tolist()


def test_weight_trades_predictivity_for_sensitivity():
    votes = VOTES.copy()
    explorer = protocol_explorer({"one": (LABELS, votes)})
    votes[:] = 0  # A later cell must not reach the widget.
    for weight, scores in {0: (0, np.nan), 2: (100, 100), 4: (100, 50)}.items():
        explorer.controls["s_weight"].value = weight
        np.testing.assert_array_equal(explorer.result.table().loc["S", ["Se", "+P"]], scores)


def test_a_cell_of_the_weighted_matrix_leads_to_its_beats():
    beats = load_beats("119", window="qrs")
    beats = beats[np.isin(beats.labels, list("NSV"))]
    votes = np.where((beats.labels == "V")[:, None], [0.6, 0, 0.4], [1, 0, 0])
    explorer = protocol_explorer({"one": (beats, votes)})
    tray = explorer.stage.tray
    tray.menu.value = "V called N"
    assert f"of {np.sum(beats.labels == 'V')}." in tray.note.value
    explorer.controls["v_weight"].value = 2
    assert "Now 0 beats" in tray.note.value
