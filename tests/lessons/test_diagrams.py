import re
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
DIAGRAMS = sorted((NOTEBOOKS / "diagrams").iterdir())


def pictures(lesson):
    text = "\n".join(cell.source for cell in nbformat.read(lesson, 4).cells)
    return re.findall(r"!\[([^]]*)\]\(diagrams/([^)]+)\)", text)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_diagrams_that_are_described(lesson):
    assert pictures(lesson)
    assert all(len(description.split()) >= 12 for description, _ in pictures(lesson))


def test_every_diagram_is_shown_and_every_shown_one_exists():
    shown = {name for lesson in LESSONS for _, name in pictures(lesson)}
    assert shown == {path.name for path in DIAGRAMS}


@pytest.mark.parametrize("diagram", DIAGRAMS, ids=lambda path: path.stem)
def test_a_diagram_brings_its_own_background_so_that_both_themes_show_it(diagram):
    drawn = [part for part in ElementTree.parse(diagram).getroot() if "fill" in part.attrib]
    assert drawn[0].tag.endswith("rect")
    assert drawn[0].get("fill") in ("#fff", "#ffffff", "white")
