"""The controls that open a user's recording, by upload or by path."""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets

from ecgkit._runtime.progress import report_progress
from ecgkit.analysis.classification import Classification
from ecgkit.analysis.exports import plain_stem
from ecgkit.analysis.uploads import main_file, on_disk
from ecgkit.errors import EcgkitError
from ecgkit.readers import RateNeeded
from ecgkit.readers.bids import sidecar_path
from ecgkit.readers.names import shown
from ecgkit.readers.peaks import looks_like_annotations
from ecgkit.views.recordings.report import report_html
from ecgkit.views.upload import LARGEST_MB, Upload

NOTICE = (
    "On a public Binder, an upload leaves your computer. "
    f"If a file is over {LARGEST_MB} MB, drag it into the file browser and give its path."
)
SMALL = "font-size:12px;line-height:1.35"
WFDB_PARTS = (".hea", ".dat", ".mat")
Source = Path | dict[str, bytes]


def button(text: str, action: Callable[[], object], width: int) -> Any:
    made = widgets.Button(description=text, layout={"width": f"{width}px", "flex": "none"})
    made.on_click(lambda _: action())
    return made


def report_file(result: Classification, name: str) -> dict[str, bytes]:
    """The HTML report of the recording `name`, as a download."""
    return {f"{plain_stem(name)}_report.html": report_html(result, name).encode()}


def _field(kind: Any, label: str, width: int, **options: Any) -> Any:
    look = {"style": {"description_width": "initial"}, "layout": {"width": f"{width}px"}}
    return kind(description=label, continuous_update=False, **look, **options)


def in_widget_terms(text: str) -> str:
    """The messages are written for the command line."""
    text = text.replace(", such as --fs 360", ", such as 360")
    return text.replace("--fs", "the Rate box").replace("--lead", "the Lead box")


class EnterKey(anywidget.AnyWidget):
    """Makes Enter, in a box of class `ecg-enter`, press the main button of the same row."""

    _esm = Path(__file__).with_name("enter.js").read_text(encoding="utf-8")


class RecordingOpener(widgets.VBox):
    """The top of a screen. A subclass gives `_read`, and puts its own widgets below `_top`."""

    def __init__(self, source: Source | None, *more: Any) -> None:
        self._source, self._is_open = source, False
        self._spent: set[Any] = set()  # The boxes whose text was for that recording.
        self.upload = Upload("Upload", multiple=True)
        self.path = _field(widgets.Text, "or path", 190)
        self.rate = _field(widgets.Text, "Rate (Hz)", 175, placeholder="from the file")
        self.lead = _field(widgets.Combobox, "Lead", 150, placeholder="likeliest")
        for box in self.rate, self.lead:
            box.add_class("ecg-enter")
        self.read = button("Read", self._refresh, 70)
        self.read.button_style = "primary"
        self.report = widgets.HTML()
        row = [self.upload, self.path, self.rate, self.lead, self.read, *more, EnterKey()]
        self._top: tuple[Any, ...] = (
            widgets.HTML(f'<div style="{SMALL}">{NOTICE}</div>'),
            widgets.HBox(row, layout={"flex_flow": "row wrap"}).add_class("ecg-opener"),
            self.report,
        )
        super().__init__(self._top)
        self.upload.observe(lambda _: self._uploaded(), "value")
        self.path.observe(lambda _: self._path_given(), "value")
        for box in self.rate, self.lead:
            box.observe(lambda change: self._spent.discard(change["owner"]), "value")

    def _read(self, path: Path, fs: float | None, lead: str | None) -> None:
        """Read and show the recording. An upload is on disk only until this returns."""
        raise NotImplementedError

    def _clear(self) -> None:
        """Take the last recording off the screen."""
        self.children = self._top

    def _uploaded(self) -> None:
        if self.upload.value:
            self._take(self.upload.take())

    def _take(self, files: dict[str, bytes]) -> None:
        """The parts of one record may come one after the other."""
        if isinstance(self._source, dict):
            both = self._source | files
            late = [name for name in files if not looks_like_annotations(name, files[name])]
            completes = not self._is_open and all(Path(name).suffix in WFDB_PARTS for name in late)
            stems = {Path(name).stem.removesuffix("annotations") for name in both}
            is_described = len(both) == 2 and any(str(sidecar_path(Path(n))) in both for n in both)
            if is_described or (len(stems) == 1 and (completes or not late)):
                files, self._spent = both, set()
        self._open(files)

    def _path_given(self) -> None:
        if typed := self.path.value.strip(" \"'"):
            self._open(Path(typed), typed=True)

    def _open(self, source: Source, typed: bool = False) -> None:
        self._source, self.lead.options = source, ()
        # The last file's rate would silently override this one's. One typed since is for this file.
        for box in list(self._spent):
            box.value = ""
        if not typed:
            self.path.value = ""
        self._refresh()

    def _refresh(self, expected: type[Exception] = Exception) -> None:
        if (source := self._source) is None:
            self._say("Upload a recording or give its path first.")
            return
        self._clear()
        self._is_open, self.rate.layout.border = False, None
        self._say("Reading…")
        with self._faults_in_words(expected):
            fs, lead = self._typed_rate(), self.lead.value.strip() or None
            with report_progress(lambda label, done: self._say(f"{label}… {done:.0%}")):
                if isinstance(source, Path):
                    self._read(source, fs, lead)
                else:
                    on_disk(source, lambda folder: self._read(folder / main_file(source), fs, lead))
            self._is_open, self._spent = True, {self.rate, self.lead}

    @contextmanager
    def _faults_in_words(self, expected: type[Exception] = Exception) -> Iterator[None]:
        try:
            yield
        except KeyboardInterrupt:
            self._say("Stopped. Press Read to start again.")
        except RateNeeded as error:
            self.rate.layout.border = "2px solid #D55E00"
            self._say(f"⚠ {in_widget_terms(str(error))} Then press Read.")
            if hasattr(self.rate, "focus"):  # Not in Colab's ipywidgets 7.
                self.rate.focus()
        except expected as error:  # A callback's traceback would go to a log that nobody reads.
            known = isinstance(error, EcgkitError)
            cause = str(error) if known else f"This file failed: {type(error).__name__}."
            self._say(f"⚠ {in_widget_terms(cause)}")

    def _typed_rate(self) -> float | None:
        typed = self.rate.value.lower().replace(",", ".").replace("hz", "").strip()
        try:
            return float(typed) if typed else None
        except ValueError:
            raise RateNeeded(f"'{shown(self.rate.value)}' is not a number.") from None

    def _say(self, text: str, notes: str = "") -> None:
        """A screen reader speaks `text` at each change, but not the `notes` above it."""
        style = "line-height:1.5;white-space:pre-line"
        above = notes and f'<div role="note" style="{SMALL}">{html.escape(notes)}</div>'
        self.report.value = f'{above}<div role="alert" style="{style}">{html.escape(text)}</div>'
