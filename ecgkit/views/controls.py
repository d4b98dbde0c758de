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
    """Make a slider that reports its value while it is dragged.

    Parameters
    ----------
    label
        The text beside the slider.
    value
        The value at the start.
    low, high
        The smallest and the largest value.
    step
        The distance between values. If it is an int, the slider holds whole numbers only, so give a
        float such as 0.1 for fractions.
    width
        The width in pixels, with the label.

    Returns
    -------
    ipywidgets.IntSlider or ipywidgets.FloatSlider
        A control for an `Explorer`. Its `value` is the present setting.

    Examples
    --------
    >>> from ecgkit.views import slider
    >>> slider("Threshold (mV)", 0.5, 0, 2, step=0.1).value
    0.5
    """
    kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    return kind(value=value, min=low, max=high, step=step, **_look(label, width))


def steps(label: str, value: Any, options: Iterable[Any], *, width: int = 340) -> Any:
    """A slider over a few listed values."""
    return widgets.SelectionSlider(value=value, options=options, **_look(label, width))


def menu(label: str, options: Iterable[Any], value: Any = None, *, width: int = 260) -> Any:
    """Make a drop-down menu.

    Parameters
    ----------
    label
        The text beside the menu.
    options
        The values, or (text, value) pairs.
    value
        The value at the start. By default it is the first one.
    width
        The width in pixels, with the label.

    Returns
    -------
    ipywidgets.Dropdown
        A control for an `Explorer`. Its `value` is the present choice.

    Examples
    --------
    >>> from ecgkit.views import menu
    >>> menu("Class", [("normal", "N"), ("ventricular", "V")]).value
    'N'
    """
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(options=list(options), **start, **_look(label, width))


def switch(label: str, value: bool = False, *, width: int = 260) -> Any:
    """A check box."""
    return widgets.Checkbox(value=value, indent=False, **_look(label, width))
