"""Keeping a reader's answers safe: in a file beside the notebook, after every answer."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from ecgkit.analysis.exports import plain_stem
from ecgkit.analysis.proofreading.answers import Answer, read_answers
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.errors import EcgkitError


class Keeper:
    """Each recording has a file of its own in `folder`, whatever its name."""

    def __init__(self, reading: Proofreading, name: str, folder: Path) -> None:
        self._reading = reading
        self.path = folder / f"{plain_stem(name)}-{reading.identity.tag}.answers.json"

    def resume(self) -> str:
        """Take up the file's answers. Returns what to tell the reader."""
        try:
            saved = read_answers(self.path, self._reading.identity) if self.path.exists() else []
        except EcgkitError as error:
            return _not_saved(error)
        present = self._reading.answers  # These are the newer ones, so they come last.
        return self._restore([*saved, *_beyond(present, saved)], self.path.name)

    def take_up(self, answers: Sequence[Answer], origin: str) -> str:
        """Add these answers to the present ones."""
        present = self._reading.answers
        return self._restore([*present, *_beyond(answers, present)], origin)

    def _restore(self, answers: Sequence[Answer], origin: str) -> str:
        if not (new := len(answers) - len(self._reading.answers)):
            return ""
        self._reading.restore(answers)
        return f"Took up {new} answer{'s' * (new > 1)} from {origin}."

    def set_aside(self) -> None:
        """Keep a copy of the answers before they are discarded."""
        with suppress(EcgkitError):  # `save` reports a folder that cannot be written.
            self._reading.save(self.path.with_name(f"discarded-{self.path.name}"))

    def save(self) -> str:
        """Returns a warning if that failed, since the reader can go on all the same."""
        try:
            said = self.take_up(self._reading.unknown_answers(self.path), "another screen")
            self._reading.save(self.path)
        except EcgkitError as error:
            return _not_saved(error)
        return said


def _beyond(answers: Sequence[Answer], known: Sequence[Answer]) -> Sequence[Answer]:
    """What follows once the two lists part. Order matters: a beat's last answer holds."""
    same = (a == b for a, b in zip(answers, known, strict=False))
    return answers[len(list(takewhile(bool, same))) :]


def _not_saved(error: EcgkitError) -> str:
    cause = str(error).removesuffix(" Choose another file.")
    return f"⚠ Not saved: {cause} Download your answers, or delete a damaged file."
