import ast
import errno
import os
import re
from pathlib import Path
from unittest.mock import Mock

import pytest

from ecgkit import EcgkitError
from ecgkit._runtime import files


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    target = tmp_path / "result"
    target.write_text("old")

    def interrupted():
        with files.atomic_path(target) as partial:
            partial.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert list(tmp_path.iterdir()) == [target]
    assert target.read_text() == "old"


@pytest.mark.parametrize("name", ["", "absent/", "absent/result"])
def test_an_impossible_output_is_refused_beforehand(tmp_path, name):
    with pytest.raises(EcgkitError):
        files.require_writable(f"{tmp_path}/{name}")


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_links_and_pipes_are_not_replaced(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    files.write_text(tmp_path / "link", "µV\n")
    assert (tmp_path / "real").read_bytes() == "µV\n".encode()
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(EcgkitError, match="not an ordinary file"):
        files.write_text(tmp_path / "pipe", "text")


ANY = files.Kind("a text", lambda file: file.read(4) == b"text")
posix = pytest.mark.skipif(os.name == "nt", reason="needs the modes of POSIX")


@posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o400])
def test_the_mode_stays_and_the_new_content_is_private_until_then(tmp_path, mode):
    (target := tmp_path / "result").write_text("old")
    target.chmod(mode)
    with files.atomic_path(target) as partial:
        assert partial.stat().st_mode & 0o077 == 0
        partial.write_text("new")
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", mode)


@posix
def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    files.write_text(tmp_path / "ours", "text")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="only root gives files away")
def test_the_owner_stays(tmp_path):
    (target := tmp_path / "result").touch()
    os.chown(target, 1234, 4321)
    files.write_text(target, "text")
    assert (target.stat().st_uid, target.stat().st_gid) == (1234, 4321)


@pytest.mark.parametrize("old", ["", "text"])
def test_a_read_only_file_is_replaced_only_when_asked(tmp_path, old):
    (target := tmp_path / "result").write_text(old)
    target.chmod(0o400)
    with pytest.raises(EcgkitError, match=r"read-only.*--force"):
        ANY.write(target, "text 2", False)
    assert target.read_text() == old
    ANY.write(target, "text 2", True)
    assert target.read_text() == "text 2"
    assert files.is_read_only(target)


def test_no_output_is_replaced_until_all_are_on_the_disk(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    first.write_text("text")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=[None, OSError(errno.ENOSPC, "It is full")]))
    with pytest.raises(EcgkitError, match="second: It is full"):
        files.write_outputs([(first, ANY, "text 1"), (second, ANY, "text 2")], False)
    assert (list(tmp_path.iterdir()), first.read_text()) == ([first], "text")


def test_a_write_that_the_disk_drops_replaces_nothing(tmp_path, monkeypatch):
    (target := tmp_path / "result").write_text("text")
    monkeypatch.setattr(os, "fsync", lambda file: os.ftruncate(file, 2))
    with pytest.raises(EcgkitError, match="did not keep all"):
        ANY.write(target, "text 2", False)
    assert target.read_text() == "text"


# Calls that write without asking what is there.
RAW = {"atomic_path", "write_text", "write_bytes", "write_annotations", "wrann", "wrsamp", "tofile"}
RAW |= {"savez", "savez_compressed", "savetxt", "copyfile", "to_excel", "to_pickle"}
# Where they may stand, since ecgkit itself names the file.
OWN_FILES = {
    "analysis/exports.py:wfdb_bytes",
    "analysis/proofreading/reading.py:save",
    "analysis/uploads.py",
    "cli/__init__.py:_dependable",
    "course/copying.py",
    "data/annotations.py",
    "data/archives.py:archive_bytes",
    "data/cache.py",
    "data/partial.py",
    "data/simulator/storage.py",
    "_runtime/files.py",
    "lessons/capstone/log.py",
    "lessons/own.py:tried_exercises",
    "lessons/your_own_ecg/example.py",
    "reproduction/everything.py:reproduce_all",
    "reproduction/pages.py:rewrite",
    "readers/wfdb_mending.py",
    "workbench/runs.py",
    "workbench/sweep.py:add",
    "workbench/uses.py:note_use",
}


def is_raw_write(call):
    whole = ast.unparse(call.func)
    name, given = whole.rpartition(".")[2], [*call.args, *(one.value for one in call.keywords)]
    if name == "open":
        return any(re.fullmatch(r"'[wax][bt+]*'", ast.unparse(one)) for one in given)
    if name in ("to_csv", "savefig") and isinstance(call.func, ast.Attribute):
        return any(re.search("path|out", ast.unparse(one)) for one in call.args[:1])
    return name in RAW or whole in ("np.save", "json.dump", "os.replace", "shutil.copy")


def test_no_writer_goes_around_the_rule():
    root, found = Path(files.__file__).parents[1], set()
    for path in root.rglob("*.py"):
        name = path.relative_to(root).as_posix()
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(function, ast.FunctionDef) and name not in OWN_FILES:
                calls = (one for one in ast.walk(function) if isinstance(one, ast.Call))
                found |= {f"{name}:{function.name}" for call in calls if is_raw_write(call)}
    assert "workbench/sweep.py:add" in found
    assert not found - OWN_FILES, "Write a path that a user names through a `files.Kind`."
