"""A real JupyterLab, started as `ecgkit lab` starts it, and a real Chromium on it.

The browser tests and the benchmark share this. To look at a lesson's widgets in both themes:

    python tools/browser.py 07 [FOLDER]
"""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Browser, Locator, Page, sync_playwright

QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",  # Without one, Chromium would emulate it, which is slower than doing without.
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
QUIET_LAB = [
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
USER_SETTINGS = {"apputils-extension/notification": {"fetchNews": "false"}}
PATIENCE_MS = 240_000
SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext"
WIDGETS = ".jp-OutputArea-output > .jupyter-widgets, .jp-OutputArea-output > div > .ecg-viewer"


def chromium_program() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A browser that can look up no host, so only loopback answers."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_program(), args=QUIET_BROWSER)


@dataclass(frozen=True)
class Lab:
    url: str
    token: str
    root: Path

    @contextmanager
    def open(self, browser: Browser, name: str | None = None, **options: Any) -> Iterator[Page]:
        """Open a notebook (default: the one that the server opens by itself) at 1280 × 720.

        A page that asks for anything beyond this server is an error.
        """
        page = browser.new_page(viewport={"width": 1280, "height": 720}, **options)
        page.set_default_timeout(PATIENCE_MS)
        asked: list[str] = []
        page.on("request", lambda request: asked.append(request.url))
        path = f"lab/workspaces/{secrets.token_hex(4)}/tree/{name}.ipynb" if name else ""
        try:
            page.goto(f"{self.url}/{path}?token={self.token}")
            page.wait_for_function(f"{SESSION}?.session?.kernel?.status === 'idle'")
            yield page
        finally:
            page.evaluate(f"{SESSION}?.shutdown()")
            page.close()
        if foreign := [url for url in asked if not url.startswith((self.url, "blob:", "data:"))]:
            raise RuntimeError(f"The page asked for {foreign}")

    def replace(self, page: Page, name: str) -> None:
        """Put another notebook, with a new kernel, into an open page. A new page takes longer."""
        page.evaluate(f"{SESSION}?.shutdown()")
        page.evaluate("window.jupyterapp.shell.currentWidget.dispose()")
        command(page, "docmanager:open", path=f"{name}.ipynb")
        page.wait_for_function(f"{SESSION}?.session?.kernel?.status === 'idle'")

    def write(self, *cells: str) -> str:
        """Make a notebook of these code cells, and return its name."""
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3"}
        name = f"scratch_{secrets.token_hex(4)}"
        nbformat.write(notebook, self.root / f"{name}.ipynb")
        return name


@contextmanager
def jupyter_lab(
    home: Path, environment: Mapping[str, str] | None = None, program: Sequence[str] = ()
) -> Iterator[Lab]:
    """Serve a copy of the course from `home`/course, with `ecgkit lab` or another `program`."""
    for name, values in USER_SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    token = secrets.token_hex(16)
    command = [*(program or (sys.executable, "-m", "ecgkit", "lab")), str(home / "course")]
    command += [
        "--no-browser",
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--IdentityProvider.token={token}",
    ]
    command += ["--LabApp.expose_app_in_browser=True", *QUIET_LAB]
    folders = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    own = {**(environment or os.environ), **{name: str(home / to) for name, to in folders.items()}}
    log = home / "server.log"
    with (
        log.open("w") as output,
        subprocess.Popen(command, env=own, stdout=output, stderr=output) as server,
    ):
        try:
            while not _listens(port):
                if server.poll() is not None:
                    raise RuntimeError(f"JupyterLab stopped:\n{log.read_text()}")
                time.sleep(0.2)
            yield Lab(f"http://127.0.0.1:{port}", token, home / "course")
        finally:
            server.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def command(page: Page, name: str, **arguments: Any) -> None:
    """Run one of JupyterLab's commands to its end."""
    script = "async ([name, given]) => { await window.jupyterapp.commands.execute(name, given) }"
    page.evaluate(script, [name, arguments])


def run_all(page: Page) -> list[Locator]:
    """Run every cell, and return the widgets once they are drawn."""
    command(page, "notebook:clear-all-cell-outputs")
    command(page, "notebook:run-all-cells")
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']:has-text('Traceback')")
    if errors.count():
        raise RuntimeError(errors.first.inner_text())
    page.wait_for_function("!document.body.textContent.includes('Loading widget...')")
    page.wait_for_timeout(1000)
    return [widget for widget in page.locator(WIDGETS).all() if widget.is_visible()]


def in_kernel(page: Page, code: str) -> str:
    """Run Python in the page's kernel, and return what it prints."""
    script = f"""async code => {{
        let printed = "";
        const request = {SESSION}.session.kernel.requestExecute({{code, store_history: false}});
        request.onIOPub = ({{content}}) => printed += content.text ?? content.evalue ?? "";
        await request.done;
        return printed.trim();
    }}"""
    return str(page.evaluate(script, code))


def set_theme(page: Page, theme: str) -> None:
    """Switch to "Light" or "Dark"."""
    command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
    page.wait_for_selector(f"body[data-jp-theme-name='JupyterLab {theme}']", state="attached")
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def photograph(number: str, folder: str = "build/widgets") -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_lab(Path(home)) as lab,
        chromium() as browser,
        lab.open(browser, next(lab.root.glob(f"{number}_*.ipynb")).stem) as page,
    ):
        widgets = run_all(page)
        for theme in ("Light", "Dark"):
            set_theme(page, theme)
            for index, widget in enumerate(widgets):
                path = Path(folder, f"{number}-{index}-{theme.lower()}.png")
                widget.screenshot(path=path)
                print(path, "{width:.0f} × {height:.0f}".format_map(widget.bounding_box() or {}))


if __name__ == "__main__":
    photograph(*sys.argv[1:])
