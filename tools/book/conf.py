"""Sphinx's settings for `make book`: the README, the lessons with their saved outputs, the docs."""

from typing import Any

project = html_title = "ecgkit"
copyright = "The ecgkit authors"

extensions = ["myst_nb", "sphinx-mathjax-offline"]  # The second puts MathJax into the site.
root_doc = "README"
include_patterns = ["README.md", "notebooks/[0-9]*.ipynb", "docs/**.md"]
exclude_patterns = [".*", "**/.*", "build"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
suppress_warnings = ["misc.highlighting_failure"]  # Usage lines are not valid shell.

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
"""


def add_contents(_app: Any, page: str, source: list[str]) -> None:
    # Not in the README itself, where GitHub would show it as code.
    if page == root_doc:
        source[0] += CONTENTS


def setup(app: Any) -> None:
    app.connect("source-read", add_contents)
