"""How a run's scores move: with a class's threshold, with a knob, and with worse or less data."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import precision_recall_curve

from ecgkit._runtime.progress import track
from ecgkit.beats.windows import WINDOWS
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.experiments import Result
from ecgkit.experiments.corpus import data_kind
from ecgkit.experiments.result import marked
from ecgkit.workbench.bench import Workbench
from ecgkit.workbench.settings import FIXED_CHOICES, Settings, thresholds_of

LEVELS = {
    "noise": (0, 0.25, 0.5, 1, 2),
    "shift_ms": (0, 10, 20, 40, 80),
    "train_share": (1, 0.3, 0.1, 0.03, 0.01),
}
MOST_POINTS = 200
# What a run from the menus has in place of knobs.
MENU_KNOBS: dict[str, tuple[Any, ...]] = {
    "per_class": (50, 200, 500, 2000, 5000),
    "window": tuple(WINDOWS),
    **{name: FIXED_CHOICES[name] for name in ("filter", "scaling", "resampling", "decomposition")},
}


def trade_off(run: Result, label: str) -> pd.DataFrame:
    """Trace a class's precision-recall curve, while the other classes' thresholds stay.

    Parameters
    ----------
    run
        What `Workbench.run` or `evaluate` returned. A stored run lacks the beats that are needed.
    label
        The class, such as "S".

    Returns
    -------
    pandas.DataFrame
        The class's Se and +P in percent, at each `threshold` of its own.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, trade_off
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> trade_off(run, "V").columns.tolist()
    ['threshold', 'Se', '+P']
    """
    run.require_beats()
    require_choice("class", label, run.confusion.classes)
    column, is_true = run.confusion.classes.index(label), run.labels == label
    if not is_true.any():
        return pd.DataFrame(columns=["threshold", "Se", "+P"], dtype=float)
    thresholds = thresholds_of(run.settings) if isinstance(run.settings, Settings) else 1
    rivals = np.delete(run.scores / thresholds, column, axis=1).max(axis=1)
    # The class wins while its score over its threshold is the highest.
    highest = run.scores[:, column] / np.maximum(rivals, 1e-30)
    precision, recall, levels = precision_recall_curve(is_true, highest, drop_intermediate=True)
    travelled = np.r_[0, np.hypot(np.diff(precision[:-1]), np.diff(recall[:-1])).cumsum()]
    kept = np.unique(np.searchsorted(travelled, np.linspace(0, travelled[-1], MOST_POINTS)))
    columns = {"threshold": levels[kept], "Se": 100 * recall[kept], "+P": 100 * precision[kept]}
    return marked(pd.DataFrame(columns), run.data)


def robustness(bench: Workbench, settings: Settings, against: str) -> pd.DataFrame:
    """Score settings at five levels of added noise, of shifted peaks, or of less training.

    Noise and shifts touch only the scored recordings, so they need no new training.

    Parameters
    ----------
    bench
        The workbench that runs them.
    settings
        The run to start from.
    against : {"noise", "shift_ms", "train_share"}
        The setting to vary.

    Returns
    -------
    pandas.DataFrame
        Each class's F1 in percent, with a row for each level.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, robustness
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> robustness(Workbench(), settings, "train_share").shape
    (5, 3)
    """
    require_choice("curve", against, LEVELS)
    rows = {
        level: bench.run(settings.but(**{against: level})).table()["F1"]
        for level in track(LEVELS[against], "Trying each level")
    }
    kind = data_kind(settings.but(**{against: LEVELS[against][-1]}).as_protocol())
    return marked(pd.DataFrame.from_dict(rows, orient="index").rename_axis(against), kind)


def knob_steps(settings: Settings) -> dict[str, tuple[Any, ...]]:
    """The values to try, for each setting of which the screen draws a curve."""
    if not settings.system:
        return MENU_KNOBS
    return {name: one.values for name, one in settings.as_system().knobs().items()}


def knob_value(settings: Settings, knob: str) -> Any:
    return settings.knob_values()[knob] if settings.system else getattr(settings, knob)


def on_validation(settings: Settings) -> Settings:
    """A curve is for choosing, so it never scores a test set."""
    return settings.but(protocol="validation", test_data="")


def knob_curve(bench: Workbench, settings: Settings, knob: str) -> dict[Any, pd.DataFrame]:
    """`Result.table` for each value of the knob. A value that cannot be trained is left out."""
    values = list(dict.fromkeys([*knob_steps(settings)[knob], knob_value(settings, knob)]))
    tables, refusals = {}, []
    for value in track(sorted(values) if isinstance(values[0], int | float) else values, knob):
        try:
            tables[value] = bench.run(on_validation(settings).but(**{knob: value})).table()
        except EcgkitError as error:
            refusals.append(error)
    if not tables:
        raise refusals[0]
    return tables
