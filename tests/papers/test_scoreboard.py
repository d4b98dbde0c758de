import json
from dataclasses import replace

import numpy as np
import pytest

from ecgkit import EcgkitError, __version__
from ecgkit.beats import DS1, DS2, load_beats, subsample
from ecgkit.beats.dataset import join_beats
from ecgkit.cli import main
from ecgkit.evaluation import pooled
from ecgkit.lessons.recurrent_networks.scoreboard import plot_intervals, plot_three_scores
from ecgkit.papers import review
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.scoreboard import board, course, entrants, fair, load_scoreboard, rebuild

pytestmark = pytest.mark.slow

TRUE, RECORDS = np.array(list("NNSVNNSV")), np.array(list("11112222"))


@pytest.fixture
def trained(monkeypatch, tmp_path):
    """Two instant methods and one system of the review. The list holds each training."""
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("ECGKIT_SIZE", raising=False)
    monkeypatch.chdir(tmp_path)
    done = []

    def saying(said):
        def run(protocol, size, seed):
            done.append((said, protocol))
            return Outcome(TRUE, np.array(list(said)), RECORDS, tuple("NSVF"), 2.0, 5)

        return run

    methods = {
        "always N": course.Method(saying("NNNNNNNN"), protocols=("inter",)),
        "dbn-sodp": course.Method(saying("NFSVNSNV"), ("dbn", "dbn-sodp")),
    }
    monkeypatch.setattr(course, "METHODS", methods)
    monkeypatch.setattr(review, "SYSTEMS", ("tf-lstm", "wavelet-blstm"))
    monkeypatch.setattr(review.system("wavelet-blstm"), "run", saying("NNSVNNSV"))
    return done


def test_the_command_writes_stamped_counts(trained, capsys):
    assert main(["scoreboard", "--seed", "3", "--out", "board.json"]) == 0
    assert "SIMULATED" in capsys.readouterr().out
    stored = load_scoreboard("board.json")
    stamp = stored.data, stored.size, stored.seed, stored.version
    assert stamp == ("simulated", "quick", 3, __version__)
    table = stored.table()
    assert list(table.index) == ["always N", "dbn-sodp", "wavelet-blstm"]
    # The F call is a miss of N, and no class's false alarm.
    assert table.loc["dbn-sodp"].tolist() == [62.5, 66.7, 50, 66.7, 50, 50, 100, 100, 2, 5]
    assert stored.intervals("S").loc["dbn-sodp", ["Se low", "Se high"]].tolist() == [0, 100]
    assert stored.intervals("S", without="2").loc["dbn-sodp", "Se"] == 100
    assert stored.difference("dbn-sodp", "wavelet-blstm").loc["S", "Se"] == 50
    assert stored.accuracies()["published intra"].isna().all()


def test_nothing_is_trained_twice(trained, capsys):
    review.run("quick", 0, "wavelet-blstm")
    for _ in range(2):
        assert main(["scoreboard", "--out", "board.json"]) == 0
    assert len(trained) == len(set(trained)) == 5
    assert capsys.readouterr().err.count("resumed from a saved run") == 2 + 5


def test_simulated_results_never_replace_the_stored_ones(trained, monkeypatch, tmp_path, capsys):
    stored = tmp_path / "results.json"
    stored.write_bytes(real := board.STORED.read_bytes())
    (tmp_path / "link.json").symlink_to(stored)
    monkeypatch.setattr(board, "STORED", stored)
    assert main(["scoreboard"]) == main(["scoreboard", "--out", "link.json", "--force"]) == 2
    assert "--out" in capsys.readouterr().err
    assert not trained
    with pytest.raises(EcgkitError, match="simulated"):
        rebuild.rebuild("quick", 0).save(stored)
    assert stored.read_bytes() == real


def test_a_method_that_drops_a_beat_is_refused(trained):
    short = Outcome(TRUE[1:], TRUE[1:], RECORDS[1:], tuple("NSV"), 0, 0)
    course.METHODS["short"] = course.Method(lambda *_: short)
    with pytest.raises(EcgkitError, match="short was scored on other beats"):
        rebuild.rebuild("quick", 0)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "damaged"),
        ([], "damaged"),
        ({"format": 1, "methods": {"a": {}}}, "damaged"),
        ({"format": 3}, "newer"),
    ],
)
def test_a_bad_file_is_refused_in_words(tmp_path, content, words):
    (tmp_path / "board.json").write_text(json.dumps(content))
    with pytest.raises(EcgkitError, match=words):
        load_scoreboard(tmp_path / "board.json")


def test_the_stored_board_holds_every_method_on_all_of_ds2():
    stored = load_scoreboard()
    assert stored.is_real
    assert list(stored.entries) == list(rebuild.methods())
    assert list(stored.results("always N")) == sorted(DS2)
    # Counted from PhysioNet's annotation files.
    assert pooled(stored.results("always N")).support.tolist() == [44_259, 1_837, 3_221, 0]


def test_the_stored_race_holds_every_method_over_three_seeds():
    race = load_scoreboard(view="fair")
    assert set(rebuild.methods()) - set(race.entries) == {"unseen-shipped"}
    assert (race.is_real, race.view, race.size) == (True, "fair", "full")
    for entry in race.entries.values():
        seeds = [pooled(run) for run in (entry.by_record, *entry.repeats)]
        assert [one.support.tolist() for one in seeds] == [[44_259, 1_837, 3_221, 0]] * 3
    assert race.table()["accuracy"].iloc[-1] == round(np.mean([one.accuracy for one in seeds]), 1)


def test_the_race_gives_all_the_same_beats_and_tunes_without_ds2(monkeypatch, tmp_path):
    given = {"a": [], "b": []}

    def entrant(name, window):
        def fit(train, column, _size, seed):
            given[name].append((seed, set(zip(train.records, train.samples, strict=True))))
            return lambda beats: 1.0 + (beats.labels[:, None] == np.roll(list("NSV"), column)), 0

        return entrants.Entrant(lambda one: load_beats(one, window=window), fit, "roll", (1, 0, 2))

    both = {"a": entrant("a", (0, 1)), "b": entrant("b", (1, 1))}
    monkeypatch.setattr(fair, "ENTRANTS", both)
    monkeypatch.setattr(fair, "methods", lambda: dict.fromkeys(both, course.Method(print)))
    monkeypatch.setattr(fair, "cached_arrays", lambda _kind, _key, build: build())
    assert main(["scoreboard", "--view", "fair", "--out", str(tmp_path / "race.json")]) == 0
    assert given["a"] == given["b"]
    assert [seed for seed, _ in given["a"]] == [0] * 9 + [0, 1, 2]
    assert {record for _, beats in given["a"] for record, _ in beats} <= set(DS1)
    race = load_scoreboard(tmp_path / "race.json")
    assert (race.entries["a"].note, race.table().loc["a", "accuracy"]) == (
        "roll 0, correction 0",
        100,
    )


@pytest.mark.parametrize("name", ["ssae-oao-smote", "dbn-sodp", "genetic-vote", "svm-ensemble"])
def test_an_entrant_scores_every_beat_in_the_order_n_s_v(name):
    entrant = entrants.ENTRANTS[name]
    beats = join_beats(
        [entrant.cut(record) for record in ("106", "201", "207", "208", "209", "223")]
    )
    beats = subsample(beats[np.isin(beats.labels, list("NSV"))], 60)
    scores = entrant.fit(beats, entrant.values[0], "quick", 0)[0](beats)
    assert np.allclose(scores.sum(axis=1), 1, atol=1e-4)
    assert np.mean(np.take(list("NSV"), scores.argmax(axis=1)) == beats.labels) > 0.6


@pytest.mark.parametrize("plot", [plot_intervals, plot_three_scores])
def test_offline_the_label_follows_the_file(trained, plot):
    simulated = rebuild.rebuild("quick", 0)
    real = replace(simulated, data="physionet")
    assert "SIMULATED" in plot(simulated).get_supxlabel()
    assert plot(real).get_supxlabel().startswith("STORED, real data")
    assert real.table().columns.name == "STORED, real data"
    assert real.accuracies().loc["dbn-sodp", "published intra"] == 96.1
