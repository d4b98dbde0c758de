"""Lesson 13's widget."""

import html
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ecgkit.analysis import classify, score
from ecgkit.analysis.classification import Classification, label_files
from ecgkit.analysis.uploads import annotation_files
from ecgkit.errors import EcgkitError
from ecgkit.lessons.your_own_ecg.example import example_file, is_simulated_recording
from ecgkit.lessons.your_own_ecg.figures import whole_scene
from ecgkit.readers.names import shown
from ecgkit.views.charts.stage import Stage
from ecgkit.views.downloads import download_links
from ecgkit.views.outputs import with_still
from ecgkit.views.recordings.opener import RecordingOpener, button, in_widget_terms, report_file
from ecgkit.views.style import to_png


class RecordingScreen(RecordingOpener):
    """A widget that opens an ECG file, classifies its beats, and offers the labels to download.

    Upload a file or type its path. The screen says how it understood the file, and lets you correct
    the sampling rate and the lead. A recording that comes with WFDB annotations is scored against
    them.

    Parameters
    ----------
    path
        The recording to open first, in any format that `ecgkit.classify` reads. With None, it is
        the file from `example_file`.

    Attributes
    ----------
    result
        The `Classification` on show, or None if the file was refused.

    Examples
    --------
    >>> from ecgkit.lessons.your_own_ecg import RecordingScreen
    >>> screen = RecordingScreen()
    >>> round(screen.result.fs)
    360
    >>> print(RecordingScreen("no_such_file.csv").result)
    None
    """

    def __init__(self, path: str | Path | None = None) -> None:
        self.result: Classification | None = None
        self.stage, self.links, self.scores = Stage(), widgets.HTML(), widgets.HTML()
        self.example = button("Example", lambda: self._open(example_file()), 85)
        self.make_report = button("Make report", self._make_report, 115)
        self._foot = widgets.HBox([self.make_report, self.links])
        self._files: dict[str, bytes] = {}
        super().__init__(Path(path or example_file()), self.example)
        self._refresh(expected=EcgkitError)  # Any other fault stops the cell, so a test sees it.

    def _clear(self) -> None:
        super()._clear()
        self.result, self.links.value, self.scores.value = None, "", ""

    def _read(self, path: Path, fs: float | None, lead: str | None) -> None:
        result = classify(path, fs=fs, lead=lead)
        if isinstance(self._source, dict):
            references = [path.with_name(name) for name in annotation_files(self._source)]
            result = replace(result, sources=())
        else:
            references = [one for one in [result.sources[0].with_suffix(".atr")] if one.is_file()]
        self.scores.value = "".join(_scored(path, one, result, fs) for one in references)
        self.stage.show(whole_scene(result))
        self._name, self._files = path.name, label_files(result, path.name)
        self.links.value = f"Download: {download_links(self._files)}"
        self.result, self.lead.options = result, result.leads
        self.children = (*self._top, self.stage, self._foot, self.scores)
        mark = "SIMULATED DATA. " if is_simulated_recording(result) else ""
        self._say(f"{mark}{shown(path.name, 80)}: {in_widget_terms(str(result))}")

    def _make_report(self) -> None:
        if self.result:
            with self._faults_in_words():
                self._files |= report_file(self.result, self._name)
                self.links.value = f"Download: {download_links(self._files)}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        return with_still(self, to_png(self.stage.still()) if self.result else None)


def _scored(recording: Path, reference: Path, result: Classification, fs: float | None) -> str:
    name = html.escape(shown(reference.name, 80))
    try:
        scores = score(recording, reference, result, fs=fs)
    except EcgkitError as error:  # The labels are still worth showing.
        return f"<p>⚠ Not scored against {name}. {html.escape(str(error))}</p>"
    table = scores.table().to_html(na_rep="-", float_format="%.1f", border=0)
    return f'<b>Against {name}.</b> {scores.period}<div class="jp-RenderedHTMLCommon">{table}</div>'
