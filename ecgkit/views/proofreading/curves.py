"""Scores against the number of answers."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from ecgkit._runtime.files import Kind
from ecgkit.views.style import COLOURS, DASHES, new_figure, to_png

OWN_LABELS = "Uses the patient's own labels: the reference gave the answers."
TITLE_PIXELS = 18  # The rows at the top that hold nothing but that sentence.


def _titled(columns: int) -> tuple[Figure, np.ndarray]:
    figure, axes = new_figure(1, columns, size=(9.4, 3.2), sharey=True, squeeze=False)
    figure.suptitle(OWN_LABELS, fontsize=10.5)
    return figure, axes


def _is_curves(file: BinaryIO) -> bool:
    """A picture has no header to tell it by, but this one has its title."""
    old, new = (
        Image.open(one, formats=["PNG"]) for one in (file, io.BytesIO(to_png(_titled(1)[0])))
    )
    if old.size != new.size or "Matplotlib" not in old.info["Software"]:
        return False
    return np.array_equal(np.asarray(old)[:TITLE_PIXELS], np.asarray(new)[:TITLE_PIXELS])


CURVES_FILE = Kind("a figure of these curves", _is_curves)


def save_answer_curves(
    tables: Mapping[str, pd.DataFrame], path: str | Path, overwrite: bool = False
) -> None:
    """A PNG of the F1 of S and V with their intervals, from the tables of `ten-answers`."""
    curves = {title: table for title, table in tables.items() if "S low" in table}
    figure, axes = _titled(len(curves))
    for ax, (title, table) in zip(axes[0], curves.items(), strict=True):
        for label in "SV":
            ax.plot(table[label], color=COLOURS[label], ls=DASHES[label], lw=2, label=label)
            band = table[f"{label} low"], table[f"{label} high"]
            ax.fill_between(table.index, *band, color=COLOURS[label], alpha=0.18, lw=0)
        ax.set(xlabel="answers for each recording", ylim=(0, 101))
        ax.set_title(title, fontsize=10.5)
    axes[0, 0].set_ylabel("F1 (%), with 95% interval")
    axes[0, 0].legend(frameon=False, loc="lower right")
    CURVES_FILE.write(path, to_png(figure), overwrite)
