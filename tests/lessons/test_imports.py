"""A lesson uses only names that are in an `__all__`, so a student's copy outlives a release."""

import ast
import json
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

from ecgkit.lessons.checking import TOPICS, lesson_named

ROOT = Path(__file__).parents[2]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))


def private_names(code):
    nodes = list(ast.walk(ast.parse(code)))
    used, modules = [], {"ecgkit": import_module("ecgkit")}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("ecgkit"):
            for alias in node.names:
                parent = __import__(node.module, fromlist=[alias.name])
                if isinstance(thing := getattr(parent, alias.name), ModuleType):
                    modules[alias.asname or alias.name] = thing
                else:
                    used.append((parent, alias.name))
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            used.append((modules[node.value.id], node.attr))
    return {f"{m.__name__}.{name}" for m, name in used if name not in getattr(m, "__all__", ())}


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_uses_only_public_names(lesson):
    cells = json.loads(lesson.read_text("utf-8"))["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    sources.append((lesson.parent / "solutions" / f"{lesson.stem}.py").read_text("utf-8"))
    assert private_names("\n".join(sources)) == set()


def test_a_private_name_is_noticed():
    code = "from ecgkit._runtime.files import write_text\nfrom ecgkit.systems import dae\n"
    code += "dae.MODELS, dae.load_split"
    assert private_names(code) == {"ecgkit._runtime.files.write_text", "ecgkit.systems.dae.MODELS"}


def test_each_notebook_has_a_folder_of_its_name():
    folders = {path.parent.name for path in ROOT.glob("ecgkit/lessons/*/exercises.py")}
    names = [path.stem.split("_", 1) for path in LESSONS]
    assert {lesson_named(number): name for number, name in names} == TOPICS
    assert folders == set(TOPICS.values())
