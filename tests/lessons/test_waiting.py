import nbformat
from nbclient import NotebookClient

SLOW = """
import time
import ecgkit.lessons

while not any("Working" in text for text in shown) and time.monotonic() < deadline: pass  # <b>
print(*shown[:1])
"""
LISTEN = """
import time
shown, deadline = [], time.monotonic() + 100
publisher = get_ipython().display_pub
publish = publisher.publish
publisher.publish = lambda data, **more: (publish(data, **more), shown.append(data["text/html"]))
"""


def test_a_slow_cell_names_its_line_and_leaves_no_trace():
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, (LISTEN, SLOW))))
    NotebookClient(notebook, kernel_name="python3").execute()
    notice, printed = notebook.cells[1].outputs
    assert "Working on <code>while not any(&quot;Working" in printed.text
    assert notice.data == {"text/html": ""}
