import pytest

from ecgkit._compat.explorers.decomposition import decomposition_explorer
from ecgkit.beats import index_beats, split
from ecgkit.systems import get_system

pytestmark = pytest.mark.slow


def test_each_setting_is_shown_against_the_one_before(move_every_control):
    codes = (
        get_system("ssae", protocol=name, per_class=1500).codes(*split(index_beats(), name))
        for name in ("intra", "inter")
    )
    widget = decomposition_explorer(*codes)
    move_every_control(widget, strategy="weighted", smote=1, protocol="inter")
    step = widget.result
    assert step.result.classes == ("N", "S", "V")
    assert step.before.setting == "one against one, weighted, SMOTE 1, same patients"
    assert step.before.result.accuracy > step.result.accuracy
