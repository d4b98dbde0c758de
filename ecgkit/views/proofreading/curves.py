"""Scores against the number of answers."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ecgkit.files import atomic_path
from ecgkit.views.style import COLOURS, DASHES, new_figure, to_png

OWN_LABELS = "Uses the patient's own labels: the reference gave the answers."


def save_answer_curves(tables: Mapping[str, pd.DataFrame], path: str | Path) -> None:
    """A PNG of the F1 of S and V with their intervals, from the tables of `ten-answers`."""
    curves = {title: table for title, table in tables.items() if "S low" in table}
    figure, axes = new_figure(1, len(curves), size=(9.4, 3.2), sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes[0], curves.items(), strict=True):
        for label in "SV":
            ax.plot(table[label], color=COLOURS[label], ls=DASHES[label], lw=2, label=label)
            band = table[f"{label} low"], table[f"{label} high"]
            ax.fill_between(table.index, *band, color=COLOURS[label], alpha=0.18, lw=0)
        ax.set(xlabel="answers for each recording", ylim=(0, 101))
        ax.set_title(title, fontsize=10.5)
    axes[0, 0].set_ylabel("F1 (%), with 95% interval")
    axes[0, 0].legend(frameon=False, loc="lower right")
    figure.suptitle(OWN_LABELS, fontsize=10.5)
    with atomic_path(path) as partial:
        partial.write_bytes(to_png(figure))
