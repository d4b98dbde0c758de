"""The one ECG viewer: a `Strip` says what to show, and an `EcgViewer` draws it in the browser."""

from ecgkit.views.viewer.still import draw_still
from ecgkit.views.viewer.strip import Strip
from ecgkit.views.viewer.widget import EcgViewer, view_strip

__all__ = ["EcgViewer", "Strip", "draw_still", "view_strip"]
