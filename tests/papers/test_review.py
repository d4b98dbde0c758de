import json
from types import SimpleNamespace

import numpy as np
import pytest

from ecgkit.cli import main
from ecgkit.evaluation.published import PUBLISHED_ACCURACY, PUBLISHED_CAVEATS
from ecgkit.papers import ladders, review
from ecgkit.papers.review.outcome import Outcome

pytestmark = pytest.mark.slow


@pytest.fixture
def systems(monkeypatch, tmp_path):
    """Nine instant systems that note each training, over an empty cache."""
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("ECGKIT_SIZE", raising=False)
    monkeypatch.setattr(ladders, "STUDIES", {})
    trained = []

    def module(name):
        def run(protocol, size, seed):
            trained.append((name, protocol))
            classes = ("N", "S", "V") if protocol == "inter" else (name, "N", "V")
            true, predicted = np.array(classes)[[[0, 0, 0, 1, 2], [0, 0, 1, 1, 2]]]
            extras = {"stage one": np.float32(0.5)}
            return Outcome(true, predicted, np.array(list("11122")), classes, 1.5, 7, extras)

        protocols = ("intra",) if name == "tf-lstm" else ("intra", "inter")
        return SimpleNamespace(PROTOCOLS=protocols, VERSION=1, run=run)

    modules = {name: module(name) for name in review.SYSTEMS}
    monkeypatch.setattr(
        review, "import_module", lambda path: modules[path.split(".")[-1].replace("_", "-")]
    )
    return SimpleNamespace(modules=modules, trained=trained)


def test_only_runs_one_system_and_writes_its_counts(systems, tmp_path, capsys):
    path = tmp_path / "out.json"
    assert main(["reproduce", "review", "--only", "cwt-cnn", "--json", str(path)]) == 0
    assert systems.trained == [("cwt-cnn", "intra"), ("cwt-cnn", "inter")]
    assert json.loads(path.read_text())["runs"][1] == {
        "name": "cwt-cnn",
        "protocol": "inter",
        "classes": ["N", "S", "V"],
        "confusion": [[2, 1, 0], [0, 1, 0], [0, 0, 1]],
        "seconds": 1.5,
        "numbers": 7,
        "stage one": 0.5,
    }
    out, progress = capsys.readouterr()
    assert "SIMULATED" in out
    assert "published" not in out.lower()
    assert "[2/2] cwt-cnn, inter: trained" in progress


def test_an_interrupted_run_resumes_and_says_so(systems, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    module = systems.modules["ica-mlp"]
    working, module.run = module.run, interrupt
    assert main(["reproduce", "review"]) == 130
    module.run = working
    capsys.readouterr()
    assert main(["reproduce", "review"]) == 0
    assert len(systems.trained) == len(set(systems.trained)) == 17
    assert capsys.readouterr().err.count("resumed from a saved run") == 6


def test_whatever_shapes_a_run_is_in_its_key(systems):
    def was_saved(size="quick", seed=0):
        return review.outcome_of("tf-lstm", "intra", size, seed)[1]

    assert [was_saved(), was_saved(), was_saved("full"), was_saved(seed=1)] == [0, 1, 0, 0]
    systems.modules["tf-lstm"].VERSION = 2
    assert not was_saved()
    systems.modules["tf-lstm"].variant = lambda: "pretrained"
    assert [was_saved(), was_saved()] == [0, 1]


def test_a_damaged_save_is_trained_again(systems, tmp_path):
    first = repr(review.run("quick", 0, "tf-lstm"))
    (saved,) = tmp_path.rglob("*.npz")
    saved.write_bytes(saved.read_bytes()[:200])
    assert repr(review.run("quick", 0, "tf-lstm")) == first
    assert len(systems.trained) == 2


def test_each_own_task_has_its_own_baseline(systems):
    table = review.run("quick", 0).table("intra")
    assert list(table.index) == list(review.SYSTEMS)
    assert table.loc["tf-lstm", ["commonest", "accuracy", "mean Se"]].tolist() == [60, 80, 88.89]


@pytest.mark.parametrize(
    ("line", "words"), [("review --only lstm", "tf-lstm"), ("dbn --only cwt-cnn", "--only")]
)
def test_a_wrong_only_is_one_line(systems, capsys, line, words):
    assert main(["reproduce", *line.split()]) == 2
    message = capsys.readouterr().err
    assert (words in message, message.count("\n"), systems.trained) == (True, 1, [])


def test_every_system_has_a_published_figure_and_every_caveat_too():
    figures = PUBLISHED_ACCURACY["review"]
    assert {name for name, _ in figures} == set(review.SYSTEMS)
    assert set(PUBLISHED_CAVEATS) <= set(figures)
