import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

from ecgkit.systems import System, registry


@pytest.fixture
def instant_systems(own_systems, monkeypatch, tmp_path):
    """Three systems in place of all, over an empty cache of results. The list holds each training.

    "says-n" always says N. "says-v" always says V, and so does "strips", which knows no DS2.
    """
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.delenv("ECGKIT_SIZE", raising=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "ORDER", ())
    own_systems.clear()
    trained, kept = [], {}

    def cached_result(system, data, build):
        if (key := repr([system.name, system.get_params(), data])) not in kept:
            kept[key] = build()
        return kept[key]

    monkeypatch.setattr("ecgkit.experiments.fitting.cached_result", cached_result)

    class Constant(System):
        experiment, said = "review", "V"

        def fit(self, beats):
            trained.append((self.name, self.random_state, beats))
            self.classes_, self.training_beats_ = np.unique(beats.labels), len(beats)
            self.classifier_ = DummyClassifier()
            return self

        def all_scores(self, beats):
            return np.tile(self.classes_ == self.said, (len(beats), 1)).astype(float)

    class SaysN(Constant):
        name, said, published = "says-n", "N", {("says-n", "intra"): 96.1}

    class SaysV(Constant):
        name, classes = "says-v", ("N", "V")

    class Strips(Constant):
        name, protocols = "strips", ("intra",)

    return trained
