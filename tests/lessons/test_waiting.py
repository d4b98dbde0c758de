import nbformat
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.slow

SLOW = """
import time
import ecgkit.lessons
from ipywidgets import HTML, Widget

made, deadline = [], time.monotonic() + 100
Widget.on_widget_constructed(lambda widget: isinstance(widget, HTML) and made.append(widget))
while not (made and "<b>" > "" and made[0].value) and time.monotonic() < deadline: pass
"""
AFTER = "print(made[0].value, made[0].layout.display)"


def test_a_slow_cell_names_its_line_and_leaves_nothing_that_nbval_compares():
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, (SLOW, AFTER))))
    NotebookClient(notebook, kernel_name="python3").execute()
    [notice], printed = (cell.outputs for cell in notebook.cells)
    assert notice.data == {}
    assert "Working on <code>while not (made and &quot;&lt;b&gt;" in printed[-1].text
    assert printed[-1].text.endswith("none\n")
