"""A reader's answers as a JSON file, which knows the recording that they belong to."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgkit import __version__
from ecgkit.beats import CLASSES
from ecgkit.errors import EcgkitError, refusing_damage, require_known_format

FORMAT = 1
NO_BEAT = "-"
CHOICES = (*CLASSES, NO_BEAT)
SKETCH_SAMPLES = 64
MOST_BYTES = 2**24


class Answer(NamedTuple):
    """`added` says that the reader put a beat where none had been found."""

    sample: int
    label: str
    added: bool = False


@dataclass(frozen=True)
class Identity:
    """Tells recordings apart by a few samples. A checksum would fail on a last rounded bit."""

    samples: int
    fs: float
    sketch: list[float]

    @classmethod
    def of(cls, signal: np.ndarray, fs: float) -> "Identity":
        present = np.flatnonzero(np.isfinite(signal[:: len(signal) // 10**5 + 1]))
        chosen = present[np.linspace(0, len(present) - 1, SKETCH_SAMPLES).astype(int)]
        values = signal[chosen * (len(signal) // 10**5 + 1)].astype(float)
        sketch = (values - values.mean()) / (values.std() or 1)
        return cls(len(signal), float(fs), sketch.round(3).tolist())

    def matches(self, other: "Identity") -> bool:
        alike = self.samples == other.samples and len(self.sketch) == len(other.sketch)
        return alike and np.allclose([self.fs, *self.sketch], [other.fs, *other.sketch], atol=0.02)

    @property
    def tag(self) -> str:
        """A few letters, to name this recording's files by."""
        return hashlib.sha256(repr(self).encode()).hexdigest()[:8]


def answers_text(identity: Identity, lead: str, answers: Sequence[Answer]) -> str:
    """The file's content."""
    stored = {"format": FORMAT, "version": __version__, "lead": lead, "recording": asdict(identity)}
    return json.dumps(stored | {"answers": [answer._asdict() for answer in answers]}) + "\n"


def parse_answers(content: str | bytes, identity: Identity, name: str) -> list[Answer]:
    """The answers in a file's content, if they are this recording's."""
    with refusing_damage(f"{name} is damaged, or is no file of answers. Choose another file."):
        stored = json.loads(content)
        require_known_format(name, stored["format"], FORMAT)
        is_ours, lead = Identity(**stored["recording"]).matches(identity), stored["lead"]
        answers = [Answer(**answer) for answer in stored["answers"]]
        if is_ours and not all(_is_possible(answer, identity) for answer in answers):
            raise ValueError("an impossible answer")
    if not is_ours:
        raise EcgkitError(
            f"{name} holds answers for another recording, lead ({str(lead)[:40]!r}) or rate. "
            "Open that one, or choose another file."
        )
    return answers


def looks_like_answers(content: bytes) -> bool:
    """By its beginning. A recording can be JSON too."""
    return content.lstrip().startswith(b"{") and b'"sketch"' in content[:2000]


def read_answers(path: str | Path, identity: Identity) -> list[Answer]:
    if not isinstance(path, str | Path) or not str(path):
        raise EcgkitError("`answers` must name a file. Give one that `save` wrote.")
    try:
        with Path(path).open("rb") as file:
            content = file.read(MOST_BYTES)
    except OSError as error:
        raise EcgkitError(
            f"Cannot read {path}: {error.strerror}. Give a file that `save` wrote, or start "
            "without answers."
        ) from error
    return parse_answers(content, identity, str(path))


def _is_possible(answer: Answer, identity: Identity) -> bool:
    is_inside = type(answer.sample) is int and 0 <= answer.sample < identity.samples
    return is_inside and answer.label in CHOICES and isinstance(answer.added, bool)
