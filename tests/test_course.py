import pytest

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.course import copying

FILES = {
    "README.md": "[go](notebooks/00_start_here.ipynb) [all](notebooks/)",
    "notebooks/00_start_here.ipynb": '"[d](../docs/data.md#cache) [s](solutions/00.ipynb) f[0](x)"',
    "notebooks/solutions/00.ipynb": '"[d](../../docs/data.md) [back](../00_start_here.ipynb)"',
    "notebooks/.ipynb_checkpoints/old.ipynb": "",
    "docs/data.md": "[lesson](../notebooks/00_start_here.ipynb) [up](../README.md)",
}


def write_course(root):
    for name, text in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "PACKAGE", tmp_path / "ecgkit")
    monkeypatch.chdir(tmp_path)
    return write_course(tmp_path / "ecgkit/_course")


def test_the_copy_has_notebooks_on_top_and_working_links(shipped, tmp_path):
    assert main(["lab", "--copy-only"]) == 0
    root = tmp_path / "ecgkit-course"
    copy = {p.relative_to(root).as_posix(): p.read_text() for p in root.rglob("[!.]*.*")}
    assert copy == {
        "README.md": "[go](00_start_here.ipynb) [all](.)",
        "00_start_here.ipynb": '"[d](docs/data.md#cache) [s](solutions/00.ipynb) f[0](x)"',
        "solutions/00.ipynb": '"[d](../docs/data.md) [back](../00_start_here.ipynb)"',
        "docs/data.md": "[lesson](../00_start_here.ipynb) [up](../README.md)",
    }


@pytest.mark.parametrize("manifest_is_damaged", [False, True])
def test_an_upgrade_replaces_only_untouched_files(shipped, manifest_is_damaged):
    mine = copying.place("mine").root
    assert copying.place("mine").written == []
    (mine / "00_start_here.ipynb").write_text("my work")
    (mine / "README.md").unlink()
    for name in ("notebooks/00_start_here.ipynb", "docs/data.md"):
        (shipped / name).write_text("newer")
    if manifest_is_damaged:
        (mine / copying.MANIFEST).write_text("[")
    for _ in range(2):
        assert "Kept your version of" in str(copying.place("mine"))
    assert (mine / "00_start_here.ipynb").read_text() == "my work"
    assert (mine / "README.md").exists()
    assert ((mine / "docs/data.md").read_text() == "newer") != manifest_is_damaged


def test_a_checkout_is_used_in_place(tmp_path, monkeypatch):
    checkout = write_course(tmp_path / "checkout")
    monkeypatch.setattr(copying, "PACKAGE", checkout / "ecgkit")
    for folder in (None, str(checkout), str(checkout / "notebooks")):
        assert copying.place(folder) == copying.Placement(checkout, copying.FIRST_LESSON)
    assert "00_start_here.ipynb" in copying.place(str(tmp_path / "copy")).written


def test_a_file_is_no_folder(shipped, tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(EcgkitError, match="folder"):
        copying.place("taken")
    assert (tmp_path / "taken").read_text() == "mine"


def test_an_upgrade_keeps_a_read_only_file(shipped):
    (copying.place("mine").root / "docs/data.md").chmod(0o400)
    (shipped / "docs/data.md").write_text("newer")
    assert copying.place("mine").kept == ["docs/data.md"]
