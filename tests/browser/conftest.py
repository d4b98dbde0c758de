"""A real JupyterLab, started as `ecgkit lab` starts it, and a real Chromium on it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
QUIET_LAB = [
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
USER_SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # Or cells off screen are not drawn.
    "apputils-extension/notification": {"fetchNews": "false"},
}
PATIENCE_MS = 180_000


@pytest.fixture(scope="package")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("No Chromium on PATH, so the widgets are not tried in a browser")
    with sync_playwright() as playwright:
        expect.set_options(timeout=PATIENCE_MS)
        yield playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)


@pytest.fixture(scope="package")
def lab(chromium, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    for name, values in USER_SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    token = secrets.token_hex(16)
    command = [sys.executable, "-m", "ecgkit", "lab", str(home / "course"), "--no-browser"]
    command += ["--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}"]
    command += ["--LabApp.expose_app_in_browser=True", *QUIET_LAB]
    folders = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    with subprocess.Popen(command, env=environment) as server:
        try:
            wait_for_port(port, server)
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}", token=token, root=home / "course")
        finally:
            server.terminate()


def wait_for_port(port, server):
    for _ in range(600):
        assert server.poll() is None, "JupyterLab stopped"
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    pytest.fail("JupyterLab did not start")


@pytest.fixture
def open_lesson(chromium, lab):
    """Open a lesson (default: the one that the server opens by itself) and await its kernel."""
    page = chromium.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(PATIENCE_MS)
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext"

    def open_it(name=None):
        path = f"lab/workspaces/{name[:2]}/tree/{name}.ipynb" if name else ""
        page.goto(f"{lab.url}/{path}?token={lab.token}")
        page.wait_for_function(f"{session}?.session?.kernel?.status === 'idle'")
        return page

    yield open_it
    page.evaluate(f"{session}?.shutdown()")
    page.close()
