import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

CELL = """
import numpy as np
from ecgkit.models import VotingSearch
from ecgkit.lessons.genetic_ensembles import evolution_explorer

rng = np.random.default_rng(0)
members = {name: rng.dirichlet(np.ones(3), 100_000) for name in "abcde"}
evolution_explorer(VotingSearch(members, rng.choice(list("NSV"), 100_000)))
"""
ENDLESS = """
import numpy as np
from ecgkit.models import StackedSparseAutoencoder
from ecgkit.views import watch_training

x = np.random.default_rng(0).random((20_000, 20))
with watch_training():
    StackedSparseAutoencoder((8,), epochs=100_000).fit(x)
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


def test_stop_ends_a_cells_training_in_a_lesson_that_is_not_trusted(open_lesson):
    page = open_lesson("05_sparse_autoencoder")
    cell = page.locator(".jp-CodeCell", has_text="import numpy")
    cell.locator(".cm-content").fill(ENDLESS)
    page.keyboard.press("Control+Enter")
    expect(cell).to_contain_text("epoch")
    weights = cell.locator(".ecg-panel image")
    expect(weights).not_to_have_attribute("href", weights.get_attribute("href"))
    cell.get_by_role("button", name="Stop").click()
    expect(cell).to_contain_text("Training was stopped")
    expect(page.locator(".jp-Dialog")).to_have_count(0)
    expect(cell.get_by_role("button", name="Stop")).to_be_hidden()
