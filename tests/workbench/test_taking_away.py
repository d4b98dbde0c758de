"""The table of runs, the curves, and the forms for a paper."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt

from ecgkit import EcgkitError
from ecgkit.workbench import (
    RunTable,
    Settings,
    choices,
    load_run,
    methods,
    predictions_csv,
    robustness,
    save_run,
    to_latex,
    to_markdown,
    trade_off,
    wording,
)
from ecgkit.workbench.settings import SETTING_NAMES
from ecgkit.workbench.stored import to_json

pytestmark = pytest.mark.slow

STORED = load_run(Path(__file__).with_name("run_format_1.json"))


def test_runs_are_kept_named_pinned_and_deleted(tmp_path):
    table, other = RunTable(tmp_path), replace(STORED, settings=STORED.settings.but(seed=4))
    first, second = table.add(STORED), table.add(other)
    table.rename(first, "=best")
    table.pin(first)
    assert table.add(STORED) == first != second
    later = RunTable(tmp_path)
    assert later.table().iloc[0][["name", "pinned"]].tolist() == ["=best", True]
    assert later.table().loc[first, "V F1"] == round(STORED.confusion.f1["V"], 1)
    with pytest.raises(EcgkitError, match="Unpin it first"):
        later.delete(first)
    later.delete(second)
    (tmp_path / "cut.json").write_text("{")
    assert list(table.table().index) == [first]
    assert "damaged" in table.unreadable["cut"]
    assert load_run(tmp_path / "deleted" / f"{second}.json").settings.seed == 4


def test_a_run_with_every_new_part_is_stored_whole(write_records, tiny, bench, tmp_path):
    (folder := write_records()).joinpath("860.atr").unlink()
    run = bench.run(tiny.but(test_data=folder, seeds=2, patients=[[820, 822]], shift_ms=5))
    save_run(run, tmp_path / "run.json")
    stored = load_run(tmp_path / "run.json")
    assert (to_json(stored), repr(stored)) == (to_json(run), repr(run))
    assert (stored.persons, list(stored.skipped)) == ({"822": "820"}, ["860"])


def test_each_point_of_a_trade_off_is_what_that_threshold_gives(tiny, bench):
    run = bench.run(tiny.but(s_threshold=2))
    curve = trade_off(run, "V").query("0.01 < threshold < 100")
    assert len(curve) > 10
    for _, point in curve[::10].iterrows():
        there = bench.run(run.settings.but(v_threshold=point["threshold"] * (1 - 1e-9))).confusion
        assert there.sensitivity["V"] == pytest.approx(point["Se"])
        assert there.positive_predictivity["V"] == pytest.approx(point["+P"])


@pytest.mark.parametrize("against", ["noise", "shift_ms", "train_share"])
def test_a_robustness_curve_starts_at_the_run_and_ends_at_its_last_level(against, tiny, bench):
    settings = tiny.but(features=("raw", "rhythm"), model="forest", per_class=100)
    curve = robustness(bench, settings, against)
    assert curve.iloc[0].tolist() == bench.run(settings).table()["F1"].tolist()
    last = bench.run(settings.but(**{against: curve.index[-1]})).table()["F1"]
    assert curve.iloc[-1].tolist() == last.tolist() != curve.iloc[0].tolist()


def test_predictions_add_up_to_the_matrix_and_hold_no_formula(write_records, tiny, bench):
    folder = write_records(["820", "854"], kind="csv")
    for end in (".csv", ".labels.csv"):
        (folder / f"820{end}").rename(folder / f"=1+1{end}")
    run = bench.run(tiny.but(test_data=folder))
    rows = list(csv.DictReader(predictions_csv(run).splitlines()))
    assert {row["record"] for row in rows} == {"'=1+1", "854"}
    pairs = [row["true"] + row["label"] for row in rows]
    assert np.array_equal(
        run.confusion.counts, [[pairs.count(a + b) for b in "NSV"] for a in "NSV"]
    )
    assert float(rows[5]["time_s"]) == pytest.approx(int(rows[5]["sample"]) / 128, abs=1e-4)


def test_the_tables_hold_the_scores_and_names_stay_text():
    run, v = replace(STORED, name=r"a|b *c* <i> \x{_} 5%&"), STORED.table().loc["V"]
    cell = f"{v['F1']} ({v['F1 low']}–{v['F1 high']})"
    page = MarkdownIt().enable("table").render(to_markdown(run, STORED))
    assert r"<td>a|b *c* &lt;i&gt; \x{_} 5%&amp;</td>" in page
    assert page.count(f">{cell}</td>") == 2
    latex = to_latex(run)
    assert r"\textbackslash{}x\{\_\} 5\%\& & N &" in latex
    assert cell.replace("–", "--") + r" \\" in latex
    assert {line.count(" & ") for line in latex.splitlines() if line.endswith(r"\\")} == {5}
    for write in (to_markdown, to_latex, methods):
        assert "SIMULATED" in write(replace(run, data="simulated"))


def test_one_patient_gets_no_interval():
    run = replace(STORED, by_record=dict([next(iter(STORED.by_record.items()))]))
    assert run.table().filter(regex="low|high").isna().all(axis=None)
    assert "nan" not in to_markdown(run)
    assert "1 patient, one seed" in to_markdown(run)


def test_the_methods_follow_every_setting_that_can_change_a_result():
    changes = {name: options[-2] for name, options in choices().items()}
    changes |= {"voting": "genetic", "priors": "bayes", "protocol": "inter", "filter": "none"}
    changes |= {"records": (100, 101), "train_data": "svdb", "test_data": "svdb", "lead": "V1"}
    changes |= {"seed": 9, "per_class": 77, "s_threshold": 2, "v_threshold": 2, "folds": 4}
    changes |= {"retimed": 1, "train_share": 0.5, "noise": 1, "shift_ms": 9, "system": "dbn"}
    start = Settings()
    texts = [methods(replace(STORED, settings=start.but(**{n: v}))) for n, v in changes.items()]
    assert len({methods(replace(STORED, settings=start)), *texts}) == len(changes) + 1
    # These say how files are read, or show in the counts of patients and seeds.
    assert set(SETTING_NAMES) - set(changes) == {
        "annotator",
        "fs",
        "test_lead",
        "patients",
        "seeds",
        "knobs",  # Only a system has them.
    }
    assert set(wording.FEATURES) == set(choices()["features"])
    assert set(wording.MODELS) == set(choices()["model"])
