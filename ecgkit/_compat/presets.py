"""`ecgkit.workbench.preset`: menu settings that resemble a system. `Settings(system=)` is exact."""

from typing import Any

from ecgkit.errors import require_choice
from ecgkit.workbench.settings import Settings

# A preset sets all of these, and leaves the data and the protocol alone.
METHOD = (
    *("window", "filter", "scaling", "features", "model", "decomposition", "resampling", "voting"),
    *("per_class", "priors", "retimed", "s_threshold", "v_threshold"),
)
PRESETS: dict[str, dict[str, Any]] = {
    "quick start": {},
    "lesson 11": {"features": "context", "model": "sequence", "per_class": 1_000_000, "retimed": 3},
    "ssae": {"features": "sparse", "model": "mlp", "decomposition": "oaa", "resampling": "smote"},
    "dae": {"window": "nurmaini", "scaling": "minmax", "features": "denoised", "model": "mlp"},
    "dbn": {"window": "altan", "scaling": "minmax", "features": ("raw", "sodp"), "model": "dbn"},
    "genetic": {"features": ("descriptors", "rhythm"), "model": "svm", "voting": "genetic"},
    "rf-fusion": {"window": (100, 150), "features": ("descriptors", "packets", "rhythm")},
    "tqwt-svm": {"window": "nurmaini", "features": "tqwt", "model": "kernel-svm"},
    "svm-ensemble": {
        **{"window": (90, 90), "scaling": "zscore", "model": "svm-ensemble"},
        "features": ("descriptors", "rhythm", "tqwt"),
    },
    "ica-mlp": {"window": (360, 360), "features": "ica", "model": "mlp"},
    "mowpt-resnet": {"window": (216, 144), "features": "mowpt", "model": "resnet"},
    "cwt-cnn": {"window": (90, 110), "features": ("rhythm", "scalogram"), "model": "cnn"},
    "recurrence-cnn": {"window": (360, 360), "features": "recurrence", "model": "cnn"},
    "tf-lstm": {"window": (360, 360), "features": "tf-moments", "model": "lstm"},
    "wavelet-blstm": {"window": (140, 140), "features": "wavelet-sequence", "model": "blstm"},
}


def preset(name: str, settings: Settings | None = None) -> Settings:
    """The settings, with their method replaced by one of `PRESETS`."""
    require_choice("preset", name, PRESETS)
    settings = settings or Settings()
    method = {key: getattr(Settings(), key) for key in METHOD} | PRESETS[name]
    return settings.but(
        system="", **method | ({"retimed": 0} if settings.protocol == "intra" else {})
    )
