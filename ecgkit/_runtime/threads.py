"""How many threads the numeric libraries use: one each, unless the user asks for more.

Their threads spin while they wait for each other, so on cores that are shared, or fewer than they
seem, a lesson all but stops. Work is spread over processes instead, and joblib's `n_jobs=-1`
already keeps to a container's quota and to the affinity mask.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# By threadpoolctl's name for each library. Each reads its variable once, as it starts.
VARIABLES = {
    "openmp": "OMP_NUM_THREADS",
    "openblas": "OPENBLAS_NUM_THREADS",
    "mkl": "MKL_NUM_THREADS",
    "blis": "BLIS_NUM_THREADS",
    "accelerate": "VECLIB_MAXIMUM_THREADS",
    "xla": "PJRT_NPROC",  # JAX starts its threads at its first computation, not at import.
}

_set_by_us: set[str] = set()


def _count(variable: str) -> int:
    """The variable's number, or 0. OpenMP allows a list, with one number for each nested level."""
    first = os.environ.get(variable, "").partition(",")[0].strip()
    return int(first) if first.isdecimal() else 0


def choose_threads() -> None:
    """Give each library its own variable's count, or else that of `OMP_NUM_THREADS`, or else 1."""
    general = _count("OMP_NUM_THREADS") or 1
    for library, variable in VARIABLES.items():
        if not _count(variable):
            # NPROC is XLA's second choice, which setting its first would override.
            os.environ[variable] = str((library == "xla" and _count("NPROC")) or general)
            _set_by_us.add(variable)
    if "numpy" in sys.modules:
        _limit_started_libraries()


def _limit_started_libraries() -> None:
    from threadpoolctl import ThreadpoolController

    openmp = []
    for library in ThreadpoolController().lib_controllers:
        wanted = _count(VARIABLES.get(library.internal_api, "OMP_NUM_THREADS"))
        if (library.num_threads or 0) > wanted:
            library.set_num_threads(wanted)
            if library.user_api == "openmp":
                openmp.append((library, wanted))

    def limit_new_thread(*_: Any) -> None:
        sys.setprofile(None)
        for library, wanted in openmp:
            library.set_num_threads(wanted)

    # OpenMP's limit binds only the thread that set it. This is Python's one hook into new threads.
    if openmp and threading.getprofile() is None:
        threading.setprofile(limit_new_thread)


def users_environment() -> dict[str, str]:
    """The environment without the counts chosen here, for a process that must choose its own."""
    return {name: value for name, value in os.environ.items() if name not in _set_by_us}


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS and OpenMP to one thread, whatever the user set. Also a decorator."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield
