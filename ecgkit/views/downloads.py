"""Links that save a file on the reader's computer, wherever the kernel runs."""

import html
import io
from base64 import b64encode
from collections.abc import Mapping

from matplotlib.figure import Figure


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as a "png" or an "svg" file."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=200)
    return buffer.getvalue()


def download_links(files: Mapping[str, bytes]) -> str:
    """HTML with a link for each file. The link holds the content, so no server is asked."""
    return " · ".join(
        f'<a download="{html.escape(name)}" style="text-decoration:underline" '
        f'href="data:application/octet-stream;base64,{b64encode(content).decode()}">'
        f"{html.escape(name)}</a>"
        for name, content in files.items()
    )
