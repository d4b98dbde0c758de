import runpy
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from ecgkit.data import source

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(("folder", "project"), [(".", ["-e ."]), ("binder", [])])
def test_conda_and_binder_install_what_pyproject_lists(folder, project):
    path = ROOT / folder / "environment.yml"
    listed = yaml.safe_load(path.read_text(encoding="utf-8"))["dependencies"]
    assert listed == ["python=3.11", "pip", {"pip": PROJECT["dependencies"] + project}]
    assert not path.is_symlink()


def test_the_versions_under_test_are_within_two_sided_bounds():
    for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]:
        requirement = Requirement(text)
        assert {bound.operator for bound in requirement.specifier} == {">=", "<"}, text
        assert version(requirement.name) in requirement.specifier, text


def test_make_test_uses_downloaded_data_only_if_complete(tmp_path, monkeypatch):
    choose_data = runpy.run_path(str(ROOT / "tools/run_tests.py"))["choose_data"]
    monkeypatch.delenv("ECGKIT_DATA")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))
    assert choose_data() == "simulated"
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setattr(source, "records_to_download", lambda database: [])
    assert choose_data() == str(tmp_path / "physionet")
