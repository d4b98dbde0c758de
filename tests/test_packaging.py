import runpy
import subprocess
import tomllib
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml
from packaging.requirements import Requirement

from ecgkit import __version__
from ecgkit._runtime import commit
from ecgkit.data import source

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize(
    ("folder", "pins", "last"),
    [
        (".", "-c constraints.txt", ["-e ."]),
        ("binder", "-c ../constraints.txt", PROJECT["optional-dependencies"]["binder"]),
    ],
)
def test_conda_and_binder_install_what_pyproject_lists(folder, pins, last):
    path = ROOT / folder / "environment.yml"
    listed = yaml.safe_load(path.read_text(encoding="utf-8"))["dependencies"]
    assert listed == ["python=3.11", "pip", {"pip": [pins, *PROJECT["dependencies"], *last]}]
    assert not path.is_symlink()


@pytest.mark.parametrize("python", ["3.11.7", "3.12.0", "3.13.0", "3.14.0"])
def test_the_constraints_pin_each_dependency_once_and_hold_no_address(python):
    def applying(texts):
        here = {"python_full_version": python, "python_version": python[:4]}
        return [
            one for one in map(Requirement, texts) if not one.marker or one.marker.evaluate(here)
        ]

    pins = applying((ROOT / "constraints.txt").read_text().splitlines())
    assert {(pin.url, bound.operator) for pin in pins for bound in pin.specifier} == {(None, "==")}
    extras = [
        PROJECT["optional-dependencies"][one] for one in ("test", "formats", "book", "binder")
    ]
    for needed in applying(chain(PROJECT["dependencies"], *extras)):
        (pin,) = [pin for pin in pins if pin.name == needed.name]
        assert str(pin.specifier)[2:] in needed.specifier, f"Run `make constraints`: {needed}"


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__


def test_the_commit_is_that_of_the_clone_or_of_the_git_url(tmp_path, monkeypatch):
    def git(*words):
        command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *words]
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    (package := tmp_path / "ecgkit").mkdir()
    monkeypatch.setattr(commit, "PACKAGE", package)
    for origin, found in [(None, None), ("{}", None), ('{"vcs_info": {"commit_id": "a1"}}', "a1")]:
        installed = SimpleNamespace(read_text=lambda _, origin=origin: origin)
        monkeypatch.setattr(commit.metadata, "distribution", lambda _, one=installed: one)
        assert commit.commit() == found
    git("init")
    assert commit.commit() is None
    git("commit", "--allow-empty", "--no-gpg-sign", "--message=First")
    (tmp_path / "lesson.ipynb").touch()
    assert commit.commit() == git("rev-parse", "HEAD")
    (package / "new.py").touch()
    assert commit.commit() == git("rev-parse", "HEAD") + "+edited"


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
