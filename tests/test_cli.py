import os
import subprocess
import sys
from unittest.mock import MagicMock

import pytest

from ecgkit import EcgkitError, __version__, papers
from ecgkit.cli import main


@pytest.fixture
def reproduce(monkeypatch, tmp_path):
    fake = MagicMock()
    fake.return_value.__str__.return_value = "the report"
    monkeypatch.setattr(papers, "reproduce", fake)
    monkeypatch.delenv("ECGKIT_SIZE", raising=False)
    monkeypatch.chdir(tmp_path)
    return fake


def test_only_given_flags_reach_the_experiment(reproduce, capsys):
    assert main(["reproduce", "ssae"]) == 0
    reproduce.assert_called_with("ssae", size="quick", seed=0)
    reproduce.return_value.save.assert_not_called()
    assert capsys.readouterr().out == "the report\n"
    assert main(["reproduce", "ssae", "--size=full", "--seed=7", "--sweep", "--json=out"]) == 0
    reproduce.assert_called_with("ssae", size="full", seed=7, sweep=True)
    reproduce.return_value.save.assert_called_once_with("out")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("teach", "reproduce"),
        ("data --force", "--force"),
        ("data --port 8001", "--serve"),
        ("data --serve --port 65536", "65535"),
        ("reproduce nothing", "ssae"),
        ("reproduce ssae --size huge", "quick"),
        ("reproduce ssae --seed -1", "4294967295"),
        ("reproduce ssae --seed 4294967296", "4294967295"),
        ("reproduce ssae --json absent/out.json", "Cannot write"),
        ("reproduce ssae --json=", "folder"),
    ],
)
def test_a_mistake_is_one_line_before_any_work(reproduce, capsys, line, words):
    assert main(line.split()) == 2
    out, message = capsys.readouterr()
    assert (out, message.count("\n")) == ("", 1)
    assert words in message
    reproduce.assert_not_called()


def test_a_failed_save_still_prints_the_report(reproduce, capsys):
    reproduce.return_value.save.side_effect = EcgkitError("Disk full.")
    assert main(["reproduce", "ssae", "--json", "out"]) == 2
    assert capsys.readouterr() == ("the report\n", "ecgkit: Disk full.\n")


def test_ctrl_c_ends_without_a_traceback(reproduce):
    reproduce.side_effect = KeyboardInterrupt
    assert main(["reproduce", "ssae"]) == 130


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ecgkit", "--help"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


def test_the_version_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ecgkit", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert done.stdout == f"ecgkit {__version__}\n"
    assert "argparse" in imported
    assert not imported & {"keras", "jax", "matplotlib", "sklearn", "pandas", "jupyterlab"}
