"""The proofreading screen: a question, a key for each answer, and what the answer changed."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ecgkit.analysis.classification import label_files
from ecgkit.analysis.proofreading import proofread
from ecgkit.analysis.proofreading.answers import (
    CHOICES,
    NO_BEAT,
    Answer,
    looks_like_answers,
    parse_answers,
)
from ecgkit.analysis.proofreading.reading import SETTLED_ANSWERS, Proofreading
from ecgkit.analysis.proofreading.trial import Marking
from ecgkit.beats import CLASS_NAMES
from ecgkit.beats.detector import on_tips
from ecgkit.errors import EcgkitError
from ecgkit.readers.names import shown
from ecgkit.views.charts import Scene
from ecgkit.views.charts.stage import Stage
from ecgkit.views.downloads import download_links
from ecgkit.views.outputs import with_still
from ecgkit.views.proofreading.keeping import Keeper
from ecgkit.views.proofreading.keypad import ADD, STRIKE, UNDO, Keypad
from ecgkit.views.proofreading.panels import FEWEST_SCORED, Groups, beat_panel, sensitivity_panel
from ecgkit.views.recordings.opener import (
    SMALL,
    RecordingOpener,
    Source,
    button,
    in_widget_terms,
    report_file,
)
from ecgkit.views.recordings.strips import from_simulator, strip_of
from ecgkit.views.style import to_png
from ecgkit.views.viewer import EcgViewer, Strip

SECONDS = 7
SETTLED = f"Your last {SETTLED_ANSWERS} answers changed little, so more are unlikely to help."


class ProofreadingScreen(RecordingOpener):
    """A widget in which you correct the labels of a recording, one beat at a time.

    It asks for the class of one beat, and uses your answer to correct similar beats too (active
    learning). Each answer is saved at once, in `folder` and in the browser. The answers are loaded
    again when the same recording is opened.

    Parameters
    ----------
    reading
        What `ecgkit.proofread` returns. With None, the screen asks for an upload or a path.
    reference
        The sample numbers and the classes of the true beats, as `reference_beats` gives them. If
        they are given, the screen draws the sensitivity of each class after each answer.
    folder
        The folder for the file of answers.

    Attributes
    ----------
    reading
        The `Proofreading` that is shown, or None.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.data import load_record
    >>> from ecgkit.views import ProofreadingScreen
    >>> record = load_record(208)
    >>> screen = ProofreadingScreen(proofread(record.signal[:10_800], fs=record.fs))
    >>> screen.press("N")
    >>> len(screen.reading.answers)
    1
    """

    def __init__(
        self,
        reading: Proofreading | None = None,
        reference: tuple[np.ndarray, np.ndarray] | None = None,
        folder: str | Path = ".",
    ) -> None:
        self.reading: Proofreading | None = None
        self._folder, self._is_drawing, self._prompt = Path(folder), False, ""
        self.stage, self.keypad, self.links = Stage(), Keypad(), widgets.HTML()
        self.stage.viewer = self._viewer = EcgViewer()
        self._viewer._focus_first = True
        self.again = button("Start again", self._start_again, 100)
        self.export = button("Make label files", self._export, 130)
        self.make_report = button("Make report", self._make_report, 115)
        self._foot = widgets.HBox([self.again, self.export, self.make_report, self.links])
        super().__init__(None)
        self.add_class("ecg-proofreading")
        self.keypad.on_msg(lambda _, message, __: self._heard(message))
        self._viewer.observe(lambda _: self._selected(), "selected")
        self._viewer.observe(lambda _: self._pointed(), "_pointed")
        if reading is None:
            self._say("Upload a recording, or give its path.")
        elif not isinstance(reading, Proofreading):
            raise EcgkitError("Give the result of `ecgkit.proofread(recording)`, or nothing.")
        else:
            sources = reading.first.sources
            self._begin(reading, sources[0].name if sources else "recording", reference)

    def press(self, key: str) -> None:
        """Do what a key of the keypad does.

        Parameters
        ----------
        key : {"N", "S", "V", "F", "Q", "X", "U", "A"}
            A class answers for the selected beat. "X" says that it is not a beat, "U" undoes the
            last step, and "A" proposes a missed beat in the widest gap that is in view.
        """
        if self.reading is None:
            return
        with self._faults_in_words():
            if key == ADD:
                self._propose(self._in_the_widest_gap())
            elif key == UNDO:
                self._undo(self.reading)
            else:
                self._answer(self.reading, NO_BEAT if key == STRIKE else key)

    def _read(self, path: Path, fs: float | None, lead: str | None) -> None:
        reading = proofread(path, fs=fs, lead=lead)
        self.lead.options = reading.first.leads
        self._begin(reading, path.name, None)

    def _refresh(self, expected: type[Exception] = Exception) -> None:
        if self._source is None and self.reading:
            self._say("This recording was opened in Python. Give `proofread` another rate or lead.")
        else:
            super()._refresh(expected)

    def _clear(self) -> None:
        super()._clear()
        self.reading, self._prompt = None, ""

    def _take(self, files: dict[str, bytes]) -> None:
        """A file of answers may come alone, or with its recording."""
        answers = {name: files.pop(name) for name in list(files) if looks_like_answers(files[name])}
        if files:
            super()._take(files)
        for name, content in answers.items():
            if self.reading is not None:
                self._take_up(self.reading, content, shown(name, 80))
            elif not files:
                self._say("Open the recording first, then upload its answers.")

    def _open(self, source: Source, typed: bool = False) -> None:
        if isinstance(source, Path) and source.name.endswith(".answers.json") and source.is_file():
            self._take({source.name: source.read_bytes()})
        else:
            super()._open(source, typed)

    def _take_up(self, reading: Proofreading, content: str | bytes, origin: str) -> None:
        with self._faults_in_words():
            said = self._keeper.take_up(parse_answers(content, reading.identity, origin), origin)
            self._changed(reading, said or f"{origin} holds no new answer.")

    def _begin(
        self, reading: Proofreading, name: str, reference: tuple[np.ndarray, np.ndarray] | None
    ) -> None:
        self.reading, self._name, self._groups = reading, name, Groups(reading)
        self._keeper = Keeper(reading, name, self._folder)
        self._marking = None if reference is None else Marking(reading, *reference)
        self._history: list[pd.Series] = []
        self._discarded: tuple[Answer, ...] = ()
        self._proposed: int | None = None
        self._asked: int | None = None  # The question's place in the strip.
        first = strip_of(reading.first, 0, SECONDS, from_simulator(reading.first))
        self._base = replace(first, leads=reading.leads, height=160 + 44 * len(reading.leads))
        self._score(reading)
        self.keypad.saved, self.keypad.slot = "", f"ecgkit answers {reading.identity.tag}"
        self.children = (*self._top, self.keypad, self.stage, self._foot)
        self._ask(reading, self._keeper.resume())

    def _heard(self, message: dict[str, Any]) -> None:
        if "key" in message and message.get("turn") == self.keypad.turn:
            self.press(message["key"])
        elif self.reading and message.get("slot") == self.keypad.slot:
            is_untouched = not (self.keypad.saved or self.reading.answers)  # Else ours are newer.
            text, identity = message["remembered"], self.reading.identity
            with self._faults_in_words():
                if is_untouched and parse_answers(text, identity, "The browser's copy"):
                    self._take_up(self.reading, text, "this browser")

    def _answer(self, reading: Proofreading, label: str) -> None:
        before, selected = reading.choices, self._viewer.selected
        if self._proposed is not None:
            if label == NO_BEAT:
                raise EcgkitError("There is no mark here to strike out.")
            reading.add_beat(self._proposed, label)
        elif selected is not None:
            reading.answer(int(self._peaks[selected]), label)
        else:
            raise EcgkitError("No answer was recorded.")
        rows = np.isin(reading.first.beats["sample"], reading.changed)
        moves = Counter(zip(before[rows], reading.choices[rows], strict=True)).most_common(3)
        listed = ", ".join(f"{count:,} {CHOICES[a]} → {CHOICES[b]}" for (a, b), count in moves)
        effect = f"{rows.sum():,} more, now lit: {listed}" if moves else "no other label"
        self._changed(
            reading, f"Your answer, {CLASS_NAMES.get(label, 'not a beat')}, changed {effect}."
        )

    def _undo(self, reading: Proofreading) -> None:
        if self._proposed is not None:
            self._ask(reading, "No beat was added.", self._asked_sample())
        elif self._asked is not None and self._viewer.selected != self._asked:
            self._ask(reading, "", self._asked_sample())
        elif self._discarded and not reading.answers:
            reading.restore(self._discarded)
            self._discarded = ()
            self._changed(reading, "Your answers are back.")
        else:
            last = reading.answers[-1:]
            reading.undo()
            again = None if last[0].added else last[0].sample
            self._changed(reading, "Took back your last answer.", again)

    def _start_again(self) -> None:
        if self.reading and self.reading.answers:
            self._discarded = self.reading.answers
            kept = self._keeper.set_aside()
            self.reading.restore()
            self._changed(self.reading, f"Started again. {UNDO} brings your answers back. {kept}")

    def _export(self) -> None:
        with self._faults_in_words():
            if self.reading:
                self._offer(self.reading, label_files(self.reading.result, self._name))

    def _make_report(self) -> None:
        with self._faults_in_words():
            if self.reading:
                self._offer(self.reading, report_file(self.reading.result, self._name))

    def _offer(self, reading: Proofreading, more: dict[str, bytes]) -> None:
        self._made |= more
        files = {self._keeper.path.name: reading.to_json().encode()}
        files |= self._keeper.discarded | self._made
        self.links.value = f'<div style="{SMALL}">Download: {download_links(files)}</div>'

    def _changed(self, reading: Proofreading, said: str, sample: int | None = None) -> None:
        warning, self.keypad.saved = self._keeper.save(), reading.to_json()
        self._ask(reading, f"{said} {warning}", sample)

    def _score(self, reading: Proofreading) -> None:
        if self._marking:
            count, result = len(reading.answers), self._marking.confusion()
            unknown = [pd.Series(dtype=float)] * count  # Answers that came all at once.
            now = result.sensitivity.where(result.support >= FEWEST_SCORED)
            self._history = [*[*self._history, *unknown][:count], now]

    def _ask(self, reading: Proofreading, said: str, sample: int | None = None) -> None:
        sample = reading.next_beat() if sample is None else sample
        self._peaks, probabilities, is_answered = reading.marks()
        labels, start = np.take(CHOICES, probabilities.argmax(axis=1)), self._viewer.start
        row = None if sample is None else int(np.abs(self._peaks - sample).argmin())
        if row is not None:  # The model's own label would sway the reader.
            labels[row], start = "?", self._peaks[row] / self._base.fs - SECONDS / 2
        self._strip = replace(
            self._base,
            title=shown(self._name, 60),
            start=self._base.window(start, SECONDS)[0],
            peaks=self._peaks,
            labels=labels,
            chances=None,
            texts=np.where(is_answered, "your answer", ""),
            lit=np.isin(self._peaks, reading.changed),
            selected=row,
        )
        self._proposed, self._asked = None, row
        self._made: dict[str, bytes] = {}  # Files of other labels must not stay on offer.
        self._score(reading)
        self._draw(self._strip, move=True)
        self._offer(reading, {})
        self.keypad.turn += 1
        self._say(said)

    def _asked_sample(self) -> int | None:
        return None if self._asked is None else int(self._peaks[self._asked])

    def _next_key(self, reading: Proofreading) -> str:
        """What the next key will do, in words."""
        selected, number = self._viewer.selected, len(reading.answers) + 1
        back = "" if self._asked is None else f" {UNDO} goes back to question {number}."
        if self._proposed is not None:
            at = self._proposed / self._base.fs
            return f"Press its class to add a missed beat at {at:.2f} s, or {UNDO} to cancel."
        if selected is None:
            state = "Every beat is answered." if self._asked is None else "No beat is framed."
            return f"{state} Click a beat to answer for it.{back}"
        answers = f"Your next answer is for the beat at {self._strip.times[selected]:.2f} s."
        if selected != self._asked:
            return f"You have framed a beat of your own choice. {answers}{back}"
        return f"Question {number}: what is the framed beat? {answers}"

    def _say(self, text: str, notes: str = "") -> None:
        """The notes stay above whatever is said, and the prompt below it."""
        if self.reading and self._prompt:
            notes = f"{shown(self._name, 80)}: {self.reading.first.understood}"
            notes = in_widget_terms(" ⚠ ".join([notes, *self.reading.warnings]))
            if self.reading.is_settled and self._viewer.selected == self._asked is not None:
                text += f" {SETTLED}"
            mark = "SIMULATED DATA. " if self._base.simulated else ""
            # Two lines always, so that the buttons do not move under the pointer.
            text = f"{mark}{text.strip() or 'Press a button below, or its key.'}\n{self._prompt}"
        super()._say(text, notes)

    def _draw(self, strip: Strip, move: bool = False) -> None:
        if self.reading is None:
            return
        self._is_drawing = True
        try:
            self._viewer.show(strip, move)
            selected = self._viewer.selected
            row = None if selected is None else self.reading.row_near(int(self._peaks[selected]))
            panels = [beat_panel(self.reading, row), self._groups.panel()]
            panels += [sensitivity_panel(self._history)] if self._marking else []
            self.stage.show(Scene(panels, strip, 185, simulated=strip.simulated))
            self._prompt = self._next_key(self.reading)
        finally:
            self._is_drawing = False

    def _selected(self) -> None:
        is_proposing = self._viewer.selected is None and self._proposed is not None
        if self.reading and self._viewer.strip and not (self._is_drawing or is_proposing):
            self._proposed = None
            self._draw(replace(self._viewer.strip, shades=self._base.shades))
            self._say("")

    def _pointed(self) -> None:
        if self._viewer._pointed is not None:
            with self._faults_in_words():
                self._propose(self._viewer._pointed)

    def _in_the_widest_gap(self) -> float:
        start, stop, times = (
            self._viewer.start,
            self._viewer.start + self._viewer.seconds,
            self._strip.times,
        )
        edges = np.r_[start, times[(times > start) & (times < stop)], stop]
        widest = np.diff(edges).argmax()
        return float(edges[widest : widest + 2].mean())

    def _propose(self, time: float) -> None:
        """Offer to add a beat at the largest deflection near this time."""
        if self.reading is None or self._viewer.strip is None:
            return
        signal, fs = self.reading.first.signal, self._base.fs
        near = np.array([round(time * fs)]).clip(0, len(signal) - 1)
        tip = int(on_tips(signal, fs, near)[0])
        if (taken := self.reading.beats_near(tip)).size:  # No beat can be added so near to another.
            self._proposed, self._viewer.selected = (
                None,
                int(np.searchsorted(self._peaks, taken[0])),
            )
            self._selected()
            return
        self._proposed, at = tip, tip / fs
        shades = [*self._base.shades, (at - 0.1, at + 0.1, "new")]
        self._viewer.selected = None
        self._draw(replace(self._viewer.strip, shades=shades))
        self._say("")

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, and a still picture for viewers such as GitHub that run none."""
        return with_still(self, to_png(self.stage.still()) if self.reading else None)
