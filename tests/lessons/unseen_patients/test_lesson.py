import pytest

from ecgkit._compat.explorers.unseen_patients import ideas_explorer
from ecgkit.systems.unseen_patients import split_fold, training_examples

pytestmark = pytest.mark.slow


def test_v_needs_the_shape_and_mistakes_show_in_their_strips():
    widget = ideas_explorer(*split_fold(training_examples(), 0))
    for idea in ("shape", "clusters"):
        widget.controls[idea].value = False
    widget.button.click()
    assert widget.result.result.f1["V"] < widget.result.reference.f1["V"]

    tray = widget.stage.tray
    assert tray.menu.value == "S called N"
    tray.menu.value = "V called S"
    first = tray.viewer.strip
    assert first.labels[first.selected] == "V"
    tray.forward.click()
    assert tray.viewer.strip.start != first.start
    assert widget.error is None
