"""The JSON file in which BIDS gives the columns and the rate of a table that has no headings."""

import json
import re
from dataclasses import replace
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.names import file_name, known_words
from ecgkit.readers.preamble import Stated
from ecgkit.readers.table import Table
from ecgkit.readers.units import unit_named

MAX_SIDECAR_BYTES = 2**20


def sidecar_path(path: Path) -> Path | None:
    """Where NAME.json would lie, beside NAME.tsv, NAME.csv or such a file that ends in .gz."""
    found = re.fullmatch(r"(.+)\.[ct]sv(\.gz)?", path.name, re.IGNORECASE)
    return path.with_name(f"{found[1]}.json") if found else None


def with_sidecar(table: Table, path: Path) -> Table:
    """The table as the JSON file beside it describes it. Any other JSON file is passed over."""
    file = sidecar_path(path)
    if not file or not file.is_file() or file.stat().st_size > MAX_SIDECAR_BYTES:
        return table
    try:
        about = json.loads(file.read_bytes())
        fs, names = float(about["SamplingFrequency"]), [str(name) for name in about["Columns"]]
    except (ValueError, TypeError, KeyError, RecursionError):
        if file.stem.endswith("_physio") and not any(column.name for column in table.columns):
            raise EcgkitError(
                f"{file_name(file)} is damaged, or lacks SamplingFrequency or Columns. Repair it."
            ) from None
        return table
    if len(names) != len(table.columns):
        raise EcgkitError(
            f"{file_name(file)} lists {len(names)} column(s), but {file_name(path)} has "
            f"{len(table.columns)}. Give the JSON file that belongs to it, or remove this one."
        )
    columns = []
    for name, column in zip(names, table.columns, strict=True):
        unit = about[name].get("Units") if isinstance(about.get(name), dict) else ""
        unit = unit_named(str(unit)) or column.unit
        described = replace(column, name=known_words(name), written=name, unit=unit)
        columns.append(column if column.name else described)
    return replace(table, columns=columns, stated=Stated((fs,)), beside=(file,))
