"""The cells tagged `standalone` are a program, and a lesson needs none that is tagged `deeper`."""

import ast
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
FROM_FILES = ("02", "03")
METHODS = ("04b", "05", "06", "07", "08", "09", "10", "10b", "11", "14", "15", "16", "20")
COMMENTS = {"standalone": "# standalone\n", "deeper": "# optional\n"}


def number(lesson):
    return lesson.name.partition("_")[0]


def code_cells(lesson):
    cells = json.loads(lesson.read_text("utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    return [("".join(cell["source"]), cell["metadata"].get("tags", [])) for cell in code]


def has_undefined_names(program):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "-"]
    return subprocess.run(command, input=program.encode(), capture_output=True).returncode != 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "lesson", [one for one in LESSONS if number(one) in FROM_FILES + METHODS], ids=number
)
def test_the_standalone_cells_run_alone_and_print_the_sensitivities(lesson, tmp_path):
    program = "\n".join(source for source, tags in code_cells(lesson) if "standalone" in tags)
    allowed = "ecgkit.data.database_folder"
    allowed = allowed if number(lesson) in FROM_FILES else ("ecgkit.data.", "ecgkit.beats.")
    for node in ast.walk(ast.parse(program)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".")
                assert name.startswith(allowed) or not name.startswith("ecgkit")
    (tmp_path / "program.py").write_text(program, "utf-8")
    environment = {name: value for name, value in os.environ.items() if name != "KERAS_BACKEND"}
    done = subprocess.run(
        [sys.executable, "program.py"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert re.search(r"Sensitivity: N \d+\.\d%, \w+ \S+%, \w+ \S+%", done.stdout)


@pytest.mark.parametrize("lesson", LESSONS, ids=number)
def test_a_lesson_uses_no_name_that_only_its_deeper_cells_define(lesson):
    kept = [source for source, tags in code_cells(lesson) if "deeper" not in tags]
    assert not has_undefined_names("\n".join(kept))


def test_an_undefined_name_is_noticed():
    assert has_undefined_names("print(from_a_deeper_cell)")


@pytest.mark.parametrize("lesson", LESSONS, ids=number)
def test_a_reader_sees_each_tag_as_a_comment(lesson):
    for source, tags in code_cells(lesson):
        for tag, comment in COMMENTS.items():
            assert source.startswith(comment) == (tag in tags)
