"""The keypad's Python half."""

from pathlib import Path

import anywidget
import traitlets

from ecgkit.beats import CLASS_NAMES
from ecgkit.views.style import COLOURS, FADED

STRIKE, UNDO, ADD = "X", "U", "A"  # In the viewer, "-" zooms out.
KEYS = [
    *([label, name, COLOURS[label]] for label, name in CLASS_NAMES.items()),
    [STRIKE, "not a beat", FADED],
    [UNDO, "undo", "transparent"],
    [ADD, "add a beat", "transparent"],
]


class Keypad(anywidget.AnyWidget):
    """Sends {"key", "turn"} for a press, and {"remembered", "slot"} for what the browser kept.

    Attributes
    ----------
    turn : counts the questions.
    slot, saved : the browser keeps the text `saved` under this name.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    buttons = traitlets.List(KEYS).tag(sync=True)
    turn = traitlets.Int(0).tag(sync=True)
    slot = traitlets.Unicode().tag(sync=True)
    saved = traitlets.Unicode().tag(sync=True)
