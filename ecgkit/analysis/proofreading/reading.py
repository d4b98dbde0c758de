"""A reading that a person corrects, one answer at a time."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from ecgkit._runtime.files import Kind, write_bytes
from ecgkit.analysis.classification import Classification, beat_table, label_recording
from ecgkit.analysis.notes import beat_notes
from ecgkit.analysis.opening import Opened
from ecgkit.analysis.proofreading.answers import (
    CHOICES,
    MOST_BYTES,
    NO_BEAT,
    Answer,
    Identity,
    answers_text,
    parse_answers,
    read_answers,
)
from ecgkit.analysis.proofreading.learner import Learner
from ecgkit.analysis.proofreading.points import BeatCollector, describe
from ecgkit.analysis.stored_model import Model
from ecgkit.beats import CLASSES
from ecgkit.beats.peaks import MATCH_SECONDS
from ecgkit.errors import EcgkitError, require_choice

# More answers are unlikely to help once this many in a row changed so small a share of the labels.
SETTLED_ANSWERS, SETTLED_SHARE = 5, 0.003


class Proofreading:
    """The model's first labels, and a person's answers that correct them. `proofread` returns it.

    Attributes
    ----------
    first
        The `Classification` before any answer.
    leads
        The signals that were labelled, by name.
    points, waves
        A feature vector and a waveform for each beat of `first`, one in each row. Beats whose
        points lie close together share an answer.
    choices
        For each of those beats, its present label as an index into N, S, V, F, Q, "-".
    changed
        The sample numbers of the other beats whose label was changed by the last answer, or by
        undoing it.
    """

    def __init__(self, opened: Opened, model: Model) -> None:
        gathered = BeatCollector()
        self.first = first = label_recording(opened, model, gathered.add)
        self.leads = {first.leads[0] if first.leads else "ECG": first.signal}
        if second := opened.found.second:
            self.leads[second.name] = second.signal
        self.identity = Identity.of(first.signal, first.fs)
        self._peaks = first.beats["sample"].to_numpy()
        self._first_at = np.searchsorted(self._peaks, self._peaks)  # A peak may be given twice.
        probabilities = first.beats[[f"p_{label}" for label in CLASSES]].to_numpy()
        waves, rr = gathered.joined()
        self.waves, self.points = waves[0], describe(waves, rr, probabilities)
        self.learner = Learner(self.points, np.pad(probabilities, ((0, 0), (0, 1))))
        self._answers: list[Answer] = []
        self.choices = probabilities.argmax(axis=1)
        self._effects: list[int] = []
        self._held: set[Answer] = set()
        self._first_paced = self._peaks[self.choices == CHOICES.index("Q")]
        self._apply([])
        # The notes that stand before and after those which follow the answers.
        labels = first.beats["label"].to_numpy(str)
        changing = beat_notes(first.stretches, self._peaks, labels, first.fs)
        self._fixed_notes = opened.warnings, first.warnings[len(opened.warnings) + len(changing) :]

    @property
    def answers(self) -> tuple[Answer, ...]:
        """Each answer in order, as (sample, label, added)."""
        return tuple(self._answers)

    def next_beat(self) -> int | None:
        """The sample of the beat whose answer would teach most, or None if all are answered."""
        is_open = self.is_open
        return int(self._peaks[self.learner.most_telling(is_open)]) if is_open.any() else None

    def answer(self, sample: int, label: str) -> None:
        """Give the true class of a beat. The labels of similar beats may change too.

        Parameters
        ----------
        sample
            The beat's sample number, or one within 150 ms of it.
        label : {"N", "S", "V", "F", "Q", "-"}
            Its AAMI class, or "-" to say that it is not a beat.
        """
        require_choice("answer", label if isinstance(label, str) else repr(label), CHOICES)
        known = self._beat_near(self._inside(sample))
        if known is None:
            raise EcgkitError(
                f"There is no beat at sample {sample}. Give one of `beats['sample']`, or call "
                "`add_beat` for a beat that was missed."
            )
        self._require_room(known, label)
        self._apply([*self._answers, Answer(known, str(label), known in self._added)])

    def add_beat(self, sample: int, label: str = "N") -> None:
        """Add a beat that was missed. It teaches the model nothing about the other beats.

        Parameters
        ----------
        sample
            The beat's sample number. No other beat may lie within 150 ms of it.
        label : {"N", "S", "V", "F", "Q"}
            Its AAMI class.
        """
        require_choice("class", label if isinstance(label, str) else repr(label), CLASSES)
        if (near := self.beats_near(self._inside(sample))).size:
            raise EcgkitError(f"There is a beat at sample {near[0]} already. Answer for that one.")
        self._apply([*self._answers, Answer(int(sample), str(label), True)])

    def beats_near(self, sample: int) -> np.ndarray:
        """The samples of the present beats within the usual 150 ms of this one."""
        peaks, probabilities, _ = self.marks()
        is_near = np.abs(peaks - sample) <= MATCH_SECONDS * self.first.fs
        return np.asarray(peaks[is_near & (probabilities.argmax(axis=1) != CHOICES.index(NO_BEAT))])

    def _require_room(self, sample: int, label: str) -> None:
        """A struck mark must not come back beside the beat that took its place."""
        if self._added and label != NO_BEAT:
            near = self.beats_near(sample)
            if near.size and sample not in near:
                raise EcgkitError(f"There is a beat at sample {near[0]} already. Strike it first.")

    def undo(self) -> None:
        """Take back the last answer or added beat."""
        if not self._answers:
            raise EcgkitError("There is no answer to undo. Give one first.")
        self._apply(self._answers[:-1])

    def restore(self, answers: Sequence[Answer] = ()) -> None:
        """Take these answers in place of the present ones. Without any, start again."""
        self._apply([])
        for count in range(max(len(answers) - SETTLED_ANSWERS, 0), len(answers) + 1):
            self._apply([Answer(*one) for one in answers[:count]])

    @property
    def is_settled(self) -> bool:
        """Whether the last few answers changed so little that more are unlikely to help."""
        recent = self._effects[-SETTLED_ANSWERS:]
        return len(recent) == SETTLED_ANSWERS and sum(recent) <= SETTLED_SHARE * len(self._peaks)

    @property
    def is_open(self) -> np.ndarray:
        """For each beat of `first`, whether it is still unanswered."""
        return self._given < 0

    def marks(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """List the beats in order, together with the marks that are now labelled as not a beat.

        Returns
        -------
        samples : numpy.ndarray
            The sample number of each mark, of shape (n_marks,).
        probabilities : numpy.ndarray
            The probabilities of N, S, V, F, Q and "-" (not a beat), of shape (n_marks, 6).
        is_answered : numpy.ndarray
            Whether the person has answered for each mark.
        """
        certain, is_answered = np.eye(len(CHOICES)), ~self.is_open
        probabilities = self.learner.probabilities()
        probabilities[is_answered] = certain[self._given[is_answered]]
        added = certain[[CHOICES.index(label) for label in self._added.values()]]
        peaks = np.r_[self._peaks, np.fromiter(self._added, np.int64)]
        rows = np.argsort(peaks, kind="stable")
        is_answered = np.r_[is_answered, np.ones(len(added), bool)]
        return peaks[rows], np.vstack([probabilities, added])[rows], is_answered[rows]

    @property
    def beats(self) -> pd.DataFrame:
        """The table of `classify` as it now stands, with `answered`. Non-beats are left out."""
        peaks, probabilities, is_answered = self.marks()
        kept = probabilities.argmax(axis=1) != CHOICES.index(NO_BEAT)
        of_beats = probabilities[kept, :-1] / probabilities[kept, :-1].sum(axis=1, keepdims=True)
        return beat_table(peaks[kept], self.first.fs, of_beats).assign(answered=is_answered[kept])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the labels as they now stand: those of `result`, but sooner."""
        peaks, probabilities, _ = self.marks()
        labels = np.take(CHOICES, probabilities.argmax(axis=1))
        kept, first, (before, after) = labels != NO_BEAT, self.first, self._fixed_notes
        notes = beat_notes(first.stretches, peaks[kept], labels[kept], first.fs, self._first_paced)
        return (*before, *notes, *after)

    @property
    def result(self) -> Classification:
        """The reading as it now stands, in the form that `classify` gives."""
        understood = self.first.understood
        if self._answers:
            understood += f" The labels use {len(self._answers):,} of a reader's answers."
        return replace(self.first, beats=self.beats, understood=understood, warnings=self.warnings)

    def to_json(self) -> str:
        """The answers as the text that `save` writes."""
        return answers_text(self.identity, next(iter(self.leads)), self._answers)

    def save(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the answers as a JSON file, which `proofread(..., answers=path)` continues from.

        If the file holds answers that this reading never had, a copy stays as FILE.1, or FILE.2.

        Parameters
        ----------
        path
            The file.
        overwrite
            It must be True to replace any file other than one of answers for this ECG.
        """
        kind = Kind("a file of this recording's answers", self._holds_own_answers)
        kind.check(path, overwrite, self.first.sources)
        if kind.recognises(path) and self.unknown_answers(path):
            names = (f"{path}.{number}" for number in itertools.count(1))
            spare = next(name for name in names if not os.path.lexists(name))
            write_bytes(spare, Path(path).read_bytes(), like=path)
        kind.write(path, self.to_json(), overwrite)

    def _holds_own_answers(self, file: BinaryIO) -> bool:
        parse_answers(file.read(MOST_BYTES), self.identity, "It")  # It refuses any other file.
        return True

    def unknown_answers(self, path: str | Path) -> list[Answer]:
        """Those in a file, if there is one, that this reading has never held."""
        if not (os.path.exists(path) and os.path.getsize(path)):
            return []
        try:
            return [one for one in read_answers(path, self.identity) if one not in self._held]
        except EcgkitError as error:
            raise EcgkitError(f"The file was left as it is. {error}") from None

    def save_wfdb(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the labels as a WFDB annotation file."""
        self.result.save_wfdb(path, overwrite)

    def save_edf(self, path: str | Path, overwrite: bool = False) -> None:
        """Write the labels as EDF+ annotations."""
        self.result.save_edf(path, overwrite)

    def __repr__(self) -> str:
        return repr(self.result)

    def _inside(self, sample: int) -> int:
        length = len(self.first.signal)
        is_number = isinstance(sample, int | float | np.integer | np.floating)
        if not (is_number and 0 <= sample < length and sample == int(sample)):
            raise EcgkitError(f"{sample!r} is no sample. Give a whole number, 0 to {length - 1}.")
        return int(sample)

    def row_near(self, sample: int) -> int | None:
        """The row in `first` of the beat within the usual 150 ms of this sample."""
        row = int(np.abs(self._peaks - sample).argmin())
        return row if abs(self._peaks[row] - sample) <= MATCH_SECONDS * self.first.fs else None

    def _beat_near(self, sample: int) -> int | None:
        """The nearest found or added beat, if it is as near."""
        known = np.r_[self._peaks, np.fromiter(self._added, np.int64)]
        nearest = int(known[np.abs(known - sample).argmin()])
        return nearest if abs(nearest - sample) <= MATCH_SECONDS * self.first.fs else None

    def _apply(self, answers: list[Answer]) -> None:
        columns: dict[int, int] = {}
        self._added: dict[int, str] = {}
        for sample, label, added in answers:
            # By nearness, so that a file outlives a detector that places its beats a little apart.
            row = self.row_near(sample)
            is_struck = row is not None and columns.get(row) == CHOICES.index(NO_BEAT)
            if row is None or (added and is_struck) or sample in self._added:
                self._added[sample] = label
            else:
                columns[row] = CHOICES.index(label)
        self.learner.teach(list(columns.items()))
        self._given = np.full(len(self._peaks), -1)
        self._given[list(columns)] = list(columns.values())
        self._given = self._given[self._first_at]
        before = self.choices
        self.choices = np.where(self.is_open, self.learner.scores.argmax(axis=1), self._given)
        is_undoing = len(answers) < len(self._answers)
        last = (self._answers if is_undoing else answers)[-1:]
        is_changed = before != self.choices
        is_changed[[row for one in last if (row := self.row_near(one.sample)) is not None]] = False
        self.changed = self._peaks[is_changed]
        self._effects = [*self._effects, *[len(self.changed)] * len(answers)][: len(answers)]
        self._answers = answers
        self._held.update(answers)
