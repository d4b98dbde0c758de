"""Starting on Google Colab: the IPython extension that a lesson's first cell loads there.

Colab's kernel has imported its own NumPy, pandas and ipywidgets already, and its page speaks to
that ipywidgets. So the course is installed without dependencies, and runs on Colab's versions.
"""

import os
import subprocess
import sys
from importlib import import_module, invalidate_caches, metadata
from typing import Any

from packaging.requirements import Requirement

from ecgkit.errors import EcgkitError


def _installed(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def _requirements() -> tuple[list[str], list[str]]:
    """What is missing, and pins that keep the rest as it is."""
    missing, pins = [], []
    for needed in map(Requirement, metadata.requires("ecgkit-notebooks") or ()):
        applies = not needed.marker or needed.marker.evaluate({"extra": ""})
        if not applies or needed.name == "jupyterlab":
            continue
        if version := _installed(needed.name):
            pins.append(f"{needed.name}=={version}")
        else:
            # No lower bound: the newest release may need a newer NumPy than Colab has.
            upper = [str(bound) for bound in needed.specifier if bound.operator == "<"]
            missing.append(needed.name + ",".join(upper))
    return missing, pins


def _install_missing() -> None:
    missing, pins = _requirements()
    if not missing:
        return
    print("Installing the libraries that Colab lacks…", flush=True)
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-warn-conflicts"]
    pip = subprocess.run([*command, *missing, *pins], capture_output=True, text=True)
    if pip.returncode != 0:
        raise EcgkitError(
            f"Cannot install {', '.join(missing)}. pip said:\n{pip.stderr.strip()}\n"
            "Run this cell again. If it fails again, use Binder or your own machine."
        )
    invalidate_caches()


def load_ipython_extension(shell: Any) -> None:
    """Make this Colab session ready for any lesson, without a restart."""
    _install_missing()
    # Colab has TensorFlow, so its keras.json would pass for the user's choice.
    os.environ["KERAS_BACKEND"] = "jax"
    import_module("google.colab.output").enable_custom_widget_manager()
    print("The course is ready.")
