import pytest

from ecgkit.beats import subsample
from ecgkit.lessons.decomposition import decomposition_explorer
from ecgkit.papers.ssae import encode, load_split

pytestmark = pytest.mark.slow


def test_each_setting_is_shown_against_the_one_before(move_every_control):
    splits = (load_split(protocol, "quick") for protocol in ("intra", "inter"))
    widget = decomposition_explorer(*(encode(subsample(a, 1500), b) for a, b in splits))
    move_every_control(widget, strategy="weighted", smote=1, protocol="inter")
    step = widget.result
    assert step.result.classes == ("N", "S", "V")
    assert step.before.setting == "one against one, weighted, SMOTE 1, same patients"
    assert step.before.result.accuracy > step.result.accuracy
