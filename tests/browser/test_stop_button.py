import re

from playwright.sync_api import expect

CELL = """
import numpy as np
from ecgkit.models import VotingSearch
from ecgkit.lessons.genetic_ensembles import evolution_explorer

rng = np.random.default_rng(0)
members = {name: rng.dirichlet(np.ones(3), 100_000) for name in "abcde"}
evolution_explorer(VotingSearch(members, rng.choice(list("NSV"), 100_000)))
"""


def test_stop_ends_a_running_search_and_evolve_starts_another(run_cells):
    page = run_cells(CELL)
    status = page.locator(".jp-OutputArea [role=status]")
    evolve, stop = (page.locator(".widget-button", has_text=text) for text in ("Evolve", "Stop"))
    expect(status).to_contain_text("Generation 30:")
    expect(stop).to_be_disabled()

    page.locator(".noUi-handle").last.press("End")
    expect(status).to_contain_text("Press Evolve")
    for _ in range(2):
        evolve.click()
        expect(status).to_contain_text("Running")
        stop.click()
        expect(status).to_contain_text("Stopped")
        expect(evolve).to_be_enabled()
        assert int(re.search(r"Generation (\d+)", status.inner_text())[1]) < 1000
