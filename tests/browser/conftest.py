"""A real JupyterLab and a real Chromium, in which a request beyond loopback fails the test."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tools import browser


# Playwright keeps an event loop running, which a later file's widgets would take for a kernel's.
@pytest.fixture(scope="module")
def chromium():
    if browser.chromium_program() is None:
        pytest.skip("No Chromium on PATH, so the widgets are not tried in a browser")
    expect.set_options(timeout=90_000)
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def lab(chromium, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    with browser.jupyter_lab(home, os.environ | {"ECGKIT_RUNS": str(home / "runs")}) as running:
        yield running


@pytest.fixture
def open_lesson(chromium, lab):
    """Open a notebook (default: the one that the server opens by itself) and await its kernel."""
    with ExitStack() as pages:
        yield lambda name=None: pages.enter_context(lab.open(chromium, name))


@pytest.fixture
def run_cells(lab, open_lesson):
    """Run these cells in a new notebook, and return its page."""

    def run(*cells):
        page = open_lesson(lab.write(*cells))
        browser.run_all(page)
        return page

    return run
