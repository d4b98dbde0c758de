"""`plot_ablation` under its earlier name, whose argument had another name too."""

import pandas as pd
from matplotlib.figure import Figure

from ecgkit.views import plot_ablation


def plot_ladder(ladder: pd.DataFrame) -> Figure:
    return plot_ablation(ladder)
