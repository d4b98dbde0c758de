"""A button that takes files of any allowed size from the reader's computer."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

LARGEST_MB = 250
# Jupyter closes the connection, without a word, on a message over 10 MB.
PIECE_BYTES = 1_000_000


class Upload(anywidget.AnyWidget):
    """Like ipywidgets' `FileUpload`, but it sends pieces, shows progress and states its limit.

    The page sends the names and sizes of the files. The kernel then asks for one piece at a time.

    Attributes
    ----------
    value : for each file of the last whole upload, a dict of `name` and `content`. It is never
        sent to the page, so no saved notebook holds a recording.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    description = traitlets.Unicode().tag(sync=True)
    accept = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    value = traitlets.Tuple()

    def __init__(self, description: str, accept: str = "", multiple: bool = False) -> None:
        super().__init__(description=description, accept=accept, multiple=multiple)
        self._offer: dict[str, Any] = {}
        self._contents: list[bytearray] = []
        self.on_msg(lambda _, message, buffers: self._heard(message, buffers))

    def take(self) -> dict[str, bytes]:
        """The contents by file name. The button forgets them, so the same file may come again."""
        files = {file["name"]: bytes(file["content"]) for file in self.value}
        self.value = ()
        return files

    def _heard(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if "sizes" in message:
            self._offer, self._contents = {}, []
            if (total := sum(message["sizes"])) > LARGEST_MB * 1e6:
                self.send({"id": message["id"], "refused": _too_large(total)})
                return
            self._offer, self._contents = message, [bytearray() for _ in message["sizes"]]
        elif message["id"] == self._offer.get("id"):
            self._contents[message["file"]] += buffers[0]
        else:  # A piece of an upload that a later one has replaced.
            return
        self._ask_for_more()

    def _ask_for_more(self) -> None:
        offer, contents = self._offer, self._contents
        about = {"id": offer["id"], "received": sum(map(len, contents))}
        for file, (content, size) in enumerate(zip(contents, offer["sizes"], strict=True)):
            if (start := len(content)) < size:
                self.send(about | {"file": file, "start": start, "stop": start + PIECE_BYTES})
                return
        self._offer = {}
        self.send(about)
        # Each buffer is let go at once, since reading the files will need the memory.
        self.value = tuple(
            {"name": name, "content": bytes(contents.pop(0))} for name in offer["names"]
        )


def _too_large(size: int) -> str:
    return (
        f"⚠ Not uploaded: that is {-(-size // 10**6):,} MB, and the limit is {LARGEST_MB} MB. "
        "Drag a larger recording into the file browser on the left, and give its path."
    )
