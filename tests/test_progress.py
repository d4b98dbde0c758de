import nbformat
from nbclient import NotebookClient

SLOW_LOOP = """
import time
from ecgkit.progress import track
for _ in track(range(7), "Waiting"):
    time.sleep(0.2)
"""


def test_a_slow_loop_shows_a_bar_and_leaves_no_text_in_the_notebook():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SLOW_LOOP)])
    NotebookClient(notebook, kernel_name="python3").execute()
    shown = [list(output["data"]) for output in notebook.cells[0].outputs]
    assert shown == [["application/vnd.jupyter.widget-view+json"]]
