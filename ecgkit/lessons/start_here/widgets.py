"""Lesson 00's widget. It opens on an ECG that is always at hand, while the scored ones download."""

import html
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import anywidget
import ipywidgets as widgets
import numpy as np

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import is_simulated
from ecgkit.data.download import Fetch
from ecgkit.data.source import fetch_behind
from ecgkit.evaluation import Confusion
from ecgkit.lessons.start_here.readings import Reading, read_installed_ecg, read_record
from ecgkit.views.charts import Axis, Panel, Scene, bars
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.running import poster
from ecgkit.views.scores import describe, score_panels
from ecgkit.views.style import colour

# Two test records, chosen by their reference labels: one with many S beats, one with many V.
RECORDS = ("222", "200")
INSTALLED = "built-in ECG"
WEIGHTS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)
HEIGHT = 185


@dataclass(frozen=True, eq=False)
class Decision(Confusion):
    """Both records' score at one weight (empty for the built-in ECG), and the labels in view."""

    reading: Reading
    labels: np.ndarray

    @property
    def changed(self) -> np.ndarray:
        """Whether each beat's label differs from the one at weight 1."""
        return np.asarray(self.labels != self.reading.labels(1))


def _draw(decision: Decision) -> Scene:
    strip = replace(decision.reading.strip, labels=decision.labels, lit=decision.changed)
    panels = score_panels(decision) if decision.counts.any() else [_counts(decision.labels)]
    return Scene(panels, strip, HEIGHT, simulated=strip.simulated)


def _counts(labels: np.ndarray) -> Panel:
    counts = [(labels == label).sum() for label in INTER_CLASSES]
    marks = bars(range(3), counts, [colour(label) for label in INTER_CLASSES], lying=True)
    classes = Axis("label", (2.6, -0.6), dict(enumerate(INTER_CLASSES)))
    title = "Beats given each label. Sensitivity needs true labels, which this ECG lacks"
    return Panel(marks, title, Axis("beats", (0, 1.05 * len(labels))), classes)


def _describe(decision: Decision) -> str:
    changed = f"Labels changed: {decision.changed.sum():,}."
    return f"{changed} {describe(decision)}" if decision.counts.any() else changed


class InView(anywidget.AnyWidget):
    """The widget is too tall to fit under the lesson's title, and its bars must not go unseen."""

    _esm = Path(__file__).with_name("in_view.js").read_text(encoding="utf-8")


class FirstSlider(Explorer):
    """The slider, and a line that follows the download behind it."""

    def __init__(self) -> None:
        self._readings: dict[str, Reading] = {}
        self._post = poster()
        self.news = widgets.HTML()
        self.retry = widgets.Button(description="Try again", layout={"flex": "none"})
        self.retry.on_click(lambda _: self._download())
        self._footer = widgets.HBox([self.news])
        first = fetch_behind("mitdb", RECORDS)
        if not self._post:  # Outside a kernel nothing could be added later.
            first.wait()
        is_here = first.done and first.error is None
        names = [*(RECORDS if is_here else ()), INSTALLED]
        controls = {
            "weight": steps(
                "Weight of rare beats", 1, [(f"× {each:g}", each) for each in WEIGHTS], width=520
            ),
            "recording": menu("Recording", names, INSTALLED if is_simulated() else None),
        }
        super().__init__(controls, self._decide, _draw, _describe)
        self.children: tuple[widgets.Widget, ...] = (*self.children, self._footer, InView())
        self._download(first)

    def _reading(self, name: str) -> Reading:
        if name not in self._readings:
            self._readings[name] = read_installed_ecg() if name == INSTALLED else read_record(name)
        return self._readings[name]

    def _decide(self, weight: float, recording: str) -> Decision:
        reading, scored = self._reading(recording), () if recording == INSTALLED else RECORDS
        counts = sum((self._reading(name).counts(weight) for name in scored), np.zeros((3, 3), int))
        return Decision(counts, INTER_CLASSES, reading, reading.labels(weight))

    def _download(self, first: Fetch | None = None) -> None:
        first = first or fetch_behind("mitdb", RECORDS)
        self._follow(first, "For the sensitivities", self._use_records)

    def _use_records(self) -> None:
        choice = self.controls["recording"]
        if RECORDS[0] not in choice.options:
            choice.options = (*RECORDS, INSTALLED)  # This chooses the first.
        if self._post:
            self._follow(fetch_behind("mitdb"), "For the later lessons", lambda: None)

    def _follow(self, fetch: Fetch, purpose: str, then: Callable[[], None]) -> None:
        """Report on a download until it ends, and call `then` if it ends well."""

        def report() -> None:
            if fetch.error:
                self._tell(f"⚠ {fetch.error}", self.retry)
            elif not fetch.done:
                self._tell(f"{purpose}: {fetch.describe()}")

        def end() -> None:
            self._tell("")
            report() if fetch.error else then()

        def watch(post: Callable[[Callable[[], None]], None]) -> None:
            while not fetch.wait(0.5):
                post(report)
            post(end)

        if fetch.done or not self._post:
            fetch.wait()
            end()
        else:
            report()
            threading.Thread(target=watch, args=[self._post], daemon=True).start()

    def _tell(self, text: str, *more: widgets.Widget) -> None:
        self.news.value = text and f'<div style="line-height:1.4">{html.escape(text)}</div>'
        self._footer.children = (self.news, *more)


def first_slider() -> Explorer:
    """Show an ECG labelled by ecgkit's own model, with a slider for the weight of rare beats.

    The slider multiplies the probabilities of S and V before each beat gets its most probable
    class. A higher weight finds more of these beats, and raises more false alarms.

    If records 222 and 200, which give the scores, are not yet on this computer, the widget opens on
    a built-in ECG while they download. In a notebook it then downloads the rest of the MIT-BIH
    database in the background, for the later lessons.

    Returns
    -------
    Explorer
        The widget. Its controls are `weight` and `recording`.

    Examples
    --------
    >>> from ecgkit.lessons.start_here import first_slider
    >>> explorer = first_slider()
    >>> before = (explorer.result.labels != "N").sum()
    >>> explorer.controls["weight"].value = 100
    >>> bool((explorer.result.labels != "N").sum() >= before)
    True
    """
    return FirstSlider()
