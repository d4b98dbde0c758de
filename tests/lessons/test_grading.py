import csv
from pathlib import Path

import nbformat
import pytest

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.course.assignment import find_notebooks
from ecgkit.course.grading import Mark, grade, to_csv

pytestmark = pytest.mark.slow

WORKED = (Path(__file__).parents[2] / "notebooks/solutions/18_capstone.py").read_text("utf-8")
FIRST = WORKED.replace("worst_patient", "other").replace("my_system", "another")


def marks(folder, *cells, timeout=120):
    path = folder / "18_capstone.ipynb"
    cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    return {mark.exercise: mark for mark in grade(path, path.name, timeout)}


def test_a_broken_cell_costs_only_its_exercise(tmp_path):
    got = marks(tmp_path, "def worst_patient(:", FIRST)
    assert {name: mark.passed for name, mark in got.items()} == {
        "minus_usual": True,
        "worst_patient": False,
        "my_system": False,
    }
    assert "SyntaxError" in got["worst_patient"].message


def test_a_dead_kernel_keeps_the_earlier_marks(tmp_path):
    got = marks(tmp_path, FIRST, "import os; os._exit(1)  # worst_patient")
    assert got["minus_usual"].passed
    assert "died" in got["worst_patient"].message


def test_an_endless_notebook_is_stopped(tmp_path):
    got = marks(tmp_path, "while True: pass", FIRST, timeout=3)
    assert "stopped after 3 s" in got["minus_usual"].message


def test_an_unreadable_file_gets_one_row(tmp_path):
    (path := tmp_path / "cut.ipynb").write_text('{"cells": [')
    (mark,) = grade(path, path.name, 5)
    assert not mark.passed
    assert "no readable notebook" in mark.message


def test_checkpoints_are_not_handed_in_work(tmp_path):
    (tmp_path / ".ipynb_checkpoints").mkdir()
    (tmp_path / ".ipynb_checkpoints/old.ipynb").touch()
    with pytest.raises(EcgkitError, match="holds no"):
        find_notebooks(tmp_path)


def test_a_students_words_are_no_formula():
    _, row = csv.reader(to_csv([Mark("=1+1.ipynb", "one", False, "@SUM(A1)\nx")]).splitlines())
    assert row == ["'=1+1.ipynb", "one", "false", "'@SUM(A1) x"]


def test_the_command_marks_a_folder_and_a_flood_costs_only_its_own_rows(tmp_path):
    for student, cell in {"ada": FIRST, "flood": "while True: print('x' * 1000)"}.items():
        (tmp_path / student).mkdir()
        book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)])
        nbformat.write(book, tmp_path / student / "18_capstone.ipynb")
    out = tmp_path / "marks.csv"
    assert main(["grade", str(tmp_path), "--out", str(out), "--timeout", "20"]) == 0
    with out.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6
    passed = [(row["notebook"], row["exercise"]) for row in rows if row["passed"] == "true"]
    assert passed == [("ada/18_capstone.ipynb", "minus_usual")]


def test_an_older_copy_is_marked_on_its_own_exercises(tmp_path):
    got = marks(tmp_path, FIRST, "def my_classifier(known):\n    return None")
    assert list(got) == ["minus_usual", "worst_patient", "my_classifier"]
    assert got["minus_usual"].passed
