import os
from types import SimpleNamespace

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

from ecgkit.lessons import kernel


@pytest.fixture
def container(tmp_path, monkeypatch):
    """A machine with 16 GB free, on which this kernel holds 200 MB. Returns its control group."""
    monkeypatch.setattr(kernel, "CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(kernel, "_held", lambda: 200_000_000)
    monkeypatch.setattr(kernel, "_other_kernels", dict)
    monkeypatch.setattr(kernel.psutil, "virtual_memory", lambda: SimpleNamespace(available=16e9))
    monkeypatch.delenv("MEM_LIMIT", raising=False)
    return tmp_path


@pytest.mark.parametrize(
    ("files", "room"),
    [
        ({}, None),
        ({"memory.max": "max", "memory.stat": "anon 1800000000"}, None),
        ({"memory.max": "2000000000", "memory.stat": "anon 300000000\nfile 1700000000"}, None),
        ({"memory.max": "2000000000", "memory.stat": "anon 1800000000\nfile 5"}, 400),
        (
            {
                "memory/memory.limit_in_bytes": "2000000000",
                "memory/memory.stat": "total_rss 1700000000",
            },
            500,
        ),
    ],
)
def test_a_containers_limit_counts_but_not_its_cached_files(container, files, room):
    (container / "memory").mkdir()
    for name, text in files.items():
        (container / name).write_text(text + "\n")
    notice = kernel.memory_notice()
    assert f"only {room} MB" in notice if room else notice == ""


def run(*cells, **environment):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute(env={**os.environ, **environment})
    return [cell.outputs for cell in notebook.cells]


@pytest.mark.slow
def test_a_lesson_that_starts_short_of_memory_names_the_other_kernels():
    name = {"JPY_SESSION_NAME": "/home/course/05_<b>.ipynb"}
    manager, client = start_new_kernel(env={**os.environ, **name})
    try:
        [outputs] = run("import ecgkit.lessons", MEM_LIMIT="700000000")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    shown = "".join(output.data.get("text/html", "") for output in outputs)
    assert "Shut down the kernels of 05_&lt;b&gt;.ipynb (" in shown


@pytest.mark.slow
def test_a_crowded_kernel_drops_its_compiled_programs_and_keras_prints_no_warning():
    train = """
import numpy as np, ecgkit.lessons, keras, jax
model = keras.Sequential([keras.Input((2,)), keras.layers.Dense(2, "softmax")])
model.compile("sgd", "sparse_categorical_crossentropy")
model.fit(np.eye(2), np.arange(2), verbose=0)
traces = []
double = jax.jit(lambda x: traces.append(1) or 2 * x)
double(1.0);"""
    again = "double(1.0); print(len(traces))"
    crowd = "ballast = np.ones(40_000_000)"
    trained, _, after = run(train, crowd, again)
    assert not [output for output in trained if output.get("name") == "stderr"]
    assert after[0].text == "2\n"
