import pytest

from ecgkit.workbench import Settings
from ecgkit.workbench.screen import WorkbenchScreen
from ecgkit.workbench.screen.stages import STAGES

pytestmark = pytest.mark.slow


def test_every_control_changes_the_picture(move_every_control):
    records = ("106", "119", "208", "209", "223", "232", "233")
    screen = WorkbenchScreen(Settings(records=records, protocol="inter", per_class=1000))
    moves = {"window": "qrs", "filter": "none", "features": ("rhythm",), "model": "linear"}
    moves |= {"protocol": "intra", "per_class": 200, "seed": 1, "name": "mine"}
    moves |= {"s_threshold": 3.0, "v_threshold": 0.1, "true": "V", "predicted": "V", "page": 2}
    moves |= {"view": "beats", "train_share": 0.3, "seeds": 2, "noise": 1.0, "shift_ms": 40.0}
    # These need a folder, another method or a second run, which tests/workbench gives them.
    apart = (*STAGES["Data"], "retimed", "folds", "against", "system", "knobs", "curve_of")
    # Voting goes last, since it slows every training after it.
    names = [name for name in screen.controls if name not in (*apart, "voting")]
    moved = {name: screen.controls[name] for name in (*names, "voting")}

    class Part:
        controls = moved

        def __getattr__(self, name):
            return getattr(screen, name)

    move_every_control(Part(), **moves)
