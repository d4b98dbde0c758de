"""`ecgkit reproduce`: each paper's experiment, the scoreboard, and the tables of the docs."""

from collections.abc import Iterable
from inspect import signature
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from ecgkit._runtime.files import Kind
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.settings import chosen_size

if TYPE_CHECKING:
    from ecgkit.experiments.report import Report

__all__ = ["EXPERIMENTS", "reproduce"]

# Each one's function of the size and the seed. It is imported only when it runs.
_RUNS = {
    "ssae": "reproduction.papers:ssae",
    "dae": "reproduction.papers:dae",
    "dbn": "reproduction.papers:dbn",
    "genetic": "reproduction.genetic:run",
    "unseen-patients": "reproduction.unseen_patients:run",
    "review": "reproduction.papers:review",
    "detectors": "training.detectors.experiment:run",
    "finders": "training.finders.experiment:run",
    "ten-answers": "reproduction.ten_answers:run",
    "ladders": "reproduction.papers:ladders",
}
EXPERIMENTS = tuple(_RUNS)


def refuse_options(name: str, options: Iterable[str]) -> None:
    for option in options:
        flag = option.replace("_", "-")
        raise EcgkitError(f"The experiment {name} has no option --{flag}. Leave it out.")


def model_file(name: str) -> Kind:
    """The kind of file that an experiment writes for `save_model`."""
    from ecgkit.beats.detector.stored import DETECTOR_FILE
    from ecgkit.features.finders.network import FINDERS_FILE
    from ecgkit.pipelines.stored import MODEL_FILE

    kinds = {"unseen-patients": MODEL_FILE, "detectors": DETECTOR_FILE, "finders": FINDERS_FILE}
    refuse_options(name, [] if name in kinds else ["save_model"])
    return kinds[name]


def reproduce(name: str, *, size: str | None = None, seed: int = 0, **options: Any) -> "Report":
    """Run an experiment, as `ecgkit reproduce` does.

    Parameters
    ----------
    name
        One of `EXPERIMENTS`, such as "ssae".
    size : {"quick", "full"}, optional
        "quick" trains on less, and "full" as the paper did. Both score the same test set. The
        default is `ECGKIT_SIZE`, or else "quick".
    seed
        The seed of the splits and of the training.
    **options
        The command's own flags: `only` for "review" and "ladders", `sweep` for "ssae", and
        `save_model` for the experiments that train a shipped model.

    Returns
    -------
    Report
        Print it to read it, or `save` it as JSON. Its `runs` hold a `Result` for each run.

    Examples
    --------
    >>> from ecgkit.reproduction import reproduce
    >>> report = reproduce("review", size="quick", only="svm-ensemble")
    >>> [run.protocol for run in report.runs]
    ['intra', 'inter']
    """
    require_choice("experiment", name, EXPERIMENTS)
    run = resolve_name(f"ecgkit.{_RUNS[name]}")
    refuse_options(name, [option for option in options if option not in signature(run).parameters])
    report: Report = run(chosen_size(size), seed, **options)
    return report
