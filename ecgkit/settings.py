"""The environment variables, read each time they are needed. An empty one counts as unset."""

import json
import os
import re
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_cache_path, user_data_path

from ecgkit.errors import EcgkitError, require_choice

SIZES = ("quick", "full")
PHYSIONET = "https://physionet.org/files"
PHYSIONET_BUCKET = "https://physionet-open.s3.amazonaws.com"
CACHE_CURE = "Set ECGKIT_CACHE to a writable folder."


def _read(name: str) -> str:
    return os.environ.get(name, "").strip()


def data_setting() -> str:
    """`ECGKIT_DATA`: a folder, the word "simulated", or empty."""
    return _read("ECGKIT_DATA")


def _absolute(path: str | Path) -> Path:
    return Path(os.path.expanduser(path)).absolute()


def data_folder() -> Path | None:
    """The folder that `ECGKIT_DATA` names, if it names one."""
    return None if data_setting().lower() in ("", "simulated") else _absolute(data_setting())


def cache_folder() -> Path:
    """`ECGKIT_CACHE`: where downloads and derived arrays go."""
    return _absolute(_read("ECGKIT_CACHE") or user_cache_path("ecgkit"))


def runs_folder() -> Path:
    """`ECGKIT_RUNS`: the workbench's table of runs. Not in the usual cache, which gets cleaned."""
    if not _read("ECGKIT_RUNS") and _read("ECGKIT_CACHE"):
        return cache_folder() / "runs"
    return _absolute(_read("ECGKIT_RUNS") or user_data_path("ecgkit") / "runs")


def mirrors() -> list[str]:
    """`ECGKIT_MIRROR`: base URLs of the databases, separated by spaces, in the order to try."""
    urls = _read("ECGKIT_MIRROR").split() or [PHYSIONET_BUCKET, PHYSIONET]
    return list(dict.fromkeys(url.rstrip("/") for url in urls))


def checked_mirrors() -> list[str]:
    """`mirrors()`, refused if one is malformed: a typing slip must not pass for being offline."""
    if all(map(_is_base_url, mirrors())):
        return mirrors()
    raise EcgkitError(
        f"ECGKIT_MIRROR is {_read('ECGKIT_MIRROR')!r}, which is not a base URL such as "
        f"{PHYSIONET}, or several with spaces between. Correct or unset it. "
        "For a folder, set ECGKIT_DATA instead."
    )


def _is_base_url(text: str) -> bool:
    with suppress(ValueError):
        url = urlsplit(text)
        host = (url.hostname or "").encode("idna")
        is_plain = not re.search(r"[?#]|[,;]https?:", text)
        return url.scheme in ("http", "https") and bool(host) and url.port != 0 and is_plain
    return False


def mirror() -> str:
    """The first address of `ECGKIT_MIRROR`, or else PhysioNet's web server."""
    return mirrors()[0] if _read("ECGKIT_MIRROR") else PHYSIONET


def checked_mirror() -> str:
    """`mirror()`, refused if `ECGKIT_MIRROR` is malformed."""
    checked_mirrors()
    return mirror()


def chosen_size(size: str | None = None) -> str:
    """The given size, or else `ECGKIT_SIZE`, or else "quick"."""
    chosen = size or _read("ECGKIT_SIZE").lower() or "quick"
    require_choice("size" if size else "ECGKIT_SIZE", chosen, SIZES)
    return chosen


def default_keras_backend() -> None:
    """Point Keras at JAX, unless the user chose another backend."""
    if _read("KERAS_BACKEND"):
        return
    config = Path(_read("KERAS_HOME") or os.path.expanduser("~/.keras"), "keras.json")
    backend = "jax"
    with suppress(OSError, ValueError, KeyError, TypeError):
        # Keras writes "tensorflow" there unasked, so it is a choice only if it is installed.
        saved = json.loads(config.read_text(encoding="utf-8"))["backend"]
        if saved in ("tensorflow", "torch") and find_spec(saved):
            backend = saved
    os.environ["KERAS_BACKEND"] = backend


def portable_environment() -> dict[str, str]:
    """The environment for a kernel, which starts in another folder: its paths are absolute."""
    environment = {**os.environ, "ECGKIT_CACHE": str(cache_folder())}
    environment["ECGKIT_RUNS"] = str(runs_folder())
    if folder := data_folder():
        environment["ECGKIT_DATA"] = str(folder)
    return environment
