"""`reproduce all`, and the docs' tables against the stored results."""

import json
import re
import shutil
from dataclasses import replace
from functools import cache

import pytest

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.data.source import source_name
from ecgkit.experiments import report
from ecgkit.reproduction import everything, pages
from ecgkit.reproduction.tables import TABLES
from ecgkit.systems.registry import published_figures

pytestmark = pytest.mark.slow

stored = cache(everything.load_part)


@pytest.mark.parametrize("page", pages.documents(), ids=lambda page: page.name)
def test_the_docs_agree_with_the_stored_results(page):
    text = page.read_text("utf-8")
    assert text == pages.filled(text, stored), "Run `ecgkit reproduce all --size full`."


def test_a_changed_figure_is_noticed():
    text = (pages.ROOT / "docs/results.md").read_text("utf-8")
    wrong = text.replace("| 99.32 |", "| 99.33 |")
    assert wrong != text == pages.filled(wrong, stored)


def test_every_table_has_a_place_and_no_table_of_scores_is_typed():
    texts = [page.read_text("utf-8") for page in pages.documents()]
    assert {place[2] for text in texts for place in pages.PLACE.finditer(text)} == set(TABLES)
    typed = "\n".join(pages.PLACE.sub("", text) for text in texts)
    assert not re.findall(r"\| \**\d+\.\d+\S* \|", typed)


@pytest.mark.parametrize("part", everything.PARTS)
def test_the_stored_results_are_the_documented_ones_and_open_whole(part):
    result = stored(part)
    assert {key: getattr(result, key) for key in everything.DOCUMENTED} == everything.DOCUMENTED
    if isinstance(result, report.Report):  # A scoreboard may be migrated as it opens.
        text = everything.path_of(part).read_text("utf-8")
        assert json.loads(result.to_json()) | {"version": ""} == json.loads(text) | {"version": ""}


@pytest.mark.parametrize(
    ("text", "words"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 2}', "newer")]
)
def test_a_bad_report_is_one_clear_error(tmp_path, text, words):
    (tmp_path / "report.json").write_text(text)
    with pytest.raises(EcgkitError, match=words):
        report.load_report(tmp_path / "report.json")


@pytest.fixture
def instant(monkeypatch, tmp_path):
    """Parts that hand back the stored results at once, and a copy of the pages to rewrite."""
    made = []

    def part(name, size, seed):
        made.append(name)
        result = replace(stored(name), size=size, seed=seed, data=source_name())
        is_board = name.startswith(everything.BOARD)
        return replace(result, version=everything.__version__) if is_board else result

    for name in everything.PARTS:
        stored(name)
        monkeypatch.setitem(everything.PARTS, name, lambda name=name, **how: part(name, **how))
    clone = tmp_path / "clone"
    shutil.copytree(pages.ROOT / "docs/results", clone / "docs/results")
    shutil.copy(pages.ROOT / "README.md", clone)
    for marker in ("docs/results.md", "ecgkit/__init__.py"):
        (clone / marker).parent.mkdir(exist_ok=True)
        (clone / marker).touch()
    monkeypatch.setattr(pages, "ROOT", clone)
    monkeypatch.setattr(everything, "STORED", clone / "ecgkit")
    monkeypatch.chdir(tmp_path)
    return made


def test_an_interrupted_run_resumes(instant, monkeypatch, tmp_path, capsys):
    def interrupt(**_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setitem(everything.PARTS, "genetic", interrupt)
        assert main(["reproduce", "all", "--size=quick"]) == 130
    before = len(instant)
    assert main(["reproduce", "all", "--size=quick", "--json=all.json"]) == 0
    assert 0 < before < len(instant) == len(set(instant))
    assert f"Already finished: {before}." in capsys.readouterr().out
    runs = json.loads((tmp_path / "all.json").read_text())["runs"]
    assert {"ssae", "ladders", "review"} <= {run["experiment"] for run in runs}
    assert "## ladder-dae" in (tmp_path / "ecgkit-results/tables.md").read_text("utf-8")


def test_a_failed_part_loses_no_other(instant, monkeypatch, tmp_path, capsys):
    def fail(**_):
        raise EcgkitError("No room.")

    monkeypatch.setitem(everything.PARTS, "dae", fail)
    assert main(["reproduce", "all", "--out=here"]) == 2
    assert "dae: No room." in capsys.readouterr().err
    assert len(list(tmp_path.glob("here/*.json"))) == len(instant) > 10


def test_another_run_s_files_are_neither_used_nor_replaced(instant, tmp_path, capsys):
    assert main(["reproduce", "all", "--size=quick"]) == 0
    before = {path: path.read_bytes() for path in tmp_path.glob("ecgkit-results/*")}
    assert main(["reproduce", "all", "--size=quick", "--seed=1"]) == 2
    assert "seed 0" in capsys.readouterr().err
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize("flags", ["--size=quick", "--size=full --seed=1", "--size=full"])
def test_only_the_documented_run_rewrites_the_docs(instant, flags):
    page = pages.ROOT / "docs/results/dae.md"
    right = page.read_text("utf-8")
    page.write_text(right.replace("| always N |", "| typed |"), "utf-8")
    assert main(["reproduce", "all", *flags.split()]) == 0
    is_documented = flags == "--size=full" and source_name() == "physionet"
    assert (page.read_text("utf-8") == right) == is_documented
    assert everything.path_of("dae").exists() == is_documented


def test_simulated_tables_say_so_and_hold_no_papers_figure(instant, monkeypatch, tmp_path):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    assert main(["reproduce", "all"]) == 0
    section = (tmp_path / "ecgkit-results/tables.md").read_text("utf-8").split("## dae")[1]
    assert section.startswith(" (SIMULATED)")
    assert str(published_figures("dae")["model-1", "intra"]) not in section.split("##")[0]
    assert "finders" not in instant


@pytest.mark.parametrize(
    "line", ["all --only dae", "all --jobs 0", "dae --jobs 2", "dae --out x", "all --scheduler x"]
)
def test_a_flag_in_the_wrong_place_is_one_line(instant, capsys, line):
    assert main(["reproduce", *line.split()]) == 2
    assert (capsys.readouterr().err.count("\n"), instant) == (1, [])
