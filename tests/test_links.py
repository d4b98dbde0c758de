"""Every link between the README, the docs and the lessons leads to a file and a heading."""

import json
import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
DOCS = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [ROOT / "README.md", *DOCS, *LESSONS]


def blocks(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        text = "\n\n".join("".join(cell["source"]) for cell in cells)
    return MarkdownIt().enable("table").parse(text)


def links(page):
    inline = [token for block in blocks(page) for token in block.children or ()]
    targets = [token.attrs.get("href") or token.attrs.get("src") for token in inline]
    return [urlsplit(target) for target in targets if target and not urlsplit(target).scheme]


def anchors(page):
    """The names that GitHub gives the headings."""
    parsed, seen = blocks(page), Counter()
    for place, block in enumerate(parsed):
        if block.type == "heading_open":
            title = "".join(token.content for token in parsed[place + 1].children)
            name = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            yield f"{name}-{seen[name]}" if seen[name] else name
            seen[name] += 1


def destination(page, link):
    return (page.parent / unquote(link.path)).resolve() if link.path else page


def broken_links(page):
    return [
        link.geturl()
        for link in links(page)
        if not (target := destination(page, link)).exists()
        or (link.fragment and unquote(link.fragment) not in anchors(target))
    ]


def linked_from(*pages):
    return {destination(page, link) for page in pages for link in links(page)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_missing_file_picture_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The `data` command?\n[a](#the-data-command) [b](page.md#gone) `[c](code.md)`\n\n"
        "| x |\n|---|\n| [d](gone.md) ![e](gone.png) [f](https://example.org) |"
    )
    assert broken_links(page) == ["page.md#gone", "gone.md", "gone.png"]


def test_the_course_map_lists_every_lesson():
    assert set(LESSONS[1:]) - linked_from(LESSONS[0]) == set()


@pytest.mark.parametrize("place", range(len(LESSONS) - 1))
def test_a_lesson_links_to_the_next(place):
    assert LESSONS[place + 1] in linked_from(LESSONS[place])


def test_every_doc_is_linked_from_another_page():
    linked = {target for page in PAGES for target in linked_from(page) - {page}}
    assert set(DOCS) - linked == set()
