"""The table of runs on the screen: tick rows, then name, pin, delete, open or compare them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from ecgkit.errors import EcgkitError
from ecgkit.views.table import TableWidget
from ecgkit.workbench import Result, RunTable
from ecgkit.workbench.screen.controls import row, sized

MakeButton = Callable[[str, Callable[[], None]], Any]


class RunsPanel(widgets.VBox):
    """`button(text, action)` makes a button whose errors the screen shows."""

    def __init__(
        self,
        runs: RunTable,
        button: MakeButton,
        say: Callable[[str], None],
        reopen: Callable[[Result], None],
        compare: Callable[..., None],
    ) -> None:
        self.runs, self._say = runs, say
        self.table = TableWidget(title="Runs", multiple=True)
        self.name = sized(widgets.Text(placeholder="a new name"), 170)
        actions: dict[str, Callable[[], None]] = {
            "Compare": lambda: compare(*map(runs.__getitem__, self._ticked(2))),
            "Open": lambda: reopen(runs[self._ticked(1)[0]]),
            "Pin or unpin": self._pin,
            "Delete": self._delete,
            "Rename": lambda: runs.rename(self._ticked(1)[0], self.name.value.strip()),
        }
        self.buttons = {
            text: button(text, partial(self._do, action)) for text, action in actions.items()
        }
        super().__init__([row(*self.buttons.values(), self.name), self.table])

    def refresh(self) -> str:
        """Read the folder again, and say what is in it."""
        table = self.runs.table()
        self.table.show(table.assign(pinned=table["pinned"].map({True: "★", False: ""})))
        damaged = "".join(f" ⚠ {cause}" for cause in list(self.runs.unreadable.values())[:1])
        return f"{len(table):,} run(s), kept on disk. Tick two, and press Compare.{damaged}"

    def ticked(self) -> list[Result]:
        return [self.runs[key] for key in self.table.chosen]

    def _ticked(self, most: int = 10**9) -> list[str]:
        if not 1 <= len(self.table.chosen) <= most:
            wanted = {1: "one run", 2: "two runs, or one to set against the run on show"}
            raise EcgkitError(f"Tick {wanted.get(most, 'some runs')} first.")
        return list(self.table.chosen)

    def _do(self, action: Callable[[], None]) -> None:
        try:
            action()
        finally:
            self.refresh()

    def _pin(self) -> None:
        pinned = self.runs.table()["pinned"].reindex(keys := self._ticked()).all()
        for key in keys:
            self.runs.pin(key, not pinned)

    def _delete(self) -> None:
        keys, table = self._ticked(), self.runs.table()
        pinned = [key for key in keys if key in table.index and table.loc[key, "pinned"]]
        deleted = [key for key in keys if key in table.index and key not in pinned]
        for key in deleted:
            self.runs.delete(key)
        kept = (f"⚠ “{table.loc[key, 'name']}” is pinned, so it stays." for key in pinned)
        moved = f"Moved {len(deleted)} run(s) to {self.runs.folder / 'deleted'}. " * bool(deleted)
        self._say(moved + " ".join(kept))
