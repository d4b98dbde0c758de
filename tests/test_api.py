"""docs/api.md lists exactly the names that the packages export."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from ecgkit._runtime.moved import MOVED

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs/api.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## `([\w.]+)`\n(.*?)(?=^## |\Z)", PAGE, re.M | re.S))
SUBPACKAGES = {f"ecgkit.{path.parent.name}" for path in ROOT.glob("ecgkit/*/__init__.py")}


@pytest.mark.parametrize("name", sorted({"ecgkit", *SUBPACKAGES, *SECTIONS}))
def test_the_page_lists_what_the_package_exports(name):
    first_column = " ".join(re.findall(r"^\|([^|]*)\|", SECTIONS.get(name, ""), re.M))
    package = import_module(name)
    current = [one for one in package.__all__ if f"{name}.{one}"[len("ecgkit.") :] not in MOVED]
    assert sorted(re.findall(r"`(\w+)`", first_column)) == sorted(current)
    assert [export for export in package.__all__ if not hasattr(package, export)] == []
