"""The sliders, menus and switches of every widget."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets


def _look(label: str, width: int) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "initial"},
        "layout": {"width": f"{width}px", "margin": "2px 12px 2px 0"},
    }


def slider(
    label: str, value: float, low: float, high: float, step: float = 1, *, width: int = 340
) -> Any:
    """A slider that reports while it is dragged. It moves in whole numbers if `step` is an int."""
    kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    return kind(value=value, min=low, max=high, step=step, **_look(label, width))


def steps(label: str, value: Any, options: Iterable[Any], *, width: int = 340) -> Any:
    """A slider over a few listed values."""
    return widgets.SelectionSlider(value=value, options=options, **_look(label, width))


def menu(label: str, options: Iterable[Any], value: Any = None, *, width: int = 260) -> Any:
    """A drop-down menu of values, or of (text, value) pairs. It starts at `value`, or the first."""
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(options=list(options), **start, **_look(label, width))


def switch(label: str, value: bool = False, *, width: int = 260) -> Any:
    """A check box."""
    return widgets.Checkbox(value=value, indent=False, **_look(label, width))
