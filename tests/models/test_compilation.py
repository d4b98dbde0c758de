import os
import subprocess
import sys

import pytest

from ecgkit.models import compilation

pytestmark = pytest.mark.slow

TRAIN = """
import hashlib, jax, numpy as np
from ecgkit.models import MLP

events = []
jax.monitoring.register_event_listener(lambda name, **_: events.append(name))
weights = MLP(5, epochs=1).fit(np.eye(4), [0, 1, 0, 1]).layers_[0].weights
print(hashlib.sha256(weights).hexdigest(), "/jax/compilation_cache/cache_hits" in events)
"""


def train(cache):
    """The weights' digest, and whether a compiled program came from the cache."""
    environment = os.environ | {"ECGKIT_CACHE": str(cache)}
    done = subprocess.run([sys.executable, "-c", TRAIN], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout.decode().split()


def test_a_new_process_loads_the_steps_and_mends_a_damaged_entry(tmp_path):
    if compilation._processor() is None:
        pytest.skip("JAX's cache does not work on this processor")
    weights, was_cached = train(tmp_path)
    assert was_cached == "False"
    for entry in tmp_path.glob("compiled/*/*-cache"):
        entry.write_bytes(entry.read_bytes()[:-9] + b"damaged!!")
    assert train(tmp_path) == [weights, "False"]
    assert train(tmp_path) == [weights, "True"]


def test_only_whole_and_sealed_entries_stay(tmp_path):
    for name in ("good", "unsealed", "changed", "no.clock"):
        (entry := tmp_path / f"{name}-cache").write_bytes(b"code")
        (tmp_path / f"{name}-atime").touch()
        compilation._seal_of(entry).touch()
    next(tmp_path.glob("unsealed*.seal")).unlink()
    (tmp_path / "changed-cache").write_bytes(b"codE")
    (tmp_path / "no.clock-atime").unlink()
    compilation._discard_damaged(tmp_path)
    assert [path.name.split("-")[0] for path in tmp_path.iterdir()] == ["good"] * 3


def test_each_processor_has_its_own_folder_and_a_doubtful_one_has_none(monkeypatch):
    def name(jaxlib, instructions):
        monkeypatch.setattr(compilation, "version", lambda _: jaxlib)
        monkeypatch.setattr(compilation, "_instructions", lambda: instructions)
        return compilation._processor()

    narrow, wide = b"+avx2,-avx512f", b"+avx2,+avx512f,+prefer-no-gather"
    usable = [("0.10.1", narrow), ("0.10.2", narrow), ("0.10.2", wide), ("0.11.0rc1", wide)]
    assert len({name(*case) for case in usable} - {None}) == len(usable)
    assert name("0.10.1", wide) is name("0.9.2", narrow) is name("0.10.2", b"") is None
