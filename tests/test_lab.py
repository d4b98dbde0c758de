import json
import os
import re
import socket
import subprocess
import sys

import pytest
import urllib3

from ecgkit import EcgkitError
from ecgkit.course import lab


@pytest.mark.parametrize(
    ("line", "folder", "flags"),
    [
        ("", None, ""),
        ("--port 8899", None, "--port 8899"),
        ("mine --port 8899", "mine", "--port 8899"),
        ("--port 8899 --no-browser mine", "mine", "--port 8899 --no-browser"),
        ("--port=8899 mine -y", "mine", "--port=8899 -y"),
    ],
)
def test_the_folder_is_told_from_a_flags_value(line, folder, flags):
    assert lab.split_arguments(line.split()) == (folder, flags.split())


def test_two_folders_are_refused():
    with pytest.raises(EcgkitError, match="one folder"):
        lab.split_arguments(["my", "course"])


def test_relative_settings_survive_the_kernels_change_of_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ECGKIT_DATA", "data")
    monkeypatch.setenv("ECGKIT_CACHE", "cache")
    with lab.own_kernel() as environment:
        assert environment["ECGKIT_DATA"] == str(tmp_path / "data")
        assert environment["ECGKIT_CACHE"] == str(tmp_path / "cache")


def test_the_server_opens_the_first_lesson_with_this_python(tmp_path):
    rival = tmp_path / "jupyter/kernels/python3/kernel.json"
    rival.parent.mkdir(parents=True)
    rival.write_text(json.dumps({"argv": ["other"], "display_name": "", "language": "python"}))
    names = ("JUPYTER_PATH", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR")
    environment = os.environ | dict.fromkeys(names, str(tmp_path / "jupyter"))
    environment |= {"ECGKIT_DATA": "simulated", "JUPYTER_TOKEN": "test"}
    with socket.create_server(("127.0.0.1", 0)) as free:
        flags = f"--ip 127.0.0.1 --port {free.getsockname()[1]} --no-browser".split()
    command = [sys.executable, "-m", "ecgkit", "lab", *flags, "mine"]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **output) as server:
        try:
            said = ""
            while not (found := re.search(r"(http://127.0.0.1:\d+)(/lab\S*)\?", said)):
                line = server.stdout.readline()
                assert line, said
                said += line
            # Jupyter prints its address a moment before it listens.
            retries = urllib3.Retry(8, backoff_factor=0.2)
            kernels, lesson = (
                urllib3.request(
                    "GET", f"{found[1]}/api/{path}?token=test", retries=retries, timeout=60
                ).json()
                for path in ("kernelspecs", "contents/00_start_here.ipynb")
            )
        finally:
            server.terminate()
            server.communicate()
    assert "SIMULATED" in said
    assert found[2] == "/lab/tree/00_start_here.ipynb"
    assert lesson["type"] == "notebook"
    assert kernels["kernelspecs"]["python3"]["spec"]["argv"][0] == sys.executable
