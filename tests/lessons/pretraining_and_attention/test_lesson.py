from ecgkit.evaluation import confusion
from ecgkit.lessons.pretraining_and_attention import labels_explorer


def test_the_sensitivities_are_means_over_the_seeds(move_every_control):
    poor, fair, good = (confusion(list("NSV"), list(said)) for said in ("NNN", "NNV", "NSV"))
    results = {
        "none": {3: [poor, poor], 10: [fair, fair]},
        "masking": {3: [poor, good], 10: [good, good]},
        "RBM": {3: [fair, fair], 10: [poor, fair]},
    }
    explorer = labels_explorer(results)
    assert "Sensitivity: N 100.0%, S 50.0%, V 50.0%" in explorer.status.value
    move_every_control(explorer)
