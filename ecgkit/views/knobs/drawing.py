"""A knob's curve as panels for the widget, and as a figure for a paper."""

import json
import warnings
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.errors import EcgkitError
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Shapes, Texts, rule
from ecgkit.views.charts.still import draw_panel
from ecgkit.views.knobs.curve import Curve, value_text
from ecgkit.views.style import DASHES, FADED, INK, MARKERS, colour, new_figure

TITLES = {"Se": "Sensitivity (Se)", "+P": "Positive predictivity (+P)", "F1": "F1"}
LETTERS_ACROSS = 34  # As many as fit below a third of the page.
_STORED: dict[str, Any] = {
    kind.__name__: kind for kind in (Panel, Axis, Lines, Shapes, Texts, Picture)
}


def curve_panel(curve: Curve, score: str, label: str, last: Curve | None = None) -> Panel:
    """The first seed as a line, and the range of the seeds as a band. A gap stays a gap."""
    scores = curve.scores(score)
    earlier = last.scores(score)[:, 0] if last else np.full_like(scores[:, 0], np.nan)
    return _panel(curve, score, label, scores[:, 0], scores, earlier)


def _panel(
    curve: Curve, score: str, label: str, lines: np.ndarray, scores: np.ndarray, earlier: Any
) -> Panel:
    places, texts = np.arange(len(curve.steps)), list(map(value_text, curve.steps))
    is_crowded = len(texts) * (1 + max(map(len, texts))) > LETTERS_ACROSS
    is_lying = is_crowded and isinstance(curve.steps[0], str)

    def placed(along: Any, values: Any) -> tuple[Any, Any]:
        return (values, along) if is_lying else (along, values)

    marks: list[Any] = []
    for name, own in zip(INTER_CLASSES, scores, strict=True):
        marks.append(Shapes(*placed(*_band(own)), colour(name), 0.2))
    if earlier is not None:
        for name, own in zip(INTER_CLASSES, earlier, strict=True):
            marks.append(Lines(*placed(*_joined(own)), FADED, 1.2, DASHES[name]))
        here = {"y" if is_lying else "x": curve.place}
        marks.append(rule(**here, colour=INK, dash="dotted", label="now"))
    for name, own in zip(INTER_CLASSES, lines, strict=True):
        known = np.isfinite(own)
        marks.append(Lines(*placed(*_joined(own)), colour(name), 1.8, DASHES[name]))
        dots = placed(places[known], own[known])
        marks.append(Lines(*dots, colour(name), 0, marker=MARKERS[name], size=7, label=name))
    every = 1 if is_lying else -(-sum(len(text) + 2 for text in texts) // LETTERS_ACROSS)
    ticks = dict(list(enumerate(texts))[::every])
    ends = (-0.4, len(texts) - 0.6)
    knob = Axis("", ends[::-1], ticks) if is_lying else Axis(label, ends, ticks)
    percent = Axis("%", (-4, 104), (0, 50, 100) if is_lying else range(0, 101, 25))
    return Panel(marks, TITLES[score], *placed(knob, percent))


def _joined(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Only the stretches between neighbours that are both known, with NaN between them."""
    starts = np.flatnonzero(np.isfinite(values[:-1] + values[1:]))
    is_on_line = np.isin(np.arange(len(values)), [*starts, *(starts + 1)])
    along, shown = (np.where(is_on_line, one, np.nan) for one in (np.arange(len(values)), values))
    return (along, shown) if len(starts) else (np.empty(0), np.empty(0))


def _band(by_seed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A polygon between each two neighbours that both have two seeds or more."""
    low, high = np.fmin.reduce(by_seed), np.fmax.reduce(by_seed)
    has_range = np.isfinite(by_seed).sum(axis=0) > 1
    left = np.flatnonzero(has_range[:-1] & has_range[1:])
    right = left + 1
    along = np.column_stack([left, right, right, left])
    return along, np.column_stack([low[left], low[right], high[right], high[left]])


def paper_figure(curve: Curve, label: str, system: str) -> Figure:
    """Se and +P as means over the seeds, at the width of two columns."""
    figure, axes = new_figure(1, 2, size=(7.2, 3.1))
    for ax, score in zip(axes, ("Se", "+P"), strict=True):
        scores = curve.scores(score)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mean of empty slice")
            draw_panel(ax, _panel(curve, score, label, np.nanmean(scores, axis=1), scores, None))
    counts = np.isfinite(curve.scores("Se")[0]).sum(axis=0)
    seeds = f"{counts.max()}" if counts.min() == counts.max() else f"up to {counts.max()}"
    about = f"{system}, {curve.present.patients} patients of DS1: mean and range of {seeds} seed(s)"
    figure.suptitle(about, fontsize=9, parse_math=False)
    return figure


def panel_text(panel: Panel) -> str:
    """A panel as JSON, so that it can be cached beside the scores that it belongs to."""
    if not isinstance(panel, Panel):
        raise EcgkitError(f"The picture function returned {panel!r:.40}. Return one `Panel`.")
    return json.dumps(panel, default=_plain)


def _plain(part: Any) -> Any:
    if is_dataclass(part):
        if type(part).__name__ not in _STORED:
            raise EcgkitError("A picture takes no clicks. Use Lines, Shapes, Texts and Picture.")
        own = {one.name: getattr(part, one.name) for one in fields(part)}
        if isinstance(ticks := own.get("ticks"), dict):  # JSON's keys can only be text.
            own["ticks"] = {"pairs": list(ticks.items())}
        return {"kind": type(part).__name__, **own}
    values = np.asarray(part)
    return (values.astype(float).round(5) if values.dtype.kind == "f" else values).tolist()


def read_panel(text: str) -> Panel:
    def built(own: dict[str, Any]) -> Any:
        if "pairs" in own:
            return dict(own["pairs"])
        arrays = {"image": np.array(own["image"])} if "image" in own else {}
        return _STORED[own.pop("kind")](**own | arrays)

    panel: Panel = json.loads(text, object_hook=built)
    return panel
