"""The git commit that this ecgkit comes from, so that a stored run can be traced to its code."""

import json
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def _git(*words: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(PACKAGE), *words]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout


def commit() -> str | None:
    """Of a clone, or of an install from a git URL. It ends in "+edited" if the code differs."""
    if (PACKAGE.parent / ".git").exists():
        with suppress(OSError, subprocess.SubprocessError):
            is_edited = bool(_git("status", "--porcelain", "."))
            return _git("rev-parse", "HEAD").strip() + "+edited" * is_edited
        return None
    with suppress(metadata.PackageNotFoundError, ValueError, KeyError):
        origin = metadata.distribution("ecgkit-notebooks").read_text("direct_url.json")
        return str(json.loads(origin or "")["vcs_info"]["commit_id"])
    return None
