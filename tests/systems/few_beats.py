"""Systems that train in a moment, and a comparison that notices a leak."""

import numpy as np

from ecgkit.experiments import evaluate
from ecgkit.systems import get_system

TRAINED = ("106", "119", "208", "209")
SMALL = {
    **{"per_class": 60, "epochs": 2, "encoder_epochs": 1, "pretrain_epochs": 1, "trees": 5},
    **{"population": 4, "generations": 2, "selected_features": 8, "components": 8, "copies": 1},
    **{"fold_by_record": False, "retiming": False, "added_noise": False, "short_cuts": False},
}


def small(name, **knobs):
    system = get_system(name, size="quick")
    return system.set_params(**{k: v for k, v in (SMALL | knobs).items() if k in system.knobs()})


def probe_scores(system, folders, **options):
    results = [evaluate(system, records=TRAINED, test_data=one, **options) for one in folders]
    assert not np.array_equal(results[0].confusion.counts, results[1].confusion.counts)
    return [result.scores[result.records == "probe"] for result in results]
