"""Handing freed memory back to the system, since Binder ends a kernel that holds too much."""

import ctypes
import gc
import sys


def give_back_memory() -> None:
    """glibc keeps what JAX's compiler frees, some 50 MB a network. Elsewhere this does nothing."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def forget_compiled_programs() -> None:
    """JAX keeps one for every operation and shape that it has met, at 1 to 2 MB each."""
    if jax := sys.modules.get("jax"):
        jax.clear_caches()
        gc.collect()
