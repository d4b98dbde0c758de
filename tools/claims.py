"""Tests of what a lesson's prose says, run in the lesson's own kernel where the prose stands.

`tests/lessons/<topic>/claims.py` has a function for each claim. Its docstring quotes the prose, and
its parameters name the notebook's variables; `shown` is what a cell last displayed.
As a pytest plugin beside nbval, this adds each claim after the cell above its words.
"""

import ast
import inspect
import runpy
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import pytest

from ecgkit.data import is_simulated

ROOT = Path(__file__).resolve().parents[1]


def claims_file(lesson: Path) -> Path:
    return ROOT / "tests" / "lessons" / lesson.stem.partition("_")[2] / "claims.py"


def placed_claims(lesson: Path, cells: Sequence[Any]) -> dict[int, dict[str, str]]:
    """By the number of code cells above their words: each claim's name, and code that tests it."""
    path, placed = claims_file(lesson), defaultdict[int, dict[str, str]](dict)
    prose, above = [], 0
    for cell in cells:
        above += cell.cell_type == "code"
        if cell.cell_type == "markdown":
            prose.append((above, _plain(cell.source)))
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            quote = _plain(ast.get_docstring(node) or "")
            places = [above for above, text in prose if quote in text]
            if len(places) != 1:
                raise LookupError(f"{lesson.name} has {len(places)} cells that say: {quote}")
            judge = f"__import__('runpy').run_path({__file__!r})['judge']"
            placed[places[0]][node.name] = f"{judge}({str(path)!r}, {node.name!r}, globals())"
    return placed


def _plain(text: str) -> str:
    return " ".join(text.replace("*", "").split())


def judge(path: str, name: str, namespace: dict[str, Any]) -> None:
    """In the lesson's kernel: raise if the claim is false."""
    # Not the variable `_`, which IPython stops updating once a lesson assigns to it.
    shown = namespace["get_ipython"]().displayhook._
    claim, known = runpy.run_path(path)[name], namespace | {"shown": shown}
    claim(*(known[parameter] for parameter in inspect.signature(claim).parameters))


class Claim(pytest.Item):
    def __init__(self, *, code: str, **options: Any) -> None:
        super().__init__(**options)
        self.code = code

    def runtest(self) -> None:
        if is_simulated():
            pytest.skip("the prose describes the real data")
        client = self.parent.kernel.kc
        reply = client.execute_interactive(self.code, store_history=False, output_hook=id)
        if reply["content"]["status"] != "ok":
            pytest.fail("\n".join(reply["content"]["traceback"]), pytrace=False)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    by_lesson = defaultdict(list)
    for item in items:
        by_lesson[item.parent].append(item)
    items.clear()
    for lesson, cells in by_lesson.items():
        claims = placed_claims(lesson.path, nbformat.read(lesson.path, as_version=4).cells)
        for above, cell in enumerate(cells, 1):
            items.append(cell)
            for name, code in claims[above].items():
                items.append(Claim.from_parent(lesson, name=name, code=code))
