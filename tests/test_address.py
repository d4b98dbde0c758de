import json
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[1]
LESSON = "notebooks/13_your_own_ecg.ipynb"
FILES = ("README.md", "CITATION.cff", LESSON, "tools/set_address.py")


@pytest.fixture
def set_address(tmp_path):
    for name in FILES:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    return lambda *words: subprocess.call([sys.executable, tmp_path / FILES[-1], *words])


def test_the_last_address_is_in_the_links_the_citation_and_the_first_cell(
    set_address, tmp_path, monkeypatch
):
    assert set_address("https://git.example.org/group/old", "main") == 0
    assert "v2/git/https%3A%2F%2Fgit.example.org%2Fgroup%2Fold/main?" in (
        (tmp_path / "README.md").read_text("utf-8")
    )
    assert set_address("https://github.com/owner/course.git/", "v1") == 0
    readme, citation, lesson = ((tmp_path / name).read_text("utf-8") for name in FILES[:3])
    assert "example.org" not in readme + citation + lesson
    assert "https://mybinder.org/v2/gh/owner/course/v1?urlpath=lab/tree/notebooks/00_" in readme
    assert "https://colab.research.google.com/github/owner/course/blob/v1/notebooks/00_" in readme
    assert yaml.safe_load(citation)["repository-code"] == "https://github.com/owner/course"

    shell = Mock(__str__=lambda _: "<google.colab._shell.Shell object>")
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    exec("".join(json.loads(lesson)["cells"][0]["source"]), {"input": None})
    installed = shell.run_line_magic.call_args_list[0].args[1]
    assert installed.endswith(" git+https://github.com/owner/course@v1")


@pytest.mark.parametrize(
    "words",
    [
        [""],
        ["git@github.com:owner/course.git"],
        ["https://name:password@github.com/owner/course"],
        ["https://github.com/owner/course/tree/main"],
        ['https://github.com/owner/"course'],
        ["https://github.com/owner/course", "two words"],
    ],
)
def test_what_is_no_public_address_changes_nothing(set_address, tmp_path, words):
    assert set_address(*words) == 2
    assert all((tmp_path / name).read_bytes() == (ROOT / name).read_bytes() for name in FILES)
