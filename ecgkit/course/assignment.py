"""Which exercises a handed-in notebook is marked on."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

from ecgkit.errors import EcgkitError
from ecgkit.lessons.checking import TOPICS, Lesson, checks_of, known_checks, lesson_named
from ecgkit.lessons.own import OWN_FILE, Exercise, read_exercises

Tasks = dict[str, Lesson]  # Each exercise's lesson, by the exercise's name.
ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz")
_CHECK = re.compile(r"""^[^#\n]*?\bcheck\(\s*["']?(\d+b?)["']?\s*,\s*(\w*)""", re.MULTILINE)


def find_notebooks(folder: str | Path, without: Path | None = None) -> list[Path]:
    """The notebooks in a folder and below it, without hidden ones such as checkpoints."""
    root = Path(folder)
    if not os.path.isdir(root):
        raise EcgkitError(f"{folder} is no folder. Give the folder that holds the notebooks.")
    found = [
        path
        for path in root.rglob("*.[iI][pP][yY][nN][bB]")
        if not path.is_dir()
        and not any(part[0] == "." for part in path.relative_to(root).parts)
        and path.resolve().parent != without
    ]
    if not found:
        raise EcgkitError(f"{folder} holds no .ipynb file. Unpack the handed-in notebooks there.")
    return sorted(found)


@dataclass(frozen=True)
class Notebook:
    name: str
    code: list[str]
    text: str  # Of all its cells.

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        try:
            with warnings.catch_warnings(action="ignore"):  # Such as for cells without an id.
                cells = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4).cells
            code = [str(cell.source) for cell in cells if cell.cell_type == "code"]
            return cls(path.name, code, "\n".join(str(cell.source) for cell in cells))
        except Exception as error:  # nbformat raises many kinds.
            raise EcgkitError(f"The file is no readable notebook: {error}") from error

    @property
    def checked(self) -> Tasks:
        """The exercises that its `check` lines name."""
        calls = _CHECK.findall("\n".join(self.code))
        return {name: lesson_named(n) for n, name in calls if name and lesson_named(n) in TOPICS}

    @property
    def defined(self) -> set[str]:
        return set(re.findall(r"^def (\w+)", "\n".join(self.code), re.MULTILINE))

    def lesson(self) -> Lesson | None:
        """By its `check` lines, or else its title, its file's name or its functions' names."""
        numbers = [n for n, _ in Counter(n for n, _ in _CHECK.findall(self.text)).most_common()]
        numbers += re.findall(r"^# (\d\db?) ·", self.text, re.MULTILINE)
        by_title = [key for key in map(lesson_named, numbers) if key in TOPICS]
        by_name = [key for key, topic in TOPICS.items() if topic in self.name]
        for key in (*by_title, *by_name):
            return key
        shared = {key: len(self.defined & set(self.edition(key)) - {"challenge"}) for key in TOPICS}
        return max(shared, key=shared.__getitem__) if any(shared.values()) else None

    def edition(self, lesson: Lesson) -> list[str]:
        """The exercises of today's lesson, or of an older copy if it defines more of those."""
        editions = checks_of(lesson), checks_of(lesson, released=True)
        return list(max(editions, key=lambda names: len(self.defined & set(names))))


@dataclass(frozen=True)
class Assignment:
    """What was set. Without a hand-out's `sheets`, that is each lesson whole."""

    own_file: Path | None = None
    own: dict[tuple[Lesson, str], Exercise] = field(default_factory=dict)
    sheets: tuple[Notebook, ...] = ()

    @classmethod
    def beside(cls, folder: Path, sheets: tuple[Notebook, ...] = ()) -> "Assignment":
        """With the instructor's own exercises in this folder, if it has any."""
        path = folder.resolve() / OWN_FILE
        return cls(path, read_exercises(path), sheets) if path.exists() else cls(sheets=sheets)

    @classmethod
    def of_handout(cls, folder: Path) -> "Assignment":
        """The `check` lines of the hand-out's notebooks, as they stand now."""
        sheets = []
        for path in sorted(folder.glob("*.ipynb")):
            try:
                sheets.append(Notebook.read(path))
            except EcgkitError as error:
                raise EcgkitError(f"Mend or remove {path}. {error}") from error
        assignment = cls.beside(folder, tuple(sheets))
        if not assignment.all_tasks():
            raise EcgkitError(f"{folder} sets no exercise. Give the folder that you handed out.")
        for lesson, name in assignment.all_tasks():
            if not assignment.has_check(lesson, name):
                raise EcgkitError(
                    f"{folder} sets the exercise {name}, which lesson {lesson} does not have. "
                    f"Define it in {folder / OWN_FILE}."
                )
        return assignment

    def all_tasks(self) -> dict[tuple[Lesson, str], float]:
        """The points of each exercise of the hand-out."""
        keys = [(lesson, name) for sheet in self.sheets for name, lesson in sheet.checked.items()]
        return {key: self.own[key].points if key in self.own else 1 for key in keys}

    def has_check(self, lesson: Lesson, name: str) -> bool:
        return (lesson, name) in self.own or name in known_checks(lesson)

    def tasks(self, notebook: Notebook) -> Tasks:
        """The exercises to mark in a handed-in notebook."""
        lesson = notebook.lesson()
        if self.sheets:
            return self._sheet(notebook, lesson).checked
        if lesson is None:
            raise EcgkitError("It has no `check(...)` line or title that names a lesson.")
        own = {name: key for key, name in self.own if key == lesson}
        unknown = {n: key for n, key in notebook.checked.items() if not self.has_check(key, n)}
        return dict.fromkeys(notebook.edition(lesson), lesson) | own | unknown

    def _sheet(self, notebook: Notebook, lesson: Lesson | None) -> Notebook:
        """The notebook of the hand-out that this one began as."""

        def likeness(sheet: Notebook) -> tuple[int, ...]:
            return (
                len(sheet.checked.items() & notebook.checked.items()),
                len(sheet.checked.keys() & notebook.defined),
                Path(sheet.name).stem in notebook.name,
            )

        if lesson is None:
            sheets = [sheet for sheet in self.sheets if any(likeness(sheet))]
        else:
            sheets = [one for one in self.sheets if lesson in {one.lesson(), *one.checked.values()}]
        if not sheets:
            raise EcgkitError("It is none of the hand-out's notebooks.")
        return max(sheets, key=likeness)

    def student(self, name: str) -> str:
        """Who handed in a file: its first folder, or else its name without the lesson's name."""
        first, is_folder, _ = name.partition("/")
        if is_folder:
            return first
        stem = Path(name).stem
        for sheet in self.sheets:
            if Path(sheet.name).stem in stem:
                rest = re.sub(r"\(\d+\)|-Copy\d+", "", stem.replace(Path(sheet.name).stem, ""))
                return rest.strip(" _-.") or stem
        return stem


def not_notebooks(folder: Path, notebooks: Collection[Path]) -> list[str]:
    """The archives, and the folders without a notebook, which may be hand-ins that get no mark."""
    common = Path(os.path.commonpath([path.parent for path in notebooks]))
    with_notebooks = {parent for path in notebooks for parent in path.parents}
    return sorted(
        path.relative_to(folder).as_posix()
        for place in {folder, *([common] if len({one.parent for one in notebooks}) > 1 else [])}
        for path in place.iterdir()
        if not path.name.startswith((".", "__"))
        and path.name not in ("docs", "diagrams")
        and (path not in with_notebooks if path.is_dir() else path.suffix.lower() in ARCHIVES)
    )
