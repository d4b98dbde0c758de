"""Saying what JAX lacks on Windows, where its own error is only "DLL load failed"."""

import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from ecgkit.errors import EcgkitError


class MissingRuntimeError(EcgkitError, ImportError):
    """Still an ImportError, for the libraries to which JAX is optional."""


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        try:
            super().exec_module(module)
        except ImportError as error:
            if "DLL load failed" not in str(error):
                raise
            raise MissingRuntimeError(
                "JAX, which trains the networks, cannot load. The usual cause is a missing or old "
                "Microsoft Visual C++ Redistributable. Install the latest one for x64 from "
                "https://learn.microsoft.com/cpp/windows/latest-supported-vc-redist and start "
                f"again. Windows said: {error}"
            ) from None


class _Finder:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name) if name == "jax" else None
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        spec.loader = _Loader(name, spec.loader.path)
        return spec


def explain_missing_runtime() -> None:
    """Watch the import itself, since lessons and models load Keras in many places."""
    sys.meta_path.insert(0, _Finder())
