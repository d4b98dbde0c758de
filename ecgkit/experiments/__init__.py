"""Scoring a system: protocols, `evaluate`, the result and its cache, and the stored studies."""

from ecgkit._runtime.moved import moved_names
from ecgkit.experiments.ablations import load_ablation
from ecgkit.experiments.benchmark import against_scoreboard
from ecgkit.experiments.comparison import difference, verdict
from ecgkit.experiments.evaluation import evaluate, validation_curve
from ecgkit.experiments.protocols import Protocol
from ecgkit.experiments.result import Result
from ecgkit.experiments.scoreboard import Scoreboard, load_scoreboard

__all__ = [
    "Protocol",
    "Result",
    "Scoreboard",
    "against_scoreboard",
    "difference",
    "evaluate",
    "load_ablation",
    "load_scoreboard",
    "validation_curve",
    "verdict",
]
__all__ += ["EXPERIMENTS", "reproduce"]  # For `import *` in a program of the first release.
__all__ += ["load_ladder"]  # For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)
