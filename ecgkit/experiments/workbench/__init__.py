"""Any of the course's methods in one pipeline, without widgets. See `docs/workbench.md`."""

from ecgkit.experiments.workbench import (
    review_convolutional,  # noqa: F401
    review_engineered,  # noqa: F401
    review_recurrent,  # noqa: F401  Fills the menus.
)
from ecgkit.experiments.workbench.bench import Workbench
from ecgkit.experiments.workbench.registry import register_features, register_model
from ecgkit.experiments.workbench.result import Result
from ecgkit.experiments.workbench.settings import Settings, choices
from ecgkit.experiments.workbench.stored import load_run, save_run, to_csv, to_python
from ecgkit.experiments.workbench.summary import Summary, difference

__all__ = [
    "Result",
    "Settings",
    "Summary",
    "Workbench",
    "choices",
    "difference",
    "load_run",
    "register_features",
    "register_model",
    "save_run",
    "to_csv",
    "to_python",
]
