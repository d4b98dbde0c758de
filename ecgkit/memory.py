"""Handing freed memory back to the system, since Binder ends a kernel that holds too much."""

import ctypes
import sys


def give_back_memory() -> None:
    """glibc keeps what JAX's compiler frees, some 50 MB a network. Elsewhere this does nothing."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
