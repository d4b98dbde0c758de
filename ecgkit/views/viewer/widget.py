"""The ECG viewer's Python half: it sends what has changed, and answers requests for tiles."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from ecgkit.beats import CLASS_NAMES
from ecgkit.data import Record
from ecgkit.errors import EcgkitError
from ecgkit.views.outputs import with_still
from ecgkit.views.style import COLOURS, DPI, MARKERS, WIDTH, blank_figure, to_png
from ecgkit.views.viewer import tiles
from ecgkit.views.viewer.still import draw_still
from ecgkit.views.viewer.strip import Strip, number

FOLDER = Path(__file__).parent
MODULES = ("signals", "beats", "words", "paint", "controls", "view")
SAME_BEAT_SECONDS = 0.05
LOOKS = {name: [COLOURS[name], MARKERS[name], CLASS_NAMES[name]] for name in COLOURS}


def _script() -> str:
    """anywidget takes one module, so ours are joined, without their imports of each other."""
    texts = [(FOLDER / f"{name}.js").read_text(encoding="utf-8") for name in MODULES]
    return re.sub(r"(?m)^import [^;]*;", "", "".join(texts))


class EcgViewer(anywidget.AnyWidget):
    """The ECG viewer: a widget in which you pan, zoom, measure and select beats.

    Parameters
    ----------
    strip
        The `Strip` to show. With None, the viewer is empty until you call `show`.

    Attributes
    ----------
    strip
        The strip that is shown.
    start, seconds
        The start and the length of the window, in seconds. You can set, read or observe them.
    selected
        The index of the selected beat in the strip's `peaks`, or None. You can set, read or observe
        it too.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views import EcgViewer, Strip
    >>> strip = Strip({"II": np.zeros(3600)}, 360, peaks=[360, 720], labels=["N", "V"])
    >>> viewer = EcgViewer(strip)
    >>> viewer.next_beat("V")
    1
    """

    _esm = _script()
    _css = (FOLDER / "viewer.css").read_text(encoding="utf-8")

    start = traitlets.Any(0.0).tag(sync=True)
    seconds = traitlets.Any(8.0).tag(sync=True)
    selected = traitlets.Any(None, allow_none=True).tag(sync=True)

    # The time of the last click, if it met no beat.
    _pointed = traitlets.Float(None, allow_none=True).tag(sync=True)

    # Whether a click that gives the strip the focus does nothing else.
    _focus_first = traitlets.Bool(False).tag(sync=True)

    # A trait is sent only when its value changes. Each signal has one too: _signal0, _signal1…
    _looks = traitlets.Dict(LOOKS).tag(sync=True)
    _turn = traitlets.Int(0).tag(sync=True)
    _frame = traitlets.Dict().tag(sync=True)
    _shades = traitlets.Tuple().tag(sync=True)
    _peaks = traitlets.Dict().tag(sync=True)
    _labels = traitlets.Dict().tag(sync=True)
    _texts = traitlets.Dict().tag(sync=True)
    _chances = traitlets.Dict().tag(sync=True)
    _lit = traitlets.Dict().tag(sync=True)

    def __init__(self, strip: Strip | None = None) -> None:
        self._strip: Strip | None = None
        self._signals: dict[int, tuple[str, np.ndarray]] = {}
        if strip is not None:
            _require_strip(strip)
        super().__init__()
        self.on_msg(self._answer)
        if strip is not None:
            self.show(strip)

    @property
    def strip(self) -> Strip | None:
        """The last strip shown."""
        return self._strip

    def show(self, strip: Strip, move: bool = False) -> None:
        """Show another strip. Only what differs from the last strip is sent to the browser.

        The window and the selection stay as the user left them, with two exceptions. They move if
        the strip asks for a different window or selection than the last strip did. They also move
        if the strip has both a different title and a different length.

        Parameters
        ----------
        strip
            The `Strip`. A changed signal must be a new array, because a change in place is not
            noticed.
        move
            If True, always go to the strip's own window and selection.
        """
        _require_strip(strip)
        last, self._strip = self._strip, strip
        # Observers run at the end, when window, selection and strip agree again.
        with self.hold_sync(), self.hold_trait_notifications():
            self._place(strip, last, move)
            self._send_signals(strip, last)
            self._send_beats(strip, last)
            rows = [[name, strip.unit_of(name), name in strip.behind] for name in strip.leads]
            frame = {"title": str(strip.title), "simulated": bool(strip.simulated), "rows": rows}
            names = "fs", "origin", "length", "height"
            self._frame = frame | {name: getattr(strip, name) for name in names}
            self._shades = tuple(strip.shades)
            self._turn += 1

    def next_beat(self, label: str) -> int | None:
        """Centre and select the next beat of a class. After the last one comes the first again.

        Parameters
        ----------
        label
            The class, such as "V".

        Returns
        -------
        int or None
            The index of the beat in the strip's `peaks`, or None if there is no such beat.
        """
        strip = self._strip
        if strip is None or strip.labels is None or label not in strip.labels:
            return None
        start, seconds = strip.window(self.start, self.seconds)
        times, rows = strip.times, np.flatnonzero(strip.labels == label)
        rows = rows[np.argsort(times[rows], kind="stable")]
        if self.selected is not None and start <= times[self.selected] <= start + seconds:
            later = times[rows] > times[self.selected]
        else:
            later = times[rows] >= start
        row = int(rows[later.argmax()])
        with self.hold_sync(), self.hold_trait_notifications():
            self.start, self.selected = strip.window(times[row] - seconds / 2, seconds)[0], row
        return row

    def close(self) -> None:
        self._signals = {}
        super().close()

    @traitlets.validate("start", "seconds", "selected")
    def _check(self, proposal: Any) -> Any:
        name, value, strip = proposal["trait"].name, proposal["value"], self._strip
        try:
            if name == "seconds":
                return number(name, value, 0)
            if strip is None:
                return number(name, value) if name == "start" else None
            return strip.check_start(value) if name == "start" else strip.check_selected(value)
        except EcgkitError:
            if name not in self._property_lock:
                raise
            # The browser still spoke of the strip before this one.
            return {"start": strip.start if strip else 0.0, "seconds": 8.0}.get(name)

    def _place(self, strip: Strip, last: Strip | None, move: bool) -> None:
        if last is None or move or _asks_to_move(strip, last):
            self.start, self.seconds = strip.window(strip.start, strip.seconds)
            self.selected = strip.selected
            # The browser may have moved without our hearing of it yet.
            self._states_to_send.update(("start", "seconds", "selected"))
            return
        self.start, self.seconds = strip.window(self.start, self.seconds)
        if self.selected is not None and not np.array_equal(strip.times, last.times):
            gaps = np.abs(strip.times - last.times[self.selected])
            is_there = len(gaps) and gaps.min() <= SAME_BEAT_SECONDS
            self.selected = int(gaps.argmin()) if is_there else None

    def _send_signals(self, strip: Strip, last: Strip | None) -> None:
        rows = [(lead, strip.behind.get(name)) for name, lead in strip.leads.items()]
        pairs = enumerate(signal for row in rows for signal in row)
        signals = {slot: signal for slot, signal in pairs if signal is not None}
        window = (self.start - strip.origin) * strip.fs, self.seconds * strip.fs
        is_new = last is None or _is_another_recording(strip, last)
        for slot in self._signals.keys() - signals.keys():
            setattr(self, f"_signal{slot}", {})
            del self._signals[slot]
        for slot, signal in signals.items():
            if slot in self._signals and _is_same(self._signals[slot][1], signal):
                continue
            name, key = f"_signal{slot}", f"{self._turn}.{slot}"
            if not self.has_trait(name):
                self.add_traits(**{name: traitlets.Dict().tag(sync=True)})
            setattr(self, name, {"key": key, **tiles.opening(signal, *window, is_new)})
            self._signals[slot] = key, signal

    def _send_beats(self, strip: Strip, last: Strip | None) -> None:
        self._peaks, self._lit = _packed(strip.peaks, "<u4"), _packed(strip.lit, "u1")
        self._labels = _coded(strip.labels)
        if last is None or strip.texts is not last.texts:
            self._texts = _coded(strip.texts)
        probabilities = strip.chances or {}
        packed = _packed(list(probabilities.values()), "<f4")
        self._chances = {"names": list(probabilities), **packed}

    def _answer(self, _: Any, request: dict[str, Any], __: Any) -> None:
        """Send a signal's tiles, or all of it. One that has been replaced gets no answer."""
        signal = dict(self._signals.values()).get(request.get("key", ""))
        if signal is None:
            return
        if "tiles" in request:
            pieces = [tiles.tile(signal, *map(int, name.split("/"))) for name in request["tiles"]]
            self.send(request, pieces)
        elif len(signal) <= tiles.WHOLE_SAMPLES:
            packed = tiles.whole(signal)
            data = packed.pop("data")
            self.send(request | packed, [data])

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        if self._strip is None:
            return with_still(self, None) | {"text/plain": "Run this cell for the widget"}
        strip = replace(self._strip, start=self.start, seconds=self.seconds, selected=self.selected)
        figure = blank_figure((WIDTH / DPI, strip.height / DPI), simulated=False)
        draw_still(figure, strip)
        return with_still(self, to_png(figure))


def view_strip(record: Record, start: float = 0, seconds: float = 8, **changes: Any) -> EcgViewer:
    """Show a record in the ECG viewer, with the AAMI class of each beat.

    Parameters
    ----------
    record
        What `load_record` returns.
    start, seconds
        The start and the length of the stretch that is shown first, in seconds.
    **changes
        Other attributes of the `Strip`, such as `title` or `shades`. If you give `peaks`, the
        record's own labels are left out.

    Returns
    -------
    EcgViewer
        The widget. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.views import view_strip
    >>> viewer = view_strip(load_record(208), start=10, seconds=5)
    >>> viewer.start, viewer.seconds
    (10.0, 5.0)
    """
    return EcgViewer(Strip.of(record, start, seconds, **changes))


def _require_strip(strip: Any) -> None:
    if not isinstance(strip, Strip):
        raise EcgkitError(
            f"The viewer shows a Strip, not {type(strip).__name__}. Try `Strip.of(record)`."
        )


def _is_same(one: np.ndarray, other: np.ndarray) -> bool:
    return one is other or np.array_equal(one, other, equal_nan=True)


def _is_another_recording(strip: Strip, last: Strip) -> bool:
    """A title alone may change with a slider, which must not cost the student's zoom."""
    return strip.title != last.title and strip.length != last.length


def _asks_to_move(strip: Strip, last: Strip) -> bool:
    asked = [(one.start, one.seconds, one.selected) for one in (strip, last)]
    return asked[0] != asked[1] or _is_another_recording(strip, last)


def _packed(values: Any, kind: str) -> dict[str, Any]:
    return {} if values is None or not len(values) else {"data": np.asarray(values, kind).tobytes()}


def _coded(texts: np.ndarray | None) -> dict[str, Any]:
    """Each text once, and for each beat its place among them: one byte, if that is enough."""
    if texts is None:
        return {}
    names, codes = np.unique(texts, return_inverse=True)
    return {"names": names.tolist(), **_packed(codes, "u1" if len(names) <= 256 else "<u4")}
