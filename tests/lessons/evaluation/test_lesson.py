import numpy as np

from ecgkit.lessons.evaluation import protocol_explorer

LABELS = np.array(list("NNSV"))
VOTES = np.array([[1, 0, 0], [0.7, 0.3, 0], [0.6, 0.4, 0], [0.6, 0, 0.4]])


def test_every_control_changes_the_picture(move_every_control):
    explorer = protocol_explorer({"one": (LABELS, VOTES), "other": (LABELS[1:], VOTES[1:])})
    move_every_control(explorer)
    assert explorer.result.counts.tolist() == np.eye(3).tolist()


def test_weight_trades_predictivity_for_sensitivity():
    votes = VOTES.copy()
    explorer = protocol_explorer({"one": (LABELS, votes)})
    votes[:] = 0  # A later cell must not reach the widget.
    for weight, scores in {0: (0, np.nan), 2: (100, 100), 4: (100, 50)}.items():
        explorer.controls["s_weight"].value = weight
        np.testing.assert_array_equal(explorer.result.table().loc["S", ["Se", "+P"]], scores)
