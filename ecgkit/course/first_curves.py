"""The curve that each lesson's knob explorer starts with. `ecgkit data` computes them ahead.

A test holds this table to the notebooks.
"""

from collections.abc import Collection
from pkgutil import resolve_name
from typing import Any, NamedTuple

from ecgkit._runtime.memory import forget_compiled_programs
from ecgkit._runtime.progress import report_progress, track
from ecgkit.systems import System, get_system
from ecgkit.views import knob_explorer


class FirstCurve(NamedTuple):
    """`picture` is a name under `ecgkit.lessons`, and `settings` are those of `get_system`."""

    name: str
    settings: dict[str, Any]
    knob: str
    picture: str = ""
    steps: tuple[Any, ...] = ()
    patients: str = "same"

    def system(self) -> System:
        return get_system(self.name, size="quick", **self.settings)

    def options(self) -> dict[str, Any]:
        picture = resolve_name(f"ecgkit.lessons.{self.picture}") if self.picture else None
        steps = {self.knob: self.steps} if self.steps else {}
        return {"picture": picture, "steps": steps, "patients": self.patients}


FIRST_CURVES = {
    "02": FirstCurve("linear", {}, "before_ms", "segmentation:window_picture"),
    "03": FirstCurve("linear", {}, "high_hz", "normalization:scaled_picture"),
    "05": FirstCurve(
        "ssae",
        {"variant": "mlp", "per_class": 1800, "code_size": 30, "weight_decay": 1e-4}
        | {"sparsity": 0.05, "sparsity_weight": 0.01, "encoder_decay": 2e-4},
        "sparsity",
        "sparse_autoencoder:filters_picture",
    ),
    "06": FirstCurve(
        "dae",
        {"schedule": "brief", "per_class": 1200, "code_size": 32, "test_snr_db": 0},
        "train_snr_db",
        "denoising_autoencoder:denoised_picture",
    ),
    "07": FirstCurve(
        "linear",
        {"scaling": "minmax", "step": 20, "sodp": True, "radius": 0.01},
        "radius",
        "sodp_features:ellipse_picture",
    ),
    "08": FirstCurve(
        "dbn",
        {"protocol": "intra", "per_class": 600, "selected_features": 30, "copies": 0, "epochs": 20},
        "pretrain_epochs",
        "deep_belief_network:selection_picture",
        (0, 1, 2, 5, 10, 20),
    ),
    "09": FirstCurve(
        "ssae",
        {"variant": "oaa", "per_class": 6000, "encoder_epochs": 5, "epochs": 5}
        | {"hidden_units": "equal", "weight_decay": 1e-3},
        "smote_ratio",
        "decomposition:networks_picture",
    ),
    "10": FirstCurve(
        "genetic-vote",
        {"per_class": 3000},
        "generations",
        "genetic_ensembles:fitness_picture",
        (1, 3, 10, 30, 100),
        "new",
    ),
    "11": FirstCurve("unseen-patients", {}, "retiming", patients="new"),
    "14": FirstCurve("tqwt-svm", {"per_class": 700}, "q", "engineered_features:bands_picture"),
    "15": FirstCurve(
        "cwt-cnn",
        {"per_class": 700, "epochs": 4, "timing": False, "correct_priors": False},
        "largest_scale",
        "convolutional_networks:kernels_picture",
    ),
    "16": FirstCurve(
        "wavelet-blstm",
        {"per_class": 700, "hidden": 16, "layers": 1, "epochs": 4},
        "hidden",
        "recurrent_networks:states_picture",
        (4, 8, 16, 32, 64),
    ),
}


def warm_curves(lessons: Collection[str] = FIRST_CURVES) -> None:
    """Each finished point is kept, so an interrupted call resumes."""
    for curve in track([FIRST_CURVES[one] for one in lessons if one in FIRST_CURVES], "Curves"):
        with report_progress(lambda *_: None):
            knob_explorer(curve.system(), curve.knob, **curve.options()).fill().close()
        forget_compiled_programs()
