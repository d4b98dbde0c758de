"""Build the course as Binder would, without Docker, and use lesson 00 in a browser.

It needs Linux, micromamba, Chromium, git and the real data. docs/install.md says what it covers.

Usage: python -m tools.rehearse_binder
"""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path

import yaml
from playwright.sync_api import expect

from ecgkit import EcgkitError
from ecgkit._runtime.threads import users_environment
from ecgkit.data.sharing import Share
from tools.browser import PATIENCE_MS, chromium, chromium_program, in_kernel, jupyter_lab, run_all

ROOT = Path(__file__).resolve().parents[1]
PICTURE = ROOT / "build/binder.png"
CHANNEL = "--override-channels", "--channel", "conda-forge"
MEMORY = 2 * 1024**3


def step(title: str, *command: object, folder: Path, environment: Mapping[str, str]) -> None:
    print(f"\n--- {title}", flush=True)
    if subprocess.call(list(map(str, command)), cwd=folder, env=environment) != 0:
        raise EcgkitError(f"This step failed: {title}. Its output is above.")


def copy_repository(target: Path) -> None:
    """The files that git knows or would add, as they are now."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(command, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)


def nearest_base(lock: Path) -> list[str]:
    """The packages that repo2docker asks for by name, in the lock's versions where they exist."""
    locked = dict(re.findall(r"/([\w.-]+)-([^-/]+)-[^-/]+#", lock.read_text()))
    asked = yaml.safe_load(lock.with_name("environment.py-3.11.yml").read_text())["dependencies"]
    found = []
    for name in [*(one.partition("=")[0] for one in asked), "ipykernel"]:
        for version in (locked[name], locked[name].rpartition(".")[0]):
            search = ["micromamba", "search", "--json", *CHANNEL, f"{name}={version}"]
            listed = json.loads(subprocess.run(search, capture_output=True).stdout or "{}")
            if listed.get("result", {}).get("pkgs"):
                found.append(f"{name}={version}")
                break
        else:
            print(f"Left out, since the channel lacks it: {name} {locked[name]}")
    print("Using", *found, flush=True)
    return found


def build(home: Path, environment: Mapping[str, str]) -> None:
    """The steps of the Dockerfile that repo2docker writes for this repository."""
    prefix, where = home / "notebook", {"folder": home / "course", "environment": environment}
    pip = sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", home / "tool"
    step("repo2docker, for its list of base packages", *pip, "jupyter-repo2docker", **where)
    machine = "aarch64" if platform.machine() == "aarch64" else "64"
    lock = home / f"tool/repo2docker/buildpacks/conda/environment.py-3.11-linux-{machine}.lock"
    options = "--yes", "--quiet", "--prefix", prefix
    try:
        step("Binder's base packages", "micromamba", "create", *options, "--file", lock, **where)
    except EcgkitError:  # A mirror of conda-forge may hold only some builds.
        print("Not every one of Binder's builds can be had here.")
        shutil.rmtree(prefix, ignore_errors=True)
        nearest = *CHANNEL, *nearest_base(lock)
        step("The nearest base packages", "micromamba", "create", *options, *nearest, **where)
    (prefix / "conda-meta/history").write_text("")  # As repo2docker does, so that nothing is held.
    step(
        "Our packages",
        "micromamba",
        "env",
        "update",
        *options,
        "--file",
        "binder/environment.yml",
        **where,
    )
    step("postBuild", "bash", "binder/postBuild", **where)
    step("No conflict between packages", prefix / "bin/python", "-m", "pip", "check", **where)


def use_first_lesson(home: Path, environment: Mapping[str, str]) -> None:
    print("\n--- Lesson 00 in the browser, with the mirror gone", flush=True)
    program = [str(home / "notebook/bin/jupyter-lab"), "--allow-root"]
    with (
        jupyter_lab(home, environment, program) as lab,
        chromium() as browser,
        lab.open(browser, "notebooks/00_start_here") as page,
    ):
        slider = run_all(page)[0]
        if not in_kernel(page, "import sys; print(sys.prefix)").startswith(str(home)):
            raise EcgkitError("The lesson ran in another Python than the one that was built.")
        expect.set_options(timeout=PATIENCE_MS)
        expect(page.get_by_text("Real PhysioNet data")).to_be_attached()
        status = slider.get_by_text("Labels changed")
        expect(status).to_contain_text("Sensitivity: N")
        before = str(status.text_content())
        for _ in range(5):
            slider.locator(".noUi-handle").press("ArrowRight")
        expect(status).not_to_have_text(before)
        page.wait_for_timeout(1000)
        page.screenshot(path=PICTURE)
        print(f"Before the slider moved: {before}\nAfterwards: {status.text_content()}")


def main() -> None:
    if sys.platform != "linux" or not (shutil.which("micromamba") and chromium_program()):
        raise EcgkitError("This needs Linux, with micromamba and Chromium on the PATH.")
    ours = ("ECGKIT_", "KERAS_", "PYTHON", "VIRTUAL_ENV")
    environment = {key: one for key, one in users_environment().items() if not key.startswith(ours)}
    with tempfile.TemporaryDirectory(prefix="ecgkit-binder-") as folder:
        home = Path(folder).resolve()
        copy_repository(home / "course")
        with Share("127.0.0.1", 0) as mirror:
            threading.Thread(target=mirror.serve_forever, daemon=True).start()
            environment["PATH"] = f"{home / 'notebook/bin'}:{os.environ['PATH']}"
            environment["ECGKIT_MIRROR"] = f"http://127.0.0.1:{mirror.server_address[1]}"
            environment |= {"ECGKIT_CACHE": str(home / "cache"), "MEM_LIMIT": str(MEMORY)}
            try:
                build(home, environment)
            finally:
                mirror.shutdown()
        use_first_lesson(home, environment)
    print(f"\nThe rehearsal passed. The page is in {PICTURE.relative_to(ROOT)}.")


if __name__ == "__main__":
    try:
        main()
    except EcgkitError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
