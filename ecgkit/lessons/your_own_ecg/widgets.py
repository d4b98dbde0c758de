"""Lesson 13's widget."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ecgkit.analysis.classification import Classification, classify
from ecgkit.analysis.exports import label_files
from ecgkit.analysis.uploads import classify_upload, main_file, take_files
from ecgkit.errors import EcgkitError
from ecgkit.lessons.your_own_ecg.example import example_file, is_simulated_recording
from ecgkit.lessons.your_own_ecg.figures import whole_scene
from ecgkit.progress import report_progress
from ecgkit.readers import RateNeeded
from ecgkit.readers.names import shown
from ecgkit.views.charts.stage import Stage
from ecgkit.views.downloads import download_links
from ecgkit.views.style import to_png, with_still

NOTICE = (
    "On a public Binder, an upload leaves your computer. "
    "Over 10 MB, drag the file into the file browser on the left and give its path."
)
WFDB_PARTS = (".hea", ".dat", ".mat")


def _button(text: str, action: Callable[[], object], width: int) -> Any:
    button = widgets.Button(description=text, layout={"width": f"{width}px"})
    button.on_click(lambda _: action())
    return button


def _field(kind: Any, label: str, width: int, **options: Any) -> Any:
    look = {"style": {"description_width": "initial"}, "layout": {"width": f"{width}px"}}
    return kind(description=label, **look, **options)


def _in_widget_terms(text: str) -> str:
    """The messages are written for the command line."""
    text = text.replace(", such as --fs 360", ", such as 360")
    return text.replace("--fs", "the Rate box").replace("--lead", "the Lead box")


class RecordingScreen(widgets.VBox):
    """Read a recording, say what was understood, show its beats, and offer their labels.

    Attributes
    ----------
    result : the `Classification` on show, or None if the file was refused.
    """

    def __init__(self, path: str | Path | None = None) -> None:
        self.result: Classification | None = None
        self.stage = Stage()
        self._source: Path | dict[str, bytes] = Path(path or example_file())
        self.upload = widgets.FileUpload(multiple=True, layout={"width": "115px"})
        self.path = _field(widgets.Text, "or path", 190, continuous_update=False)
        self.rate = _field(widgets.Text, "Rate (Hz)", 175, placeholder="from the file")
        self.lead = _field(widgets.Combobox, "Lead", 150, placeholder="likeliest")
        self.read = _button("Read", self._refresh, 70)
        self.read.button_style = "primary"
        self.example = _button("Example", lambda: self._open(example_file()), 85)
        self.report, self.links = widgets.HTML(), widgets.HTML()
        row = [self.upload, self.path, self.rate, self.lead, self.read, self.example]
        self._top: tuple[Any, ...] = (
            widgets.HTML(f"<small>{NOTICE}</small>"),
            widgets.HBox(row, layout={"flex_flow": "row wrap"}),
            self.report,
        )
        super().__init__(self._top)
        self._refresh(expected=EcgkitError)  # Any other fault stops the cell, so a test sees it.
        self.upload.observe(lambda _: self._uploaded(), "value")
        self.path.observe(lambda _: self._path_given(), "value")

    def _uploaded(self) -> None:
        if not self.upload.value:
            return
        files = take_files(self.upload)
        if self.result is None and isinstance(self._source, dict):
            parts = [Path(name) for name in self._source | files]
            if len({part.stem for part in parts}) == 1 and all(
                p.suffix in WFDB_PARTS for p in parts
            ):
                files = self._source | files  # A header and its signal file, one after the other.
        self._open(files)

    def _path_given(self) -> None:
        if typed := self.path.value.strip(" \"'"):
            self._open(Path(typed), typed=True)

    def _open(self, source: Path | dict[str, bytes], typed: bool = False) -> None:
        # The last file's rate would silently override this one's.
        self._source, self.rate.value, self.lead.value, self.lead.options = source, "", "", ()
        if not typed:
            self.path.value = ""
        self._refresh()

    def _refresh(self, expected: type[Exception] = Exception) -> None:
        self.result, self.children, self.rate.layout.border = None, self._top, None
        self.links.value = ""
        self._say("Reading…")
        try:
            with report_progress(lambda label, done: self._say(f"{label}… {done:.0%}")):
                self._show(*self._classify())
        except KeyboardInterrupt:
            self._say("Stopped. Press Read to start again.")
        except RateNeeded as error:
            self.rate.layout.border = "2px solid #D55E00"
            self._say(f"⚠ {_in_widget_terms(str(error))} Then press Read.")
            if hasattr(self.rate, "focus"):  # Not in Colab's ipywidgets 7.
                self.rate.focus()
        except expected as error:  # A callback's traceback would go to a log that nobody reads.
            known = isinstance(error, EcgkitError)
            cause = str(error) if known else f"This file failed: {type(error).__name__}."
            self._say(f"⚠ {_in_widget_terms(cause)}")

    def _classify(self) -> tuple[str, Classification]:
        typed = self.rate.value.lower().replace(",", ".").replace("hz", "").strip()
        try:
            fs = float(typed) if typed else None
        except ValueError:
            raise RateNeeded(f"'{shown(self.rate.value)}' is not a number.") from None
        source, lead = self._source, self.lead.value.strip() or None
        if isinstance(source, dict):
            return main_file(source), classify_upload(source, fs, lead)
        return source.name, classify(source, fs=fs, lead=lead)

    def _show(self, name: str, result: Classification) -> None:
        self.stage.show(whole_scene(result))
        self.links.value = f"Download the labels: {download_links(label_files(result, name))}"
        self.result, self.lead.options = result, result.leads
        self.children = (*self._top, self.stage, self.links)
        mark = "SIMULATED DATA. " if is_simulated_recording(result) else ""
        self._say(f"{mark}{shown(name, 80)}: {_in_widget_terms(str(result))}")

    def _say(self, text: str) -> None:
        style = "line-height:1.5;white-space:pre-line"
        self.report.value = f'<div role="alert" style="{style}">{html.escape(text)}</div>'

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        return with_still(self, to_png(self.stage.still()) if self.result else None)
