"""How often a test set has been scored. Each use is a file, so the count outlives the kernel."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from ecgkit import settings
from ecgkit._runtime import files
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.experiments.protocols import DATABASES
from ecgkit.pipelines.fingerprints import fingerprint
from ecgkit.workbench.advice import own_code
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.stored import stored_settings

FORMAT = 1
_unwritten: set[Path] = set()  # Where the folder cannot be written, they count in this process.


def scored_test_set(run: Settings) -> str:
    """The test data that these settings score, where "mitdb" is DS2; or "" for none."""
    return run.test_data or "mitdb" * (run.protocol == "inter")


def note_use(run: Settings) -> None:
    """The same settings and the same code count once, since they show nothing new."""
    if not (test_set := scored_test_set(run)):
        return
    code = list(map(fingerprint, own_code(run)))
    text = json.dumps({"format": FORMAT, "settings": stored_settings(run), "own_code": code})
    path = _folder(test_set) / f"{_digest(text)}.json"
    if not path.exists():
        _unwritten.add(path)
        with suppress(OSError, EcgkitError):
            path.parent.mkdir(parents=True, exist_ok=True)
            files.write_text(path, text + "\n")
            _unwritten.discard(path)


def count_uses(test_set: str) -> int:
    folder = _folder(test_set)
    return len({*folder.glob("*.json"), *(path for path in _unwritten if path.parent == folder)})


def _folder(test_set: str) -> Path:
    name = f"{test_set}-{source_name()}" if test_set in DATABASES else _digest(test_set)
    return settings.runs_folder() / "test-set-uses" / name


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
