"""The helper under the ecgkit course on heartbeat classification.

The tools are in the subpackages: `data`, `beats`, `features`, `models`, `evaluation`,
`experiments`, `views`.
"""

from ecgkit.errors import EcgkitError
from ecgkit.settings import default_keras_backend

__all__ = ["EcgkitError", "__version__"]
__version__ = "0.1.0"

# Here, so that a lesson's own `import keras` finds a backend that is installed.
default_keras_backend()
