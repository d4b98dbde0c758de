"""One run of a sweep, as a worker does it."""

import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from ecgkit._runtime.progress import report_progress
from ecgkit._runtime.threads import one_thread
from ecgkit._runtime.workers import one_at_a_time
from ecgkit.errors import EcgkitError
from ecgkit.workbench.advice import SenselessSettings
from ecgkit.workbench.bench import Workbench
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.stored import to_json

# A run's name, its JSON or what stopped it, and its saved model if that was asked for.
Answer = tuple[str, str | EcgkitError, bytes]
Job = tuple[Settings, bool]

_own_bench = cache(Workbench)


def run_one(name: str, job: Job) -> Answer:
    """Run on this process's bench. With one thread, sums do not depend on the number of jobs."""
    (settings, wants_model), model = job, b""
    with one_at_a_time, one_thread(), report_progress(lambda *_: None), warnings.catch_warnings():
        warnings.simplefilter("ignore", SenselessSettings)  # The run's notes say so.
        try:
            text = to_json(_own_bench().run(settings, name))
            if wants_model:  # As bytes, since a cluster's machines share no folder.
                with TemporaryDirectory() as folder:
                    _own_bench().save_model(settings, Path(folder, name))
                    model = Path(folder, name).read_bytes()
            return name, text, model
        except EcgkitError as error:
            return name, error, model
