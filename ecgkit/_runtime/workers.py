"""Many runs at once: in joblib's processes, or on a Dask cluster. Each is yielded as it ends."""

import logging
import os
import re
import time
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from threading import Lock, Thread
from typing import Any, TypeVar

import psutil
from joblib import Parallel, delayed, effective_n_jobs

from ecgkit.errors import EcgkitError

Outcome = TypeVar("Outcome")
Work = Callable[[str, Any], Outcome]  # From a run's name and its job. Workers import it by name.
PATIENCE_SECONDS = 10
RESUME = "Finished runs are kept, and the same command resumes."

# A Dask worker may have several threads, which neither a bench nor Keras can serve at once.
one_at_a_time = Lock()


def spread(
    work: Work[Outcome], runs: Mapping[str, Any], jobs: int, scheduler: str | None
) -> Generator[Outcome, None, None]:
    """`work` on each run, in `jobs` processes or else on the cluster of `scheduler`."""
    return (
        _on_this_machine(work, runs, jobs)
        if scheduler is None
        else _on_cluster(work, runs, scheduler)
    )


def require_jobs(jobs: int) -> None:
    if jobs < 1 and jobs != -1:
        raise EcgkitError(f"--jobs is {jobs}. Give 1 or more, or -1 for every core.")


def _end_with_parent(pid: int) -> None:
    """Or the workers of a killed sweep would hold their memory while the next one starts."""

    def watch() -> None:
        # Not os.getppid(), which on Windows stays the same when the parent has gone.
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    Thread(target=watch, daemon=True).start()


def _on_this_machine(
    work: Work[Outcome], runs: Mapping[str, Any], jobs: int
) -> Generator[Outcome, None, None]:
    parallel = Parallel(
        min(effective_n_jobs(jobs), len(runs)),
        backend="loky",  # It starts fresh interpreters. A fork of a process with JAX can hang.
        batch_size=1,
        return_as="generator_unordered",
        initializer=_end_with_parent,
        initargs=(os.getpid(),),
    )
    try:
        yield from parallel(delayed(work)(*run) for run in runs.items())
    except BrokenExecutor as error:
        raise EcgkitError(
            f"A worker was killed, perhaps for want of memory. Lower --jobs. {RESUME}"
        ) from error


def _on_cluster(
    work: Work[Outcome], runs: Mapping[str, Any], address: str
) -> Generator[Outcome, None, None]:
    # Not joblib's Dask backend, which waits forever for a run whose workers have died.
    if not re.fullmatch(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):\d{1,5}", address):
        raise EcgkitError(f"{address!r} is no scheduler's address. Give tcp://HOST:PORT.")
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise EcgkitError(
            "A scheduler needs Dask. In ecgkit's folder, run: pip install '.[dask]'"
        ) from error
    # It would print a traceback above each message below.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise EcgkitError(
            f"No Dask scheduler answers at {address}. Check the address, and that it is running."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            futures = client.map(work, list(runs), list(runs.values()), pure=False)
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except TimeoutError as error:
            raise EcgkitError(
                f"The scheduler has no workers. Start some with `dask worker {address}`."
            ) from error
        except (CancelledError, KilledWorker, OSError, ImportError) as error:
            raise EcgkitError(
                f"The cluster failed ({type(error).__name__}). Check that the scheduler runs, and "
                f"that each worker has this ecgkit and 1 GB of memory. {RESUME}"
            ) from error
