"""Every pair of choices meets in some run, and few runs are needed for that.

Features are ticked several at a time, so new ones add no runs, and a new model adds about five.
Compiling a network for each run would take minutes, so networks keep their starting weights and
forests are small. With ECGKIT_SIZE=full everything trains as on the screen.
"""

import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from sklearn.base import clone

from ecgkit.models import dense, training
from ecgkit.pipelines import registry
from ecgkit.settings import chosen_size
from ecgkit.workbench import choices, register_features

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::ecgkit.workbench.advice.SenselessSettings"),
]
OFFERED = choices() | {"seed": (0, 2**31 - 1), "per_class": (10, 40), "s_threshold": (0.1, 20)}
HANDS = 5
LEVELS = OFFERED | {"features": tuple(OFFERED["features"][k::HANDS] for k in range(HANDS))}
# Each of these multiplies the trainings of a run, so it is chosen only where a pair needs it.
COSTLY = {"genetic": 2.5, "validation": 0.5, "oaa": 0.5, "oao": 0.5}
SMALLEST = {"n_estimators": 3, "epochs": 1, "pretrain_epochs": 1}


def pairs_in(row):
    return {frozenset(pair) for pair in combinations(row.items(), 2)}


def covering_array():
    """Greedy: each row starts from a pair that is missing, and adds the most helpful levels."""
    cells = [(name, level) for name in LEVELS for level in LEVELS[name]]
    wanted = [(a, b) for a, b in combinations(cells, 2) if a[0] != b[0]]
    missing, rng, rows = set(map(frozenset, wanted)), random.Random(0), []

    def grown(start):
        row = dict(start)
        for name in rng.sample(list(LEVELS), len(LEVELS)):
            gains = {
                level: sum(frozenset(((name, level), cell)) in missing for cell in row.items())
                - COSTLY.get(level, 0)
                for level in rng.sample(LEVELS[name], len(LEVELS[name]))
            }
            row.setdefault(name, max(gains, key=gains.get))
        return row

    while missing:
        starts = rng.choices([pair for pair in wanted if frozenset(pair) in missing], k=20)
        rows.append(max(map(grown, starts), key=lambda row: len(pairs_in(row) & missing)))
        missing -= pairs_in(rows[-1])
    return rows


ROWS = covering_array()


class Idle:
    def __init__(self, start, *_, **__):
        self.weights = lambda: start

    def epoch(self, *_):
        return 0.0

    def finish(self):
        pass


@pytest.fixture(autouse=True)
def _little_training(monkeypatch):
    if chosen_size() == "full":
        return
    monkeypatch.setattr(training, "_keras_trainer", Idle)
    monkeypatch.setattr(dense, "_in_jax", Idle)
    for table in (registry.FEATURES, registry.MODELS):
        for name, entry in table.items():
            if entry.learns:
                own = {key: key.split("__")[-1] for key in entry.method.get_params()}
                small = {key: SMALLEST[last] for key, last in own.items() if last in SMALLEST}
                method = clone(entry.method).set_params(**small)
                monkeypatch.setitem(table, name, replace(entry, method=method))


def assert_scored(result):
    assert np.allclose(result.scores.sum(axis=1), 1, atol=1e-4)
    assert result.table()["beats"].sum() == len(result.predicted) > 100


def test_the_rows_hold_every_pair():
    single = [row | {"features": name} for row in ROWS for name in row["features"]]
    for one, other in combinations(OFFERED, 2):
        met = {(row[one], row[other]) for row in single}
        assert met == set(product(OFFERED[one], OFFERED[other]))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(str(row[key]) for key in LEVELS))
def test_each_row_gives_a_result(row, tiny, bench):
    assert_scored(bench.run(tiny.but(**row)))


def test_all_features_go_together_on_the_smallest_window(tiny, bench):
    settings = tiny.but(features=OFFERED["features"], window=(2, 2), protocol="inter")
    assert_scored(bench.run(settings))


@pytest.mark.parametrize("model", OFFERED["model"])
def test_each_model_takes_a_single_column(model, tiny, bench):
    register_features("interval", lambda beats: beats.rr[:, 0])
    assert_scored(bench.run(tiny.but(features="interval", model=model, protocol="inter")))
