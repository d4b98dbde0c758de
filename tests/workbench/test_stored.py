import ast
import csv
import io
import json
import runpy
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sklearn
from sklearn.dummy import DummyClassifier

from ecgkit import EcgkitError
from ecgkit.workbench import (
    Workbench,
    load_run,
    register_model,
    save_run,
    to_csv,
    to_python,
)
from ecgkit.workbench.stored import from_json, to_json

pytestmark = pytest.mark.slow

# Never regenerate this file: it stands for those that users have kept.
FORMAT_1 = Path(__file__).with_name("run_format_1.json")


def changed(path, value):
    stored = part = json.loads(FORMAT_1.read_text())
    for key in path[:-1]:
        part = part[key]
    if value is ...:
        del part[path[-1]]
    else:
        part[path[-1]] = value
    return json.dumps(stored).encode()


def test_a_format_1_file_always_loads():
    run = load_run(FORMAT_1)
    assert (run.name, run.data, run.settings.seed) == ("format 1", "physionet", 3)
    assert run.settings.features == ("rhythm", "sodp")
    assert run.confusion.counts.tolist() == json.loads(FORMAT_1.read_text())["confusion"]


@pytest.mark.real_data
def test_a_format_1_file_still_means_the_same_run(bench):
    stored = load_run(FORMAT_1)
    # Another processor may tip a beat or two.
    assert np.abs(bench.run(stored.settings).confusion.counts - stored.confusion.counts).max() <= 3


@pytest.mark.parametrize("model", ["forest", "mlp"])
def test_json_and_python_repeat_a_run(model, tiny, bench, tmp_path):
    result = bench.run(tiny.but(model=model, window=(40, 60), seed=5, v_threshold=1.7), "it's \\ é")
    save_run(result, tmp_path / "run.json")
    stored = load_run(tmp_path / "run.json")
    assert to_json(stored) == to_json(result)
    (tmp_path / "repeat.py").write_text(to_python(stored), encoding="utf-8")
    scripted = runpy.run_path(str(tmp_path / "repeat.py"))["result"]
    for again in (scripted, Workbench().run(stored.settings, stored.name)):
        assert to_json(again) == to_json(result)
        assert np.array_equal(again.scores, result.scores)


def test_the_core_loads_no_widgets_plots_or_keras():
    code = "import sys, ecgkit.workbench; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"ipywidgets", "matplotlib", "keras"} & set(loaded)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (b"\x80\x04\x95", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b" " * 21_000_000, "too large"),
        (b"[]", "not a workbench run"),
        (b'{"format": 1, "experiment": "ssae"}', "not a workbench run"),
        (FORMAT_1.read_bytes()[:-40], "damaged"),
        (changed(["format"], 4), "format 4.*Update ecgkit"),
        (changed(["settings", "seed"], ...), "'seed' is absent"),
        (changed(["settings", "depth"], 3), "'depth' is unknown"),
        (changed(["confusion", 0, 0], 1), "do not agree"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_clear_message(content, message):
    with pytest.raises(EcgkitError, match=f"^mine.json .*{message}"):
        from_json(content, "mine.json")


def test_an_absent_file_gets_a_clear_message(tmp_path):
    with pytest.raises(EcgkitError, match="Cannot read"):
        load_run(tmp_path / "absent.json")


def paths_in(part, path=()):
    if isinstance(part, dict | list):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield (*path, key)
            yield from paths_in(part[key], (*path, key))


def test_a_wrong_value_anywhere_is_refused():
    for path in paths_in(json.loads(FORMAT_1.read_text())):
        for value in (None, True, -1, 10**400, float("nan"), "a\nb", [[]], {"a": {}}):
            with pytest.raises(EcgkitError):
                from_json(changed(path, value), "mine.json")


def test_a_name_in_a_file_is_only_looked_up(bench):
    name = "this.s'); import this; ('"  # A module that is harmless to import.
    for key in ("model", "features"):
        run = from_json(changed(["settings", key], name), "mine.json")
        with pytest.raises(EcgkitError, match=f"register_{key} first"):
            bench.run(run.settings)
        script = ast.parse(to_python(replace(run, name=name)))
        assert not any(isinstance(node, ast.Import) for node in ast.walk(script))
    assert "this" not in sys.modules


def test_the_script_pins_the_runs_own_versions_and_nothing_else(tiny, bench):
    run = bench.run(tiny)
    versions = {
        **run.versions,
        "numpy": "2.0.1",
        "scipy": '1", "other',
        "other": "1",
        "commit": "a1",
    }
    script = to_python(replace(run, versions=versions))
    header = script.partition("# /// script\n")[2].partition("# ///\n")[0]
    pins = tomllib.loads(header.replace("# ", ""))["dependencies"]
    assert {"numpy==2.0.1", f"scikit-learn=={sklearn.__version__}"} <= set(pins)
    assert "other" not in script
    assert "commit a1" in script


def test_the_script_reminds_of_a_users_own_model(tiny, bench):
    register_model("mine", DummyClassifier())
    assert "register_model('mine', ...)" in to_python(bench.run(tiny.but(model="mine")))
    assert "register" not in to_python(bench.run(tiny))


@pytest.mark.parametrize("name", ["=1+1", " +1", "-1", "@A1", 'a, "b"'])
def test_the_csv_holds_the_scores_and_no_formula(name):
    run = replace(load_run(FORMAT_1), name=name)
    rows = list(csv.DictReader(io.StringIO(to_csv(run))))
    assert [row["class"] for row in rows] == ["N", "S", "V"]
    assert rows[0]["run"].removeprefix("'") == name
    counts = run.confusion.counts
    assert float(rows[2]["PPV"]) == round(100 * counts[2, 2] / counts[:, 2].sum(), 1)
    for row in rows:
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in (*row, *row.values()))
