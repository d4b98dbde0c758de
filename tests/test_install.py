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
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_DISABLE_PIP_VERSION_CHECK", "1")
    monkeypatch.setenv("PIP_RETRIES", "1")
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


@pytest.mark.parametrize(
    ("machine", "minor", "said"),
    [("x86_64", 14, "3.11 to 3.13"), ("x86_64", 13, ""), ("arm64", 14, ""), ("arm64", 10, "newer")],
)
def test_a_python_that_jax_lacks_is_refused_at_once(machine, minor, said):
    program = (
        f"import platform, runpy, sys; tool = runpy.run_path({str(INSTALLER)!r});"
        f"sys.platform, sys.version_info = 'darwin', (3, {minor}, 1);"
        f"platform.machine = lambda: {machine!r}; print(tool['unfit_python'](), end='')"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert said in output
    assert bool(output) == bool(said)
