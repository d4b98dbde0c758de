"""Keeping a process small, since Binder ends a kernel that holds too much."""

import ctypes
import gc
import os
import sys
from functools import cache
from importlib.metadata import version

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8  # From glibc's malloc.h.


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def give_back_memory() -> None:
    """glibc keeps what JAX's compiler frees, some 50 MB a network. Elsewhere this does nothing."""
    _call_glibc("malloc_trim", 0)


def forget_compiled_programs() -> None:
    """JAX keeps one for every operation and shape that it has met, at 1 to 2 MB each."""
    if jax := sys.modules.get("jax"):
        jax.clear_caches()
        gc.collect()


@cache
def compiler_options(light: bool) -> dict[str, bool | int]:
    """XLA's options for a light compilation, or for its usual one.

    A light one needs under half the time and up to 180 MB less. But a large network's step can
    then take half as long again.
    """
    options: dict[str, bool | int] = {"xla_backend_optimization_level": 1 if light else 3}
    if light:
        options["xla_cpu_parallel_codegen_split_count"] = 1
    if _can_choose_generator():
        options["xla_cpu_use_fusion_emitters"] = not light
    return options


def _can_choose_generator() -> bool:
    """Whether XLA has both its older code generator and its newer one. JAX 0.12 has only one."""
    return version("jaxlib").startswith("0.10.")


def compile_lightly() -> None:
    """Make light compilation the default. It must be called before JAX's first computation."""
    # A flag that XLA does not know ends the process, so only a tested version gets them.
    if _can_choose_generator():
        flags = [f"--{name}={value}".lower() for name, value in compiler_options(True).items()]
        os.environ.setdefault("XLA_FLAGS", " ".join(flags))


def allocate_sparingly() -> None:
    """Set glibc to hold less memory, which costs a little time."""
    _call_glibc("mallopt", M_ARENA_MAX, 1)  # So that Python can reuse what the compiler frees.
    _call_glibc("mallopt", M_MMAP_THRESHOLD, 8_000_000)  # So that a large array leaves no hole.
    _call_glibc("mallopt", M_TRIM_THRESHOLD, 16_000_000)
