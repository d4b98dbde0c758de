"""`ecgkit handout`: a students' copy of some lessons, with no answers and no saved outputs."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import nbformat

from ecgkit.course import copying
from ecgkit.course.copying import HANDOUT_MANIFEST, Placement, name_in_copy
from ecgkit.errors import EcgkitError
from ecgkit.lessons.checking import Lesson, lesson_key, lesson_named
from ecgkit.lessons.own import OWN_FILE, Exercise, tried_exercises

GLOSSARY = "docs/glossary.md"
_LINK = re.compile(r"(?P<mark>!?)\[(?P<text>[^][]*)\]\((?P<path>[\w./-]+)(?P<anchor>#[\w-]*)?\)")
_ANSWERS = re.compile(
    r" ?(Worked answers are in |The\s+)?\[[^][]*\]\(solutions/[^)]*\)[^.\n]*\.",
)
_NEXT = re.compile(r"^.*\bNext: \[.*$", re.MULTILINE)
_SKIP_OPTIONAL = re.compile(
    r" (You may skip the parts|Parts) that are marked \*optional\*[^.]*\.",
)
INSTRUCTIONS = """
## To start

- If ecgkit is installed on your computer, run `ecgkit lab` with the path of this folder.
- On a server that your instructor has set up, open the first lesson.

Each lesson runs alone. When you finish one, choose Kernel ▸ Shut Down Kernel to free its memory.
The [glossary](docs/glossary.md) explains the course's terms.

## To hand in

Save your notebooks. Rename this whole folder to your own name, and hand it in.

ecgkit is for teaching. It is not a medical device, and nothing that it shows is a diagnosis.
"""


def write_handout(
    folder: str, numbers: Sequence[str], core: bool = False, exercises: str | None = None
) -> str:
    """Write the hand-out, and say what it holds. It replaces an earlier one's unchanged files."""
    original, target = copying.course_root(), copying.target_folder(folder)
    manifest = target / HANDOUT_MANIFEST
    earlier = copying.read_manifest(manifest)
    if target.is_dir() and not earlier and any(one.name[0] != "." for one in target.iterdir()):
        raise EcgkitError(
            f"{folder} holds other files, which students would get too. Give a new folder."
        )
    paths = {
        lesson_named(path.name.partition("_")[0]): path.relative_to(original).as_posix()
        for path in original.glob("notebooks/[0-9]*.ipynb")
    }
    chosen = {key: paths[key] for key in map(lesson_key, numbers)}
    own = tried_exercises(Path(exercises)) if exercises else []
    files = _files(original, chosen, core, own)
    if exercises:
        files[OWN_FILE] = Path(exercises).read_bytes()
    placed = copying.copy_files(files, manifest, next(iter(files)))
    _remove_outdated(placed, {name: earlier[name] for name in earlier.keys() - files.keys()})
    left_out = [one.name for one in own if one.lesson not in chosen]
    note = f"\nNot set, but students can read them in {OWN_FILE}: {', '.join(left_out)}."
    return f"{placed}{note * bool(left_out)}"


def _remove_outdated(placed: Placement, checksums: dict[str, str]) -> None:
    for name, written in sorted(checksums.items()):
        path = placed.root / name
        if not path.resolve().is_relative_to(placed.root):
            continue
        is_needed = name == OWN_FILE and any(one.endswith(".ipynb") for one in placed.kept)
        if copying.checksum(path) == written and not is_needed:
            path.unlink()
        elif path.exists():
            placed.kept.append(name)


def _files(
    original: Path, chosen: dict[Lesson, str], core: bool, own: list[Exercise]
) -> dict[str, bytes]:
    """The content of each file, by its name in the hand-out. The first is the first lesson."""
    notebooks = {name: nbformat.read(original / name, as_version=4) for name in chosen.values()}
    links = [f"[{_title(one)}]({name_in_copy(name)})" for name, one in notebooks.items()]
    needed = {"LICENSE", GLOSSARY, *notebooks}
    for (lesson, name), following in zip(chosen.items(), [*links[1:], ""], strict=True):
        _prepare(notebooks[name], core, following)
        for cell in _prose(notebooks[name]):
            needed |= _linked(original, name, cell.source)
        _add_exercises(notebooks[name], [one for one in own if one.lesson == lesson])
    pages = {name: (original / name).read_text("utf-8") for name in needed if name.endswith(".md")}
    for name, text in pages.items():
        needed |= _linked(original, name, text, only_pictures=True)

    files = {}
    for name, notebook in notebooks.items():
        for cell in _prose(notebook):
            cell.source = _relinked(original, name, cell.source, needed)
        files[name] = (nbformat.writes(notebook) + "\n").encode()
    files |= {
        name: _relinked(original, name, text, needed).encode() for name, text in pages.items()
    }
    files |= {name: (original / name).read_bytes() for name in needed - files.keys()}
    contents = "".join(f"- {link}\n" for link in links)
    files["README.md"] = (
        f"# Lessons on heartbeat classification\n\n{contents}{INSTRUCTIONS}".encode()
    )
    return {name_in_copy(name): content for name, content in files.items()}


def _prose(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "markdown"]


def _title(notebook: nbformat.NotebookNode) -> str:
    return str(_prose(notebook)[0].source.partition("\n")[0].lstrip("# "))


def _prepare(notebook: nbformat.NotebookNode, core: bool, following: str) -> None:
    if core:
        notebook.cells = [
            one for one in notebook.cells if "deeper" not in one.metadata.get("tags", ())
        ]
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            text = _ANSWERS.sub("", _SKIP_OPTIONAL.sub("", cell.source) if core else cell.source)
            cell.source = _NEXT.sub("", text).strip()
    if following:
        _prose(notebook)[-1].source += f"\n\nNext: {following}"


def _add_exercises(notebook: nbformat.NotebookNode, own: list[Exercise]) -> None:
    cells = []
    for number, one in enumerate(own):
        text = "## From your instructor\n\n" * (number == 0)
        text += f"**Exercise ({one.points:g} point{'s' * (one.points != 1)}).** {one.task}"
        if one.hint:
            text += f"\n\n<details><summary>Hint</summary>\n\n{one.hint}\n\n</details>"
        code = f"{one.starter}\n\ncheck({one.lesson!r}, {one.name})"
        # Fixed ids, so that the same command writes the same file.
        cells.append(nbformat.v4.new_markdown_cell(text, id=f"own-task-{number}"))
        cells.append(nbformat.v4.new_code_cell(code, id=f"own-code-{number}"))
    places = [at for at, one in enumerate(notebook.cells) if one.source.startswith("## Quiz")]
    at = places[0] if places else len(notebook.cells)
    notebook.cells[at:at] = cells


def _linked(original: Path, page: str, text: str, only_pictures: bool = False) -> set[str]:
    """The pages and pictures that a text links to. Lessons and answers do not count."""
    links = [link for link in _LINK.finditer(text) if link["mark"] or not only_pictures]
    found = (copying.linked_file(original, page, link["path"]) for link in links)
    return {name for name in found if name and name.startswith(("docs/", "notebooks/diagrams/"))}


def _relinked(original: Path, page: str, text: str, present: Collection[str]) -> str:
    """A link to a part of the course that is not handed out becomes plain text."""

    def relink(link: re.Match[str]) -> str:
        linked = copying.linked_file(original, page, link["path"])
        if linked not in present:
            is_the_courses = linked or link["path"].startswith("..")
            return link["text"] if is_the_courses else link[0]
        path = copying.link_in_copy(page, str(linked))
        return f"{link['mark']}[{link['text']}]({path}{link['anchor'] or ''})"

    return _LINK.sub(relink, text)
