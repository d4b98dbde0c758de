"""tools/install.py, with the real pip and an index that is empty or dead."""

import os
import runpy
import socket
import subprocess
import sys
from pathlib import Path

import pytest

INSTALLER = Path(__file__).resolve().parents[1] / "tools/install.py"
PROJECT = '[build-system]\nrequires = ["ecgkit-test-backend>=9"]\nbuild-backend = "none"\n'


@pytest.fixture
def install(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text(PROJECT)
    (tmp_path / "constraints.txt").write_text("")
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_DISABLE_PIP_VERSION_CHECK", "1")
    monkeypatch.setenv("PIP_RETRIES", "1")
    monkeypatch.setenv("UV_HTTP_RETRIES", "0")
    install = runpy.run_path(str(INSTALLER))["install"]
    marks = {"FINISHED": tmp_path / "finished", "UNFINISHED": tmp_path / "unfinished"}
    install.__globals__.update(marks, ROOT=tmp_path, VENV=tmp_path, PYTHON=Path(sys.executable))
    return install


def test_a_missing_version_is_named_and_the_network_is_not_blamed(install, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    problem = install()
    assert "No matching distribution found for ecgkit-test-backend>=9" in problem
    assert "another Python" in problem
    assert "network" not in problem


def test_a_dead_index_is_blamed_on_the_network(install, monkeypatch):
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{refusing.getsockname()[1]}")
        assert "Check the network" in install()


def test_a_students_install_is_completed_for_the_tests_and_then_serves_both(install, tmp_path):
    asked = []
    install.__globals__["uv_install"] = lambda project: asked.append(project) or True
    for project in (".", ".", ".[test,formats]", ".", ".[test,formats]"):
        assert install(project) == ""
    (tmp_path / "constraints.txt").write_text("numpy==2.4.6")
    install(".")
    assert asked == [".", ".[test,formats]", "."]


@pytest.mark.parametrize(
    ("machine", "minor", "said"),
    [
        ("x86_64", 14, "3.11 to 3.13"),
        ("x86_64", 13, ""),
        ("arm64", 14, ""),
        ("arm64", 10, "3.11 to 3.14"),
        ("arm64", 15, "newer than 3.14"),
        ("win-arm64", 13, "Windows on ARM"),
    ],
)
def test_a_python_that_jax_lacks_is_refused_at_once(machine, minor, said):
    program = (
        f"import platform, runpy, sys; tool = runpy.run_path({str(INSTALLER)!r});"
        f"sys.platform, sys.version_info = 'darwin', (3, {minor}, 1);"
        f"platform.machine = tool['sysconfig'].get_platform = lambda: {machine!r};"
        "print(tool['unfit_python'](), end='')"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert said in output
    assert bool(output) == bool(said)
