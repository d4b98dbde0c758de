"""Keeping a reader's answers safe: in a file beside the notebook, after every answer."""

from collections.abc import Sequence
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
            return f"⚠ {error}"
        return self.take_up(saved, self.path.name)

    def take_up(self, answers: Sequence[Answer], origin: str) -> str:
        """Add these answers to the present ones."""
        present = self._reading.answers
        if not (new := [answer for answer in answers if answer not in present]):
            return ""
        self._reading.restore([*present, *new])
        return f"Took up {len(new)} answer{'s' * (len(new) > 1)} from {origin}."

    def save(self) -> str:
        """Returns a warning if that failed, since the reader can go on all the same."""
        try:
            self._reading.save(self.path)
        except EcgkitError as error:
            return f"⚠ Not saved, so download your answers. {error}"
        return ""
