"""Text in which one cell, or one JSON list, holds all the samples of a lead."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ecgkit.errors import EcgkitError
from ecgkit.readers.arrays import Vector, array_table
from ecgkit.readers.blocks import Parser
from ecgkit.readers.layout import split
from ecgkit.readers.names import vocabulary_only
from ecgkit.readers.preamble import read_preamble
from ecgkit.readers.table import Table

MOST_LISTS = 32
_INSIDE = r"(?:[-+\d.,;|\seE]|nan|NaN|null|None){300,}+"
_LIST = re.compile(
    rf'[\[{{]({_INSIDE})(?:[\]}}]|\Z)|(?<![^,;:\t\n ])"(?=[-+.\d])({_INSIDE})(?:"|\Z)'
)
LONG_LINE = 300


def has_packed_samples(head: str) -> bool:
    """Whether a long list of numbers stands among other cells or keys."""
    found = _LIST.search(head := _tidied(head))
    return bool(found and re.search(r"\w", head[: found.start()] + head[found.end() :][:1000]))


def packed_table(text: str, notes: Sequence[str]) -> Table:
    """Each list is a lead. Its column or key names it, and the other cells may state the rate."""
    text = _tidied(text)
    lists = [found[1] or found[2] for found in _LIST.finditer(text)]
    if len(lists) > MOST_LISTS:
        raise EcgkitError(
            f"{len(lists):,} cells hold lists of samples, as if each were a segment. "
            "Export one continuous recording, with a column for each lead."
        )
    fields = _fields(_LIST.sub("@@", text))
    names = [name if vocabulary_only(name) else "" for name, cell in fields if "@@" in cell]
    names = names if len(names) == len(lists) else [""] * len(lists)
    named = []
    for name, inside in zip(names, lists, strict=True):
        marks = (r"\s*[;|]\s*", r",\s+", r"\s+", ",")
        mark = next((mark for mark in marks if len(re.findall(mark, inside[:999])) > 30), ",")
        cells = re.split(rf"\s*(?:{mark})\s*", inside.strip())
        parser = Parser.fitting([[cell] for cell in cells[:1000]], "\t", 1)
        named.append(Vector(name, parser.parse("\n".join(cells) + "\n", [0])[0]))
    settings = [f"{name}: {cell}" for name, cell in fields if "@@" not in cell]
    table = array_table(named, read_preamble([*notes, *settings]))
    if len(set(names)) < len(names):
        said = "Several cells hold samples, and only one was read. Choose another with --lead."
        table = replace(table, warnings=(said,))
    return table


def _tidied(text: str) -> str:
    """With each list as bare numbers in brackets."""
    if not re.search(rf"(?m)^.{{{LONG_LINE}}}", text):
        return text
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)
    text = re.sub(r"(?<=[\[, ])'([-+.\de]+)'(?=[],])", r"\1", text)
    lines = text.split("\n")
    first = next((n for n, line in enumerate(lines) if len(line) >= LONG_LINE), 0)
    for mark in "\t;|," if first else "":
        # The line above has as many cells, so that these separate columns and not samples.
        if 0 < (count := lines[first - 1].count(mark)) == lines[first].count(mark):
            for n, line in enumerate(lines):
                if len(line) >= LONG_LINE and line.count(mark) == count:
                    cells = line.split(mark)
                    lines[n] = mark.join(f"[{c}]" if re.fullmatch(_INSIDE, c) else c for c in cells)
            break
    return "\n".join(lines)


def _fields(rest: str) -> list[tuple[str, str]]:
    """Each (name, cell) of the text, once the lists are out of it."""
    if rest.lstrip().startswith(("{", "[")):
        return re.findall(r'"([^"]*)"\s*:\s*("[^"]*"|[^\s,{}\[\]]+)', rest)
    lines = [line for line in rest.split("\n") if line.strip()]
    first = next(place for place, line in enumerate(lines) if "@@" in line)
    delimiter = max("\t;|,", key=lines[first].count)
    heading = split(lines[first - 1], delimiter) if first else []
    rows = [split(line, delimiter) for line in lines[first:]]
    if len(heading) == len(rows[0]) and not re.search(r"\d{2}", lines[first - 1]):
        above = [("", line) for line in lines[: first - 1]]
        return above + [pair for row in rows for pair in zip(heading, row, strict=False)]
    keyed = [re.split(r"\s*[,;:=\t|]\s*", line, maxsplit=1) for line in lines]
    return [(row[0] if len(row) > 1 else "", row[-1]) for row in keyed]
