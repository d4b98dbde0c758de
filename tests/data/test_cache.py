import ast
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit._runtime import digests
from ecgkit.data import prepare
from ecgkit.data.cache import cached_arrays

VALUES = np.arange(5000.0)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def stored(value, **key):
    return cached_arrays("test", key, lambda: {"x": np.asarray(value)})["x"]


def test_an_entry_is_built_once_for_each_key():
    assert stored(1, a=1, b=2) == 1
    assert stored(2, b=2, a=1) == 1
    assert stored(3, a=1, b=3) == 3


def test_real_and_simulated_entries_are_apart(tiny, monkeypatch):
    for expected, data in [(1, tiny), (2, "simulated")]:
        monkeypatch.setenv("ECGKIT_DATA", str(data))
        assert stored(expected) == expected


def test_a_fallback_while_building_is_not_stored_as_real(tiny, cache):
    cached_arrays("test", {}, lambda: {"x": np.array(prepare())})
    assert [path.name for path in (cache / "derived").iterdir()] == ["simulated"]


def test_reading_a_real_entry_rules_out_a_later_fallback(tiny):
    stored(1)
    stored(1)
    with pytest.raises(EcgkitError, match="must not mix"):
        prepare()


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(position=st.integers(-400, 400), flip=st.integers(1, 255), cut=st.booleans())
def test_a_damaged_entry_never_gives_wrong_values(cache, position, flip, cut):
    stored(VALUES)
    (entry,) = cache.rglob("*.npz")
    whole = entry.read_bytes()
    damaged = bytearray(whole)
    damaged[position] ^= flip
    entry.write_bytes(damaged[:position] if cut else damaged)
    np.testing.assert_array_equal(stored(VALUES), VALUES)
    entry.write_bytes(whole)


def test_an_entry_with_a_damaged_shape_is_rebuilt(cache):
    stored(VALUES)
    (entry,) = cache.rglob("*.npz")
    entry.write_bytes(entry.read_bytes().replace(b"(5000,)", b"(1000,)"))
    assert len(stored(VALUES)) == 5000
    assert len(stored([])) == 5000


def test_an_unwritable_cache_costs_only_time(cache):
    cache.write_text("a file is in the way")
    assert [stored(1), stored(2)] == [1, 2]


FILLER = """
import numpy as np
from ecgkit.data.cache import cached_arrays
print(flush=True)
input()
for key in range(40):
    for _ in range(2):
        found = cached_arrays("test", {"key": key}, lambda: {"x": np.full(50_000, key)})
        assert found["x"].tolist() == [key] * 50_000
"""


def test_two_processes_fill_the_cache_at_once(cache):
    def start():
        pipe = subprocess.PIPE
        return subprocess.Popen([sys.executable, "-c", FILLER], stdin=pipe, stdout=pipe, bufsize=0)

    with start() as first, start() as second:
        for process in (first, second):
            process.stdout.readline()
        for process in (first, second):
            process.stdin.write(b"\n")
    assert (first.returncode, second.returncode) == (0, 0)
    assert [stored([-1], key=key)[0] for key in range(40)] == list(range(40))
    assert not list(cache.rglob("*.partial"))


@pytest.mark.parametrize(
    "array",
    [
        np.arange(12, dtype="float32").reshape(3, 4),
        np.arange(12).reshape(3, 4).T,
        np.arange(24).reshape(2, 3, 4)[:, ::2],
        np.array(2.5),
        np.array("text"),
        np.array(["N", "", "long"]),
        np.zeros((0, 5), bool),
    ],
    ids=lambda array: f"{array.dtype}{array.shape}",
)
def test_an_entry_reads_back_as_numpy_reads_it(cache, array):
    stored(array)
    (entry,) = cache.rglob("*.npz")
    ours = stored("built again")
    with np.load(entry) as theirs:
        np.testing.assert_array_equal(ours, theirs["x"], strict=True)
    assert ours.flags.writeable


def test_what_other_code_made_is_deleted_once_it_is_old(cache, monkeypatch):
    def stored_by(code):
        monkeypatch.setattr("ecgkit.data.cache.code_digest", lambda *_: code * 16)
        assert stored(code) == code
        return next(cache.glob(f"derived/*/test/{code * 16}"))

    old = stored_by("a")
    (mine := old.with_name("notes")).mkdir()
    (first_release := old.with_name("0" * 24 + ".npz")).touch()
    recent = stored_by("b")
    for path in (old, mine, first_release):
        os.utime(path, (1, 1))
    assert {stored_by("c"), recent, mine} == set(old.parent.iterdir())


def test_the_digest_follows_every_way_of_importing_ecgkit():
    """It reads `from ecgkit... import` alone, so any other import would hide a dependency."""
    for path in Path(digests.__file__).parents[1].rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                assert not any(one.name.startswith("ecgkit") for one in node.names), path
            assert not getattr(node, "level", 0), path
