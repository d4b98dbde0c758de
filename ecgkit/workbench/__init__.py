"""Any of the course's methods in one pipeline, without widgets. See `docs/workbench.md`."""

from ecgkit._runtime.moved import moved_names
from ecgkit.experiments import Result, difference, verdict
from ecgkit.pipelines.registry import register_features, register_model
from ecgkit.workbench.bench import Workbench
from ecgkit.workbench.curves import robustness, trade_off
from ecgkit.workbench.reports import methods, predictions_csv, to_latex, to_markdown
from ecgkit.workbench.runs import RunTable
from ecgkit.workbench.settings import Settings, choices
from ecgkit.workbench.stored import load_run, save_run, to_csv, to_python

__all__ = [
    "Result",
    "RunTable",
    "Settings",
    "Summary",
    "Workbench",
    "choices",
    "difference",
    "load_run",
    "methods",
    "predictions_csv",
    "preset",
    "register_features",
    "register_model",
    "robustness",
    "save_run",
    "to_csv",
    "to_latex",
    "to_markdown",
    "to_python",
    "trade_off",
    "verdict",
]

__getattr__ = moved_names(__name__)
