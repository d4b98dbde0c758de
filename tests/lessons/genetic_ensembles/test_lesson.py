import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.lessons.genetic_ensembles import evolution_explorer
from ecgkit.models import VotingSearch

pytestmark = pytest.mark.slow


@pytest.fixture
def explorer():
    rng = np.random.default_rng(0)
    members = {name: rng.dirichlet(np.ones(3), 200) for name in ("one", "two", r"$\three$")}
    return evolution_explorer(VotingSearch(members, rng.choice(list("NSV"), 200)))


def test_every_control_changes_the_picture(explorer, move_every_control):
    move_every_control(explorer, population=10, generations=5)
    assert "Generation 5:" in explorer.status.value


@pytest.mark.parametrize("closing", [False, True])
def test_stop_keeps_the_best_so_far(explorer, closing):
    def stop_once_running(change):
        if "Running" in change["new"]:
            explorer.button.click()  # A second click must start nothing.
            explorer.close() if closing else explorer.stop_button.click()

    explorer.status.observe(stop_once_running, "value")
    explorer.controls["generations"].value = 1000
    explorer.button.click()
    best = explorer.result.generation.best
    assert len(best) < 30
    assert explorer.result.after.mean_sensitivity == pytest.approx(max(best))
    assert "Stopped" in explorer.status.value
    assert explorer.stop_button.disabled
    assert not explorer.button.disabled


def test_a_failed_search_says_why_and_frees_the_button(explorer):
    explorer.controls["population"].min = 0
    explorer.controls["population"].value = 0
    explorer.button.click()
    assert isinstance(explorer.error, EcgkitError)
    assert "at least 2" in explorer.status.value
    assert not explorer.button.disabled
