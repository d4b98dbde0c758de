"""A digest of ecgkit's own code, so that nothing cached outlives the code that made it."""

import hashlib
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^ *from (ecgkit[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def is_own_module(module: str) -> bool:
    return module.partition(".")[0] == "ecgkit" and _file_of(module) is not None


@cache  # Once for each process, which goes on running the code that it has imported.
def code_digest(*modules: str) -> str:
    """A digest of these modules of ecgkit, all that they import of it, and their stored weights."""
    found: set[Path] = set()
    waiting = [path for module in modules if is_own_module(module) and (path := _file_of(module))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _read(path)[1]
    return hashlib.sha256(b"".join(sorted(_read(path)[0] for path in found))).hexdigest()[:16]


@cache
def _file_of(module: str) -> Path | None:
    base = ROOT.joinpath(*module.split("."))
    return next((one for one in (base / "__init__.py", Path(f"{base}.py")) if one.is_file()), None)


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """The file's digest, and the files that it depends on."""
    content, needed = path.read_bytes(), list[Path]()
    if path.suffix == ".py":
        for package, names in _IMPORT.findall(content):
            inside = [f"{package.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
            needed += filter(None, map(_file_of, [package.decode(), *inside]))
        if b".npz" in content:
            needed += path.parent.glob("*.npz")
    return hashlib.sha256(content).digest(), needed
