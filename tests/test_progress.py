import nbformat
from nbclient import NotebookClient

from ecgkit._runtime import progress

SLOW_LOOP = """
import time
from ecgkit._runtime.progress import track
for _ in track(range(7), "Waiting"):
    time.sleep(0.2)
"""
SLOW_JOB = """
import time
class Job:
    fraction = 0
    def describe(self):
        return "Fetching <b>."
    def wait(self, timeout):
        time.sleep(timeout)
        self.fraction += timeout / 1.75
        return self.fraction > 0.99
"""


def test_a_slow_loop_shows_a_bar_and_leaves_nothing_in_the_notebook():
    sources = [SLOW_LOOP, f"{SLOW_JOB}from ecgkit._runtime.progress import watch\nwatch(Job())"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, kernel_name="python3").execute()
    for cell in notebook.cells:
        assert [output["data"] for output in cell.outputs] == [{}]
    assert "&lt;b&gt;." in str(notebook.metadata.widgets)


def test_a_slow_job_is_one_line_in_a_log(capsys):
    names = {}
    exec(SLOW_JOB, names)
    progress.watch(names["Job"]())
    assert capsys.readouterr() == ("", "Fetching <b>.\n")
