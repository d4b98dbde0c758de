import os
import subprocess
import sys
from unittest.mock import MagicMock

import pytest

from ecgkit import EcgkitError, __version__
from ecgkit.cli import main
from ecgkit.cli import reproduce as command


@pytest.fixture
def reproduce(monkeypatch, tmp_path):
    fake = MagicMock()
    fake.return_value.__str__.return_value = "the report"
    monkeypatch.setattr(command, "reproduce", fake)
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
    reproduce.return_value.save.assert_called_once_with("out", False)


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


def run_into(stream, target, *words, **environment):
    """The exit code, and what the other stream got."""
    other = "stderr" if stream == "stdout" else "stdout"
    done = subprocess.run(
        [sys.executable, "-m", "ecgkit", *words],
        **{stream: target, other: subprocess.PIPE},
        env=os.environ | {"PYTHONUNBUFFERED": ""} | environment,
        text=True,
    )
    return done.returncode, getattr(done, other)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe in another way")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_gets_one_message(closed_pipe, unbuffered):
    code, said = run_into("stdout", closed_pipe, "--help", PYTHONUNBUFFERED=unbuffered)
    assert (code, said.count("\n")) == (141, 1)
    assert "The output is incomplete" in said
    assert run_into("stderr", closed_pipe, "teach", PYTHONUNBUFFERED=unbuffered) == (2, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_disk_gets_one_message(tmp_path, unbuffered):
    with open("/dev/full", "w") as full:
        for words in (["--version"], ["lab", str(tmp_path), "--copy-only"]):
            code, said = run_into("stdout", full, *words, PYTHONUNBUFFERED=unbuffered)
            assert (code, said.count("\n")) == (2, 1)
            assert "No space left" in said
        assert run_into("stderr", full, "teach", PYTHONUNBUFFERED=unbuffered) == (2, "")


@pytest.mark.skipif(os.name == "nt", reason="needs ulimit")
def test_unbuffered_output_is_not_cut_short_silently(tmp_path):
    code = "import ecgkit.cli as c; c._run = lambda _: print(end='x' * 5000); exit(c.main())"
    line = ["sh", "-c", 'ulimit -f 2; exec "$0" -B -u -c "$1" > out', sys.executable, code]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_the_version_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ecgkit", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert done.stdout == f"ecgkit {__version__}\n"
    assert "argparse" in imported
    assert not imported & {"keras", "jax", "matplotlib", "sklearn", "pandas", "jupyterlab"}
