"""The workbench's screen and its pictures. The rest of the workbench loads no widgets."""

from ecgkit.workbench.screen.curves import plot_robustness, plot_trade_offs
from ecgkit.workbench.screen.plots import plot_cell, plot_difference, plot_run
from ecgkit.workbench.screen.wiring import WorkbenchScreen

__all__ = [
    "WorkbenchScreen",
    "plot_cell",
    "plot_difference",
    "plot_robustness",
    "plot_run",
    "plot_trade_offs",
]
