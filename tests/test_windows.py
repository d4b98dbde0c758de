import subprocess
import sys

import pytest

PROGRAM = """
import ecgkit._runtime.windows
ecgkit._runtime.windows.explain_missing_runtime()
try:
    import jax
    print(jax.WORKS)
except ImportError as error:
    print(isinstance(error, ecgkit.EcgkitError), error)
"""
DLL = "DLL load failed while importing _jax: The specified module could not be found."


@pytest.mark.parametrize(
    ("jax", "said"),
    [
        (f"raise ImportError({DLL!r})", ["True JAX", "Visual C++ Redistributable", DLL]),
        ("raise ImportError('jaxlib is too old')", ["False jaxlib is too old"]),
        ("from jax.inner import WORKS", ["it loads"]),
    ],
)
def test_only_a_missing_dll_is_blamed_on_the_runtime(tmp_path, jax, said):
    (tmp_path / "jax").mkdir()
    (tmp_path / "jax/__init__.py").write_text(jax)
    (tmp_path / "jax/inner.py").write_text("WORKS = 'it loads'")
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, text=True)
    assert all(words in output for words in said), output
