"""Tables as Markdown, and the places in the docs where they stand."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import BinaryIO

from ecgkit._runtime import files
from ecgkit.data.source import SIMULATED_NOTICE
from ecgkit.reproduction.tables import TABLES, Load, Rows

ROOT = Path(__file__).resolve().parents[2]
PLACE = re.compile(r"(<!-- table: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def markdown(rows: Rows) -> str:
    """A column that is empty in every row is left out."""
    headings = dict.fromkeys(heading for row in rows for heading in row)
    kept = [heading for heading in headings if any(row.get(heading) for row in rows)]
    cells = [kept, *([row.get(heading, "") for heading in kept] for row in rows)]
    first, *others = (f"| {' | '.join(line)} |" for line in cells)
    return "\n".join([first, "|---" * len(kept) + "|", *others]) + "\n"


def all_tables(load: Load, stamp: Mapping[str, object], left_out: Collection[str]) -> str:
    """One page, with every table for which there are results."""
    is_real = stamp["data"] == "physionet"
    blocks = ["# Results\n", ", ".join(f"{key}: {value}" for key, value in stamp.items()) + "\n"]
    blocks += [] if is_real else [f"{SIMULATED_NOTICE}\n"]
    for name, table in TABLES.items():
        if name not in left_out and (rows := table(load)):
            blocks += [f"## {name}{'' if is_real else ' (SIMULATED)'}\n", markdown(rows)]
    return "\n".join(blocks)


def _is_tables(file: BinaryIO) -> bool:
    title, _, stamp, *rest = files.text_of(file).splitlines()
    is_plain = all(line in ("", SIMULATED_NOTICE) or line.startswith(("## ", "|")) for line in rest)
    return title == "# Results" and bool(re.match(r"data: \w+, size: ", stamp)) and is_plain


TABLES_FILE = files.Kind("a page of tables", _is_tables)


def in_a_clone() -> bool:
    return (ROOT / "docs/results.md").is_file() and (ROOT / "ecgkit/__init__.py").is_file()


def documents() -> list[Path]:
    return [ROOT / "README.md", ROOT / "docs/results.md", *sorted(ROOT.glob("docs/results/*.md"))]


def filled(text: str, load: Load) -> str:
    """The text, with each marked table made afresh."""
    return PLACE.sub(lambda at: f"{at[1]}\n{markdown(TABLES[at[2]](load))}\n{at[3]}", text)


def rewrite(load: Load) -> list[Path]:
    """Make every table of the docs afresh, and return the pages that changed."""
    changed = []
    for page in documents():
        text = page.read_text("utf-8")
        if (fresh := filled(text, load)) != text:
            files.write_text(page, fresh)
            changed.append(page)
    return changed
