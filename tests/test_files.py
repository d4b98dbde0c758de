import os

import pytest

from ecgkit import EcgkitError, files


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
