import runpy
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from ecgkit.data import source

pytestmark = pytest.mark.slow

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
        if not requirement.marker or requirement.marker.evaluate():
            assert version(requirement.name) in requirement.specifier, text


@pytest.mark.parametrize(
    ("system", "machine", "jax", "sleepecg"),
    [
        ("darwin", "x86_64", "0.4.38", "0.5.9"),
        ("darwin", "arm64", "0.10.2", "0.6.0"),
        ("linux", "x86_64", "0.10.2", "0.6.0"),
        ("win32", "AMD64", "0.10.2", "0.6.0"),
    ],
)
def test_each_platform_is_asked_for_versions_that_it_has(system, machine, jax, sleepecg):
    platform = {"sys_platform": system, "platform_machine": machine}
    listed = map(Requirement, PROJECT["dependencies"])
    asked = [one for one in listed if not one.marker or one.marker.evaluate(platform)]
    for name, built in ("jax", jax), ("sleepecg", sleepecg):
        assert [built in one.specifier for one in asked if one.name == name] == [True]


def test_make_test_uses_downloaded_data_only_if_complete(tmp_path, monkeypatch):
    choose_data = runpy.run_path(str(ROOT / "tools/run_tests.py"))["choose_data"]
    monkeypatch.delenv("ECGKIT_DATA")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))
    assert choose_data() == "simulated"
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setattr(source, "records_to_download", lambda database: [])
    assert choose_data() == str(tmp_path / "physionet")
