"""Sphinx's settings for `make book`: the README, the saved lessons, the docs and the API."""

from importlib import import_module
from pathlib import Path
from typing import Any

project = html_title = "ecgkit"
copyright = "The ecgkit authors"

extensions = [
    "myst_nb",
    "sphinx-mathjax-offline",  # Puts MathJax into the site.
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
]
root_doc = "README"
include_patterns = ["README.md", "notebooks/[0-9]*.ipynb", "docs/**.md", "build/reference/*.rst"]
exclude_patterns = [".*", "**/.*"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
suppress_warnings = ["misc.highlighting_failure"]  # Usage lines are not valid shell.

default_role = "code"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_member_order = "bysource"
# scikit-learn adds these methods to every estimator.
ROUTED = ("fit", "predict", "predict_proba", "score", "transform", "inverse_transform")
autodoc_default_options = {"exclude-members": ", ".join(f"set_{name}_request" for name in ROUTED)}
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]  # Two names may share an entry.

html_theme = "furo"
html_extra_path = ["index.html"]
html_static_path = ["book.css"]
html_css_files = ["book.css"]
html_copy_source = False
html_show_search_summary = False  # A page opened from disk may not fetch the others.

CONTENTS = """
```{toctree}
:caption: Lessons
:hidden:
:glob:

notebooks/*
```

```{toctree}
:caption: Docs
:hidden:
:glob:

docs/*
```

```{toctree}
:caption: Results by paper
:hidden:
:glob:

docs/results/*
```

```{toctree}
:caption: Reference
:hidden:
:glob:

build/reference/*
```
"""


def add_contents(_app: Any, page: str, source: list[str]) -> None:
    # Not in the README itself, where GitHub would show it as code.
    if page == root_doc:
        source[0] += CONTENTS


def write_reference(app: Any) -> None:
    """A page for each package, from the docstrings of its `__all__`."""
    root = Path(app.srcdir)
    (folder := root / "build" / "reference").mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for path in (root / "ecgkit/__init__.py", *root.glob("ecgkit/*/__init__.py")):
        name = ".".join(path.parent.relative_to(root).parts)
        if import_module(name).__all__:
            page = f"{name}\n{'=' * len(name)}\n\n.. automodule:: {name}\n   :members:\n"
            (folder / f"{name}.rst").write_text(page, encoding="utf-8")


def setup(app: Any) -> None:
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
