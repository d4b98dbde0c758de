"""The helper under the ecgkit course on heartbeat classification.

The tools are in the subpackages. `docs/contributing.md` has the map.
"""

import sys
import warnings
from importlib import import_module
from typing import Any

from ecgkit._compat import MOVED
from ecgkit._runtime.moved import keep_old_imports
from ecgkit._runtime.threads import choose_threads
from ecgkit._runtime.windows import explain_missing_runtime
from ecgkit.errors import EcgkitError
from ecgkit.settings import default_keras_backend

__all__ = ["EcgkitError", "__version__", "classify", "proofread"]
__version__ = "0.3.0"

# Here, so that a lesson's own `import keras` finds a backend that is installed.
default_keras_backend()
# Keras 3.16 tells JAX 0.12 that whole-number labels are int64, though it passes them as int32.
warnings.filterwarnings("ignore", "Explicitly requested dtype int64 requested in ShapeDtypeStruct")
choose_threads()
keep_old_imports(MOVED)
if sys.platform == "win32":
    explain_missing_runtime()


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `import ecgkit` stays instant.
    if name in ("classify", "proofread"):
        return getattr(import_module("ecgkit.analysis"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
