"""What every test can rely on: known data, a cache of its own, and no network."""

import gc
import ipaddress
import os
import socket
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings as hypothesis_settings

from ecgkit import settings
from ecgkit._runtime.memory import compile_lightly

TEST_CACHE = Path(__file__).resolve().parents[1] / ".test_cache"

# At import, so that test modules see these values while they are collected.
for variable, default in (("ECGKIT_DATA", "simulated"), ("ECGKIT_CACHE", str(TEST_CACHE))):
    if not os.environ.get(variable, "").strip():
        os.environ[variable] = default
SIMULATED = settings.data_setting().lower() == "simulated"
if not SIMULATED:
    # Tests change directory.
    os.environ["ECGKIT_DATA"] = str(Path(settings.data_setting()).expanduser().absolute())
DATA_LINE = (
    "data: SIMULATED, so the tests that need real recordings are skipped"
    if SIMULATED
    else f"data: real PhysioNet recordings in {settings.data_setting()}"
)

compile_lightly()  # As in a lesson's kernel.
gc.set_threshold(10_000)  # With Python's default, a good part of the time goes into collecting.
hypothesis_settings.register_profile("ecgkit", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("ecgkit")


def pytest_collection_modifyitems(items):
    for item in items:
        if SIMULATED and item.get_closest_marker("real_data"):
            item.add_marker(pytest.mark.skip(reason="needs the real data"))


def pytest_report_header():
    return DATA_LINE


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(DATA_LINE)


def _is_loopback(host):
    try:
        return host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _refuse_other_hosts(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not _is_loopback(host.decode() if isinstance(host, bytes) else host):
        # Not an OSError, which the code under test would take for being offline.
        pytest.fail(f"Tests may reach only loopback, not {host!r}.")


@pytest.fixture(scope="session", autouse=True)
def _loopback_only():
    sys.addaudithook(_refuse_other_hosts)
    # The hook cannot see into child processes, so their mirror is a port of ours that refuses.
    with socket.socket() as refusing, pytest.MonkeyPatch.context() as patch:
        refusing.bind(("127.0.0.1", 0))
        patch.setenv("ECGKIT_MIRROR", f"http://127.0.0.1:{refusing.getsockname()[1]}")
        patch.setenv("no_proxy", "*")
        yield


def another_value(control):
    if hasattr(control, "options"):
        values = [item[1] if isinstance(item, tuple) else item for item in control.options]
        return values[(control.index + 1) % len(values)]
    if isinstance(control.value, bool):
        return not control.value
    return control.min if control.value > (control.min + control.max) / 2 else control.max


@pytest.fixture
def move_every_control():
    """Move each control of an Explorer in turn, and require a new picture and no error."""

    def move(explorer, **values):
        for name, control in explorer.controls.items():
            before = bytes(explorer.picture.value)
            control.value = values[name] if name in values else another_value(control)
            if "Press" in explorer.status.value:
                explorer.button.click()
            assert explorer.error is None, f"{name}: {explorer.error!r}"
            assert bytes(explorer.picture.value) != before, f"{name} changes nothing"

    return move


@pytest.fixture
def own_systems():
    """A system that the test defines is forgotten afterwards."""
    from ecgkit.systems.registry import SYSTEMS, system_classes

    system_classes()
    with patch.dict(SYSTEMS):
        yield SYSTEMS


@pytest.fixture
def shrink(monkeypatch):
    """Change a system's quick knobs. They are part of the cache's key, so no real run is spoilt."""
    from ecgkit.systems.registry import system_class

    def change(name, ablations=None, **knobs):
        kind = system_class(name)
        monkeypatch.setattr(kind, "quick", {**kind.quick, **knobs})
        smaller = {
            key: replace(one, quick={**one.quick, **knobs}, **(ablations or {}))
            for key, one in kind.ablations.items()
        }
        monkeypatch.setattr(kind, "ablations", smaller)

    return change
