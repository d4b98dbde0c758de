"""Every import of an earlier release still works, and nothing of today's relies on one."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from ecgkit._runtime.moved import MOVED

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
RELEASES = sorted(ROOT.glob("tests/released/*.txt"))


def offered(release):
    rows = [line.split() for line in release.read_text("utf-8").splitlines()[1:]]
    return {module: names for module, *names in rows}


def run(code, **options):
    command = [sys.executable, "-W", "error::DeprecationWarning:__main__", "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_import_works_in_silence(release):
    lines = []
    for module, names in offered(release).items():
        lines += [f"from {module} import {name}" for name in names]
        lines += [f"import {module}", module, f"from {module} import *"]
    assert len(lines) > 500
    run("\n".join(lines))


def test_old_and_new_names_are_one_object():
    from ecgkit.experiments.workbench.settings import Settings

    from ecgkit.data import read_recording
    from ecgkit.experiments import dbn, workbench
    from ecgkit.features.subbands import packet_bands, wavelet_packets

    assert read_recording is import_module("ecgkit.readers").read_recording
    assert workbench.Settings is Settings is import_module("ecgkit.workbench").Settings
    assert dbn.draw_beats is import_module("ecgkit.systems.dbn").draw_beats
    assert packet_bands is wavelet_packets
    assert "fit" in dir(dbn)


def test_a_setting_changed_by_its_old_path_takes_effect_and_can_be_undone():
    pipeline = import_module("ecgkit.systems.dgec")
    before = pipeline.BUDGET
    with mock.patch("ecgkit.experiments.genetic.BUDGET", {"quick": 1}):
        assert pipeline.BUDGET == {"quick": 1}
    assert pipeline.BUDGET is before


def test_an_old_import_leaves_the_new_modules_alone():
    import_module("ecgkit.experiments.workbench.bench")
    assert import_module("ecgkit.workbench").bench.__name__ == "ecgkit.workbench.bench"
    assert not hasattr(import_module("ecgkit.reproduction"), "workbench")


@pytest.mark.parametrize(
    "line",
    [
        "import ecgkit.experiments.nothing",
        "import ecgkit.papers.review.nothing",
        "import ecgkit.papers.review.cwt_cnn.nothing",
        "import ecgkit.views.lesson99",
        "import ecgkit.data.Recording",
        "from ecgkit.experiments import nothing",
        "from ecgkit.data import nothing",
    ],
)
def test_what_never_existed_is_an_import_error(line):
    with pytest.raises(ImportError):
        exec(line)


def test_a_folder_left_by_git_pull_hides_nothing(tmp_path):
    (tmp_path / "papers" / "__pycache__").mkdir(parents=True)
    run(
        "import ecgkit; ecgkit.__path__.append('.'); from ecgkit.papers import reproduce",
        cwd=tmp_path,
    )


def test_today_nothing_uses_an_old_path():
    moves = [old.rpartition(".") for old in MOVED]
    dotted = [rf"ecgkit[./]{old.replace('.', '[./]')}\b" for old in MOVED]
    imported = [rf"from ecgkit\.?{package} import [\w, ]*\b{name}\b" for package, _, name in moves]
    old_path = re.compile("|".join(dotted + imported))
    assert old_path.search("from ecgkit.data import load_record, read_recording")
    patterns = "README.md", "docs/**/*.md", "notebooks/*.ipynb", "[bent]*/**/*.py"
    found = {
        f"{path.relative_to(ROOT)}: {match[0]}"
        for pattern in patterns
        for path in ROOT.glob(pattern)
        if not {"_compat", "test_moved.py", "test_compat.py", "judge_release.py"} & set(path.parts)
        and (match := old_path.search(path.read_text("utf-8")))
    }
    assert found == set()
