"""A table whose columns sort and whose rows can be chosen. Its cells stay text."""

import json
from pathlib import Path

import anywidget
import pandas as pd
import traitlets

STYLE = """
.ecg-table { height: 245px; overflow: auto; font-size: 12px; color: var(--jp-ui-font-color1); }
.ecg-table table { border-collapse: collapse; width: 100%; white-space: nowrap; }
.ecg-table td, .ecg-table th { padding: 1px 6px; text-align: left; }
.ecg-table .number { text-align: right; font-variant-numeric: tabular-nums; }
.ecg-table th { position: sticky; top: 0; background: var(--jp-layout-color2, #eee); }
.ecg-table button { all: unset; cursor: pointer; outline: revert; }
.ecg-table [aria-sort=ascending] button::after { content: " ▲"; }
.ecg-table [aria-sort=descending] button::after { content: " ▼"; }
.ecg-table tbody tr { cursor: pointer; }
.ecg-table tbody tr:hover, .ecg-table tr:has(:checked) { background: #1976d230; }
"""


class TableWidget(anywidget.AnyWidget):
    """`chosen` holds the index values of the chosen rows, in the order of the clicks."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _css = STYLE
    title = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool(False).tag(sync=True)
    longest = traitlets.Int(30).tag(sync=True)  # Letters of a row's name. A tooltip has the rest.
    columns = traitlets.List(traitlets.Unicode()).tag(sync=True)
    rows = traitlets.List(traitlets.Any()).tag(sync=True)
    chosen = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def show(self, table: pd.DataFrame) -> None:
        """Rows that are still there stay chosen."""
        cells = json.loads(table.to_json(orient="values"))
        with self.hold_sync():
            self.columns = list(table.columns)
            self.rows = [[key, *row] for key, row in zip(table.index, cells, strict=True)]
            self.chosen = [key for key in self.chosen if key in table.index]
