import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.metrics import confusion_matrix

import ecgkit
from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2, index_beats
from ecgkit.data import is_simulated
from ecgkit.experiments import (
    Protocol,
    difference,
    evaluate,
    load_scoreboard,
    validation_curve,
    verdict,
)
from ecgkit.experiments.report import Report, load_report
from ecgkit.systems import System, get_system
from ecgkit.workbench import Settings, Workbench, load_run, methods, save_run

pytestmark = pytest.mark.slow

FEW = ["106", "119", "208", "209"]


def forest(**knobs):
    return get_system("rf-fusion", **{"per_class": 50, "trees": 3, **knobs})


@pytest.fixture
def spy():
    """A system that always says N, and notes the beats of each call."""
    calls = []

    class Spy(System):
        def prepare(self, beats):
            calls.append(beats)
            return super().prepare(beats[:: len(beats) // 400])

        def classifier(self):
            return DummyClassifier(strategy="constant", constant="N")

        def all_scores(self, beats):
            calls.append(beats)
            return np.tile(self.classes_ == "N", (len(beats), 1)).astype(float)

    return Spy(), calls


def places(beats):
    return set(zip(beats.records.tolist(), beats.samples.tolist(), strict=True))


@pytest.mark.parametrize("protocol", ["validation", "intra", "inter", "external", "paper"])
def test_no_scored_beat_is_trained_on_and_the_system_gets_no_test_label(spy, protocol):
    system, calls = spy
    result = evaluate(system, protocol)
    for train, test in zip(calls[::2], calls[1::2], strict=True):
        assert not places(train) & places(test)
        assert set(test.labels) == set(test.symbols) == {""}
        assert bool(set(train.records) & set(test.records)) == (protocol in ("intra", "paper"))
    assert result.confusion.counts.sum() == sum(map(len, calls[1::2]))
    scored = {"validation": DS1, "inter": DS2}.get(protocol)
    assert scored is None or sorted(result.by_record) == sorted(scored)


def test_a_holdout_never_reaches_the_test_side(spy):
    system, calls = spy
    evaluate(system, "paper", split_seed=3)
    evaluate(system.set_params(random_state=4), "paper", split_seed=3, holdout=True)
    train, _, inner, held = map(places, calls)
    assert inner | held == train


def test_the_matrices_are_scikit_learns_of_a_system_trained_by_hand():
    result = evaluate(forest(), "inter", seeds=2, records=[*FEW, "200", "233"])
    train, test = (index_beats(names).of_classes("NSV") for names in (FEW, ["200", "233"]))
    for seed, by_record in enumerate((result.by_record, *result.repeats)):
        said = forest(random_state=seed).fit(train).predict(test)
        for name, counted in by_record.items():
            own = test.records == name
            expected = confusion_matrix(test.labels[own], said[own], labels=list("NSV"))
            assert counted.counts.tolist() == expected.tolist()
    assert (result.system, result.knobs["trees"], result.protocol) == ("rf-fusion", 3, "inter")


def test_the_workbench_gives_the_same_matrix_and_can_store_the_result(tmp_path):
    result = evaluate(forest(), records=FEW, seeds=2)
    settings = Settings(system="rf-fusion", per_class=50, records=FEW, seeds=2).but(trees=3)
    assert difference(result, Workbench().run(settings))[["Se", "F1"]].abs().max().max() == 0
    save_run(result, tmp_path / "run.json")
    assert load_run(tmp_path / "run.json").settings == settings
    assert "trees = 3" in methods(result)
    with pytest.raises(EcgkitError, match="cannot repeat"):
        save_run(evaluate(forest(), records=FEW, leak_share=0.5), tmp_path / "leak.json")


@pytest.mark.real_data
def test_results_from_a_file_the_scoreboard_and_evaluate_can_be_compared(spy, tmp_path):
    ours, stored = evaluate(spy[0], "inter"), load_scoreboard().entries
    Report("mine", "quick", 0, [ours]).save(tmp_path / "report.json")
    (read,) = load_report(tmp_path / "report.json").runs
    assert difference(read, stored["always N"])["Se"].tolist() == [0, 0, 0]
    found = stored["dbn-sodp"].confusion.sensitivity["V"]
    assert difference(ours, stored["dbn-sodp"]).loc["V", "Se"] == pytest.approx(found, abs=0.051)
    with pytest.raises(EcgkitError, match="different protocols"):
        difference(evaluate(spy[0]), stored["always N"])


def test_a_leak_says_so_wherever_it_shows():
    honest, leaky = (evaluate(forest(), records=FEW, leak_share=share) for share in (0, 1))
    assert leaky.confusion.accuracy > honest.confusion.accuracy
    curve = validation_curve(forest(), "trees", [3], records=FEW, leak_share=1)
    for shown in (leaky, leaky.table(), difference(honest, leaky), verdict(honest, leaky), curve):
        assert "LEAK" in str(shown)
    assert "LEAK" not in str(honest)
    assert ("SIMULATED" in str(curve)) == is_simulated()


def test_a_curve_has_a_row_for_each_value_and_class():
    curve = validation_curve(forest(), "trees", np.array([1, 3]), records=FEW)
    assert curve[["trees", "class"]].values.tolist() == [[n, c] for n in (1, 3) for c in "NSV"]
    assert curve["Se"][3:].tolist() == evaluate(forest(), records=FEW).table()["Se"].tolist()


def test_whatever_shapes_a_result_is_in_its_key(monkeypatch, tmp_path):
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))

    def trains(system, **options):
        return bool(evaluate(system, "intra", **{"records": FEW[:2], **options}).computed)

    assert [trains(forest()), trains(forest())] == [True, False]
    for knobs in ({"trees": 2}, {"random_state": 1}, {"before_ms": 200}):
        assert trains(forest(**knobs))
    for options in ({"records": FEW[1:3]}, {"shift_ms": 20}, {"leak_share": 1}, {"per_class": 20}):
        assert trains(forest(), **options)
    for saved in tmp_path.glob("derived/*/results/**/*.npz"):
        saved.write_bytes(saved.read_bytes()[:200])
    assert [trains(forest()), trains(forest())] == [True, False]


def test_a_change_of_the_code_is_never_answered_from_the_cache(tmp_path):
    shutil.copytree(Path(ecgkit.__file__).parent, tmp_path / "ecgkit")
    code = (
        "import os; os.environ['ECGKIT_CACHE'] = 'cache'\n"
        "from ecgkit.experiments import evaluate\n"
        "from ecgkit.systems import get_system\n"
        "system = get_system('rf-fusion', per_class=50, trees=3)\n"
        "print(bool(evaluate(system, 'intra', records=['119']).computed))"
    )

    def trains_after_changing(name):
        with (tmp_path / "ecgkit" / name).open("a") as file:
            file.write("CHANGED = True\n")
        return subprocess.check_output(
            [sys.executable, "-c", code], cwd=tmp_path, text=True
        ).strip()

    changed = ["views/style.py", "views/style.py", "features/descriptors.py"]
    assert list(map(trains_after_changing, changed)) == ["True", "False", "True"]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: evaluate(DummyClassifier()), "is no system"),
        (lambda: evaluate("dbn", "test"), "Unknown protocol"),
        (lambda: evaluate("dbn", seeds=0), "seeds is 0"),
        (lambda: evaluate("dbn", fold=5), "folds"),
        (lambda: evaluate("dbn", "paper", records=FEW), "Leave records out"),
        (lambda: evaluate("unseen-patients", "paper"), "no paper's task"),
        (lambda: evaluate(forest(), records=FEW, leak_pretraining=True), "no pretraining"),
        (lambda: evaluate(forest(), records=FEW, leak_smote=True), "does not apply SMOTE"),
        (lambda: Protocol("intra", test_data="svdb"), "Leave test_data empty"),
        (lambda: validation_curve("dbn", "sparsity", [0.1]), "Unknown knob"),
        (lambda: validation_curve("ssae", "sparsity", [0.1, 7]), "sparsity is 7"),
        (lambda: validation_curve("ssae", "sparsity", []), "no value"),
    ],
)
def test_a_mistake_gets_its_cause_and_cure(mistake, words):
    with pytest.raises(EcgkitError, match=words):
        mistake()
