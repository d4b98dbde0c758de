"""JAX's cache of compiled programs on disk, so that a new process need not compile them again.

An entry is machine code. So each kind of processor has a folder of its own, and an entry is used
only if it still has the checksum that it had when it was written.
"""

import atexit
import hashlib
import platform
import re
import warnings
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from zlib import crc32

import numpy as np
from filelock import FileLock

from ecgkit import settings

MOST_BYTES = 50_000_000  # A limit also makes JAX lock the folder, so two kernels can share it.
LEAST_SECONDS = 0.05  # A quicker compilation is not worth a file.


def _instructions() -> bytes:
    """The instruction sets that XLA compiles for here, as it lists them in a program."""
    import jax
    from jax.experimental.serialize_executable import serialize

    program = serialize(jax.jit(lambda x: x).lower(np.float32(0)).compile())[0]
    found = re.search(rb"[+-][\w.-]+(,[+-][\w.-]+){10,}", program)
    return found[0] if found else b""


def _processor() -> str | None:
    """A name for this kind of processor. None where JAX's cache is known not to work."""
    jaxlib = tuple(map(int, re.findall(r"\d+", version("jaxlib"))[:3]))
    # Before 0.10, loading a large program can crash.
    if jaxlib < (0, 10) or not (instructions := _instructions()):
        return None
    # With AVX-512, XLA took its own "prefer-no-gather" for a missing instruction, and printed an
    # error for every entry.
    if jaxlib < (0, 10, 2) and b"+prefer-" in instructions:
        return None
    about = platform.system(), platform.machine(), version("jaxlib"), instructions
    return hashlib.sha256(repr(about).encode()).hexdigest()[:12]


def _locked(folder: Path) -> FileLock:
    return FileLock(folder / ".lockfile", timeout=2)  # The one that JAX takes.


def _seal_of(entry: Path) -> Path:
    return entry.with_name(f"{entry.name}.{crc32(entry.read_bytes()):08x}.seal")


def _discard_damaged(folder: Path) -> None:
    spare = set(folder.glob("*.seal")) | set(folder.glob("*-atime"))
    for entry in folder.glob("*-cache"):
        # JAX notes each entry's last use. If one such note is missing, it can store nothing more.
        own = {_seal_of(entry), entry.with_name(entry.name.removesuffix("cache") + "atime")}
        if own <= spare:
            spare -= own
        else:
            entry.unlink()
    for path in spare:
        path.unlink()


@cache
def use_cache() -> Path | None:
    """Turn the cache on and return its folder, unless it cannot work or the user has their own."""
    import jax
    from jax.experimental.compilation_cache.compilation_cache import reset_cache

    chosen = jax.config.values
    is_ours = chosen["jax_enable_compilation_cache"] and not chosen["jax_compilation_cache_dir"]
    if not is_ours or jax.default_backend() != "cpu" or not (processor := _processor()):
        return None
    folder = settings.cache_folder() / "compiled" / processor
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            _discard_damaged(folder)
    except OSError:  # Without the cache, training only starts later.
        return None
    jax.config.update("jax_compilation_cache_dir", str(folder))
    jax.config.update("jax_compilation_cache_max_size", MOST_BYTES)
    jax.config.update("jax_persistent_cache_min_compile_time_secs", LEAST_SECONDS)
    reset_cache()  # JAX decides at its first compilation whether there is a cache.
    warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache")
    atexit.register(seal_new_entries)
    return folder


def seal_new_entries() -> None:
    """Call this after a compilation. What is not sealed, the next process discards."""
    if (folder := use_cache()) and folder.is_dir():
        with suppress(OSError), _locked(folder):
            sealed = {seal.name.rsplit(".", 2)[0] for seal in folder.glob("*.seal")}
            for entry in folder.glob("*-cache"):
                if entry.name not in sealed:
                    _seal_of(entry).touch()
