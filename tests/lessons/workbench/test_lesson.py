from ecgkit.workbench import Settings
from ecgkit.workbench.screen import WorkbenchScreen


def test_every_control_changes_the_picture(move_every_control):
    records = ("106", "119", "208", "209", "223", "232", "233")
    screen = WorkbenchScreen(Settings(records=records, protocol="inter", per_class=1000))
    moves = {"window": "qrs", "filter": "none", "features": ("rhythm",), "model": "linear"}
    moves |= {"protocol": "intra", "per_class": 200, "seed": 1, "name": "mine"}
    moves |= {"s_threshold": 3.0, "v_threshold": 0.1, "true": "V", "predicted": "V", "page": 2}
    # "All records" is slow, and "Against" needs pins: tests/workbench/test_screen.py has both.
    # Voting goes last, since it slows every training after it.
    names = [name for name in screen.controls if name not in ("records", "against", "voting")]
    moved = {name: screen.controls[name] for name in (*names, "voting")}

    class Part:
        controls = moved

        def __getattr__(self, name):
            return getattr(screen, name)

    move_every_control(Part(), **moves)
