"""`ecgkit handout`, an instructor's own exercises, and marking what was handed out."""

import csv
import re
import runpy
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.course import copying
from ecgkit.course.assignment import Assignment, Notebook
from ecgkit.course.grading import TOTALS_FILE, Mark, by_student, grade, totals_csv
from ecgkit.lessons import check

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs/instructors.md").read_text("utf-8")
PLANS = re.findall(r"^ecgkit (handout [a-z].*)", PAGE, re.MULTILINE)
(OWN,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
LESSON = "01_reading_ecg.ipynb"
broken_links = runpy.run_path(str(ROOT / "tests/test_links.py"))["broken_links"]
has_undefined_names = runpy.run_path(str(ROOT / "tests/lessons/test_cell_tags.py"))[
    "has_undefined_names"
]


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(OWN)


def hand_out(*words):
    assert main(["handout", "out", "--lessons", *words]) == 0
    return Path("out")


def read(path):
    return nbformat.read(path, as_version=4)


def test_the_page_has_five_plans():
    assert len(PLANS) == 5


@pytest.mark.parametrize("plan", [*PLANS, f"{PLANS[-1]} --core"], ids=lambda one: one.split()[1])
def test_a_plan_has_no_answers_outputs_dead_links_or_missing_names(plan):
    words = shlex.split(plan)
    assert main(words) == 0
    folder, numbers = Path(words[1]), [one for one in words if one[0].isdigit()]
    lessons = [next(folder.glob(f"{number}_*.ipynb")) for number in numbers]
    assert len(list(folder.rglob("*.ipynb"))) == len(lessons)
    assert not list(folder.rglob("*.py"))
    assert [link for page in [*lessons, *folder.rglob("*.md")] for link in broken_links(page)] == []
    for path, following in zip(lessons, [*lessons[1:], None], strict=True):
        cells = read(path).cells
        code = [cell for cell in cells if cell.cell_type == "code"]
        assert any(cell.source.startswith("## Quiz") for cell in cells)
        assert not any(cell.outputs or cell.execution_count for cell in code)
        assert not has_undefined_names("\n".join(cell.source for cell in code))
        text = "\n".join(cell.source for cell in cells)
        assert not re.search(r"solutions/|[Ww]orked answers", text)
        assert "--core" not in words or not re.search(r"\(optional\)|\*optional\*|# optional", text)
        assert re.findall(r"Next: .*\((.*)\)", text) == ([following.name] if following else [])


@pytest.mark.slow
def test_the_cut_lesson_of_the_shortest_plan_runs():
    assert main(shlex.split(PLANS[0])) == 0
    notebook = read("workshop/04_evaluation.ipynb")
    assert len(notebook.cells) < len(read(ROOT / "notebooks/04_evaluation.ipynb").cells)
    NotebookClient(notebook, kernel_name="python3").execute(cwd="workshop")
    assert "Not solved yet" in str(notebook.cells)


def test_a_second_hand_out_replaces_the_first_but_keeps_what_was_changed(capsys):
    folder = hand_out("00", "01", "02")
    (folder / LESSON).write_text("mine")
    hand_out("00", "04")
    assert sorted(one.name[:2] for one in folder.glob("*.ipynb")) == ["00", "01", "04"]
    assert (folder / LESSON).read_text() == "mine"
    assert f"Kept your version of {LESSON}" in capsys.readouterr().out


def test_lab_adds_nothing_to_a_hand_out():
    before = sorted(hand_out("04", "1").rglob("*"))
    assert copying.place("out").first_lesson == LESSON
    assert sorted(Path("out").rglob("*")) == before


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("import numpy as np", "import nothing_of_the_kind", "mine.py, in line 1. ModuleNotFound"),
        ("(answer):", "(answer)", "SyntaxError"),
        ("@exercise(1,", "@exercise(99,", "no lesson 99"),
        ("slowest_rate", "heart_rate", "already has"),
        ('"rr",', '"r r",', "Give names"),
        ("points=3", "points=-1", "0 or more"),
        ("@exercise", "# @exercise", "has no exercise"),
        ('    """Return', '    # """Return', "has no task"),
        ("answer(np.array([0.5, 1.5, 1.0]))", "40", "never calls"),
        ("np.array(", "array(", "NameError"),
        ("{rate}", "{rat}", "NameError"),
        ("assert np.isclose", "np.isclose", "passes wrong answers"),
        ("np.isclose(rate, 40)", "rate == np.ones(2)", "np.allclose"),
        ('"rr",', '"rr, fs",', "does not fit its arguments"),
        ("np.array([0.5, 1.5, 1.0])", 'open("mine.py").read()', "needs another file"),
        ("@exercise(", "def slowest_rate(): ...\n@exercise(", "twice"),
    ],
)
def test_a_slip_in_the_exercises_is_named_and_nothing_is_written(old, new, said, capsys):
    Path("mine.py").write_text(OWN.replace(old, new))
    assert main(["handout", "out", "--lessons", "01", "--exercises", "mine.py"]) == 2
    assert said in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("folder", "number", "said"), [(".", "01", "holds other files"), ("out", "21", "no lesson 21")]
)
def test_a_wrong_folder_or_lesson_is_refused(folder, number, said, capsys):
    assert main(["handout", folder, "--lessons", number]) == 2
    assert said in capsys.readouterr().err
    assert [one.name for one in Path().iterdir()] == ["mine.py"]


@pytest.mark.parametrize("test", ["assert np.isclose(rate, 40), f", "return rate == 40  # "])
@pytest.mark.parametrize(
    ("result", "said"), [(40, "✓"), (120, "Hint: The longest"), (None, "Not solved")]
)
def test_check_reads_the_file_beside_the_notebook(test, result, said, capsys):
    def slowest_rate(rr):
        return result

    with pytest.raises(EcgkitError, match=r"own_exercises\.py"):
        check(1, slowest_rate)
    Path("own_exercises.py").write_text(OWN.replace("assert np.isclose(rate, 40), f", test))
    check("01", slowest_rate)
    assert said in capsys.readouterr().out


def drop(path, *names):
    notebook = read(path)
    notebook.cells = [
        cell for cell in notebook.cells if not any(f"def {one}(" in cell.source for one in names)
    ]
    nbformat.write(notebook, path)


def hand_in(path, **bodies):
    """Lesson 01 of the hand-out, with these functions filled in."""
    notebook = read(Path("out", LESSON))
    for name, body in bodies.items():
        (cell,) = [cell for cell in notebook.cells if f"def {name}(" in cell.source]
        cell.source = cell.source.replace("return None  # your code here", body)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


@pytest.mark.slow
def test_three_hand_ins_get_the_right_totals():
    folder = hand_out("01", "--exercises", "mine.py")
    drop(folder / LESSON, "pick_lead", "longest_run", "challenge")
    worked = str(ROOT / "notebooks/solutions/01_reading_ecg.py")
    heart_rate = f"return __import__('runpy').run_path({worked!r})['heart_rate'](*vars().values())"
    hand_in(f"in/ana/{LESSON}", heart_rate=heart_rate, slowest_rate="return 60 / rr.max()")
    hand_in(f"in/ben/{LESSON}", heart_rate=heart_rate, slowest_rate="return 60 / rr.min()")
    Path("in/ben/own_exercises.py").write_text(OWN.replace("40", "120"))  # It must not count.
    hand_in(f"in/cem_{LESSON}", slowest_rate="return min(60 / rr)")
    drop(f"in/cem_{LESSON}", "heart_rate")

    assert main(["grade", "in", "--handout", "out", "--out", "marks.csv"]) == 0
    marks = [(row["exercise"], row["passed"]) for row in rows("marks.csv")]
    assert [name for name, _ in marks] == ["heart_rate", "slowest_rate"] * 3
    assert [passed for _, passed in marks] == ["true", "true", "true", "false", "false", "true"]
    totals = [(one["student"], one["points"], one["out_of"]) for one in rows("marks-totals.csv")]
    assert totals == [("ana", "4", "4"), ("ben", "1", "4"), ("cem", "3", "4")]


def test_totals_count_an_exercise_once_and_a_missing_lesson_as_nothing():
    assignment = Assignment.of_handout(hand_out("00", "01"))
    marks = [
        Mark(f"=ana/{name}.ipynb", exercise, passed, "", 1)
        for name, exercise, passed in [
            ("a", "heart_rate", True),
            ("b", "heart_rate", True),
            ("a", "challenge", True),
            ("a", "pick_lead", False),
            ("a", "longest_run", False),
        ]
    ]
    table = totals_csv([*marks, Mark("ben.ipynb", "", False, "Unreadable.")], assignment)
    assert table.splitlines()[1:] == ["'=ana,2,7,28.6,3", "ben,0,7,0.0,7"]
    Path("totals.csv").write_text(table)
    assert TOTALS_FILE.recognises("totals.csv")
    Path("totals.csv").write_text(table.replace(",2,7", ",3,7"))
    assert not TOTALS_FILE.recognises("totals.csv")


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["class/ana/x.ipynb", "class/ben/x.ipynb"], ["ana", "ben"]),
        ([f"a/b/ana_{LESSON}", f"a/b/{LESSON[:-6]} - ben.ipynb"], ["ana", "ben"]),
        ([f"ana_{LESSON}", f"ana_{LESSON[:-6]} (1).ipynb"], ["ana"]),
        ([f"{LESSON[:-6]}-Copy1.ipynb"], [f"{LESSON[:-6]}-Copy1"]),
        (["ana/week/x.ipynb"], ["ana"]),
    ],
)
def test_hand_ins_are_told_apart_as_people_pack_them(names, students):
    marks = [Mark(name, "heart_rate", True, "", 1) for name in names]
    assert list(by_student(marks, Assignment.of_handout(hand_out("01")))) == students


def test_what_is_not_marked_is_named(capsys):
    for name in ("in/ana/broken.ipynb", "in/ana/docs/a.md", "in/ben.zip", "in/cem/lesson.html"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    assert main(["grade", "in"]) == 0
    assert re.findall("Not marked: '(.*)'", capsys.readouterr().err) == ["ben.zip", "cem"]


def test_an_own_exercise_is_never_left_out_in_silence():
    folder = hand_out("01", "--exercises", "mine.py")
    notebook = Notebook.read(folder / LESSON)
    assert Assignment.beside(folder).has_check(1, "slowest_rate")
    assert "slowest_rate" in Assignment().tasks(notebook)
    (folder / "own_exercises.py").unlink()
    with pytest.raises(EcgkitError, match="slowest_rate, which lesson 1 does not have"):
        Assignment.of_handout(folder)


def test_a_lesson_that_was_not_handed_out_earns_nothing():
    assignment = Assignment.of_handout(hand_out("03"))  # 03 and 12 both have relative_height.
    path = Path(shutil.copy(ROOT / "notebooks/12_workbench.ipynb", "."))
    (mark,) = grade(path, path.name, 1, assignment)
    assert (mark.passed, mark.message) == (False, "It is none of the hand-out's notebooks.")
