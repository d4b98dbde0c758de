"""Any of the course's methods in one pipeline, without widgets. See `docs/workbench.md`."""

from ecgkit.workbench.bench import Workbench
from ecgkit.workbench.registry import register_features, register_model
from ecgkit.workbench.result import Result
from ecgkit.workbench.settings import Settings, choices
from ecgkit.workbench.stored import load_run, save_run, to_csv, to_python
from ecgkit.workbench.summary import Summary, difference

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
