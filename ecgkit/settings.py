"""The environment variables, read each time they are needed. An empty one counts as unset."""

import json
import os
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from ecgkit.errors import require_choice

SIZES = ("quick", "full")
PHYSIONET = "https://physionet.org/files"


def _read(name: str) -> str:
    return os.environ.get(name, "").strip()


def data_setting() -> str:
    """`ECGKIT_DATA`: a folder, the word "simulated", or empty."""
    return _read("ECGKIT_DATA")


def cache_folder() -> Path:
    """`ECGKIT_CACHE`: where downloads and derived arrays go."""
    return Path(_read("ECGKIT_CACHE") or user_cache_path("ecgkit")).expanduser().absolute()


def mirror() -> str:
    """`ECGKIT_MIRROR`: the base URL of the databases."""
    return (_read("ECGKIT_MIRROR") or PHYSIONET).rstrip("/")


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
