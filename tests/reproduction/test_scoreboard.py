import json
from dataclasses import replace

import numpy as np
import pytest

from ecgkit import EcgkitError, __version__
from ecgkit.beats import DS1, DS2, index_beats, subsample
from ecgkit.cli import main
from ecgkit.evaluation import by_record, pooled
from ecgkit.experiments import Result, Scoreboard, load_scoreboard
from ecgkit.experiments import scoreboard as board
from ecgkit.experiments.benchmark import STRENGTHS
from ecgkit.lessons.reading_a_paper import plot_intervals, plot_three_scores
from ecgkit.reproduction import reproduce
from ecgkit.reproduction import scoreboard as making
from ecgkit.systems.registry import system_class

pytestmark = pytest.mark.slow

TRUE, RECORDS = np.array(list("NNSVNNSV")), np.array(list("11112222"))


def row(said):
    counts = making.scored(TRUE, np.array(list(said)), RECORDS)
    return Result.of(said, "inter", counts, seconds=2.0, numbers=5)


def test_the_tables_by_hand(tmp_path):
    entries = {"some": row("NFSVNSNV"), "all": row("NNSVNNSV")}
    Scoreboard(entries, "simulated", "quick", 0, __version__).save(tmp_path / "board.json")
    stored = load_scoreboard(tmp_path / "board.json")
    # The F call is a miss of N, and no class's false alarm.
    assert stored.table().loc["some"].tolist() == [62.5, 66.7, 50, 66.7, 50, 50, 100, 100, 2, 5]
    assert stored.intervals("S").loc["some", ["Se low", "Se high"]].tolist() == [0, 100]
    assert stored.intervals("S", without="2").loc["some", "Se"] == 100
    assert stored.difference("some", "all").loc["S", "Se"] == 50


def test_a_method_that_drops_a_beat_is_refused():
    short = Result.of("short", "inter", by_record(TRUE[1:], TRUE[1:], RECORDS[1:], board.SCORED))
    with pytest.raises(EcgkitError, match="short was scored on other beats"):
        Scoreboard({"all": row("NNSVNNSV"), "short": short}, "simulated", "quick", 0, "")


def test_the_command_writes_stamped_counts(instant_systems, capsys):
    assert main(["scoreboard", "--seed", "3", "--out", "board.json"]) == 0
    assert "SIMULATED" in capsys.readouterr().out
    stored = load_scoreboard("board.json")
    assert (stored.data, stored.size, stored.seed, stored.version) == (
        "simulated",
        "quick",
        3,
        __version__,
    )
    assert stored.table()["V Se"].to_dict() == {"always N": 0, "says-n": 0, "says-v": 100}
    assert stored.accuracies()["published intra"].isna().all()


def test_nothing_is_trained_twice(instant_systems, capsys):
    reproduce("review", only="says-v")
    for _ in range(2):
        assert main(["scoreboard", "--out", "board.json"]) == 0
    assert len(instant_systems) == 4
    assert capsys.readouterr().err.count("resumed from a saved run") == 2 + 4


def test_the_race_gives_all_the_same_beats_and_tunes_without_ds2(instant_systems, monkeypatch):
    def by_symbol(self, beats):
        """With timing it knows every beat's class, from the annotations that it reads itself."""
        known = [one.marks()["labels"][beats.places[rows]] for one, rows in beats.by_source()]
        labels = np.concatenate(known) if self.timing else np.full(len(beats), "S")
        return 1.0 + (labels[:, None] == self.classes_)

    monkeypatch.setattr(system_class("says-v"), "all_scores", by_symbol)
    assert main(["scoreboard", "--view", "fair", "--out", "race.json"]) == 0
    given = {
        name: [(seed, beats.digest()) for own, seed, beats in instant_systems if own == name]
        for name in ("says-n", "says-v")
    }
    assert given["says-n"] == given["says-v"]
    assert [seed for seed, _ in given["says-v"]] == [0] * 6 + [0, 1, 2]
    assert {record for *_, beats in instant_systems for record in beats.records} <= set(DS1)
    race = load_scoreboard("race.json")
    assert race.entries["says-v"].note == "timing True, correction 0"
    assert race.table().loc["says-v", ["accuracy", "svdb S F1", "svdb V F1"]].tolist() == [100] * 3


@pytest.mark.parametrize("name", ["ssae-oao-smote", "dbn-sodp", "genetic-vote", "svm-ensemble"])
def test_a_benchmark_system_scores_every_beat_in_the_order_n_s_v(name):
    kind, variant = making.rows()[name]
    system = making.benchmark_system(kind, variant, kind.tuning("quick").values[0], "quick", 0)
    beats = subsample(index_beats(["106", "201", "207", "208", "209", "223"]).of_classes("NSV"), 60)
    scores = system.fit(beats).predict_proba(beats)
    assert np.allclose(scores.sum(axis=1), 1, atol=1e-4)
    assert np.mean(np.take(list("NSV"), scores.argmax(axis=1)) == beats.labels) > 0.6


@pytest.mark.parametrize("size", ["quick", "full"])
def test_every_benchmark_system_takes_each_of_its_values(size):
    for kind, variant in making.rows().values():
        tried = [
            making.benchmark_system(kind, variant, value, size, 0)
            for value in kind.tuning(size).values
        ]
        assert len({repr(one.get_params()) for one in tried}) == 3


def test_simulated_results_never_replace_the_stored_ones(
    instant_systems, monkeypatch, tmp_path, capsys
):
    stored = tmp_path / "scoreboard-paper.json"
    stored.write_bytes(real := board.stored_path("paper").read_bytes())
    (tmp_path / "link.json").symlink_to(stored)
    monkeypatch.setattr(board, "STORED", tmp_path)
    assert main(["scoreboard"]) == main(["scoreboard", "--out", "link.json", "--force"]) == 2
    assert "--out" in capsys.readouterr().err
    assert not instant_systems
    with pytest.raises(EcgkitError, match="simulated"):
        making.make_scoreboard("paper", "quick", 0).save(stored)
    assert stored.read_bytes() == real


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
    assert [name for name in stored.entries if name != "unseen-shipped"] == [
        "always N",
        *making.rows(),
    ]
    assert list(stored.results("always N")) == sorted(DS2)
    # Counted from PhysioNet's annotation files.
    assert pooled(stored.results("always N")).support.tolist() == [44_259, 1_837, 3_221, 0]


def test_the_stored_race_holds_every_method_over_three_seeds():
    race = load_scoreboard(view="fair")
    assert list(race.entries) == ["always N", *making.rows()]
    assert (race.is_real, race.view, race.size) == (True, "fair", "full")
    for entry in race.entries.values():
        seeds = [pooled(run) for run in (entry.by_record, *entry.repeats)]
        assert [one.support.tolist() for one in seeds] == [[44_259, 1_837, 3_221, 0]] * 3
    assert race.table()["accuracy"].iloc[-1] == round(np.mean([one.accuracy for one in seeds]), 1)


def test_no_system_of_the_stored_race_chose_the_strongest_correction():
    notes = [entry.note for entry in load_scoreboard(view="fair").entries.values() if entry.note]
    assert max(float(note.rpartition(" ")[2]) for note in notes) < max(STRENGTHS)


@pytest.mark.parametrize("view", board.VIEWS)
def test_the_main_rows_are_one_for_each_system(view):
    stored = load_scoreboard(view=view)
    kinds = [making.rows()[name][0] for name in stored.main_rows().entries if name in making.rows()]
    assert len(kinds) == len(set(kinds)) == len({kind for kind, _ in making.rows().values()})
    assert {"always N", "ssae-oaa-smote"} < set(stored.main_rows().entries)


@pytest.mark.parametrize("plot", [plot_intervals, plot_three_scores])
def test_offline_the_label_follows_the_file(instant_systems, plot):
    simulated = making.make_scoreboard("paper", "quick", 0)
    real = replace(simulated, data="physionet")
    assert "SIMULATED" in plot(simulated).get_supxlabel()
    assert plot(real).get_supxlabel().startswith("STORED, real data")
    assert real.table().columns.name == "STORED, real data"
    assert real.accuracies().loc["says-n", "published intra"] == 96.1
