import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from unittest.mock import Mock

import pytest

from ecgkit import EcgkitError, colab

LESSONS = sorted(Path(__file__).parents[1].glob("notebooks/[0-9]*.ipynb"))
REQUIRED = [
    "numpy>=99,<100",
    "ecgkit-absent>=0.6,<1",
    "jupyterlab>=4.7,<5",
    "ecgkit-for-macs>=1,<2; sys_platform == 'other'",
    "ecgkit-for-tests>=1,<2; extra == 'test'",
]


@pytest.fixture
def output(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab.output", output := Mock())
    monkeypatch.setenv("KERAS_BACKEND", "tensorflow")
    monkeypatch.setattr(metadata, "requires", lambda name: REQUIRED)
    return output


def test_only_what_is_missing_is_installed_and_the_rest_is_pinned(output, monkeypatch):
    monkeypatch.setattr(subprocess, "run", pip := Mock(return_value=Mock(returncode=0)))
    colab.load_ipython_extension(None)
    asked = [word for word in pip.call_args.args[0][4:] if not word.startswith("--")]
    assert asked == ["ecgkit-absent<1", f"numpy=={metadata.version('numpy')}"]
    assert os.environ["KERAS_BACKEND"] == "jax"
    output.enable_custom_widget_manager.assert_called_once_with()


def test_a_failure_gives_pips_reason(output, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.delenv("PIP_FIND_LINKS", raising=False)
    with pytest.raises(EcgkitError, match="No matching distribution found for ecgkit-absent"):
        colab.load_ipython_extension(None)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_each_lesson_begins_with_a_cell_that_acts_only_on_colab(lesson, monkeypatch):
    code = "".join(json.loads(lesson.read_text("utf-8"))["cells"][0]["source"])
    for name, magics in (("ipykernel.zmqshell", []), ("google.colab._shell", ["pip", "load_ext"])):
        code = re.sub(r'address = ".*?"', 'address = ""', code)  # As before `make address`.
        shell = Mock(__str__=lambda _, name=name: f"<{name}.Shell object>")
        monkeypatch.setattr("IPython.get_ipython", lambda shell=shell: shell)
        exec(code, {"input": lambda _: " file:///course "})
        assert [call.args[0] for call in shell.run_line_magic.call_args_list] == magics
    assert shell.run_line_magic.call_args_list[0].args[1].endswith(" git+file:///course")
