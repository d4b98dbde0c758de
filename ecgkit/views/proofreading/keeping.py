"""Keeping a reader's answers safe: in a file beside the notebook, after every answer."""

from collections.abc import Sequence
from itertools import count, takewhile
from pathlib import Path

from ecgkit.analysis.exports import plain_stem
from ecgkit.analysis.proofreading.answers import Answer, read_answers
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.errors import EcgkitError

DISCARDED = "discarded-"


class Keeper:
    """Each recording has a file of its own in `folder`, whatever its name.

    Attributes
    ----------
    discarded : the content of each file that `set_aside` has made, by name.
    """

    def __init__(self, reading: Proofreading, name: str, folder: Path) -> None:
        self._reading = reading
        self.discarded: dict[str, bytes] = {}
        ending = f"-{reading.identity.tag}.answers.json"
        self.path = folder / f"{plain_stem(name)}{ending}"
        if not self.path.exists():  # Its answers may have been saved under another name.
            others = (
                one for one in folder.glob(f"*{ending}") if not one.name.startswith(DISCARDED)
            )
            self.path = min(others, default=self.path)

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

    def set_aside(self) -> str:
        """Keep the answers in a file of their own, before they are discarded. Says where."""
        content = self._reading.to_json().encode()
        for number in count(1):
            name = f"{DISCARDED}{number}-{self.path.name}"
            path = self.path.with_name(name)
            if self.discarded.get(name) == content or not (name in self.discarded or path.exists()):
                break
        self.discarded[name] = content
        try:
            self._reading.save(path)
        except EcgkitError:
            return f"⚠ No copy could be saved, so download {name} to keep them."
        return f"A copy of them is in {name}."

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
