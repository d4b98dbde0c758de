"""Import paths of earlier releases, so that a student's older copy of a lesson keeps running."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# Each old name under `ecgkit`, and where it is now. A package takes its modules along, unless they
# are listed. A module that was split has several places; a name that left its module has a colon.
MOVED = {
    "beats.quality": "analysis.quality",
    "beats.survey": "analysis.survey",
    "data.RateNeeded": "readers:RateNeeded",
    "data.Recording": "readers:Recording",
    "data.read_recording": "readers:read_recording",
    "data.readers": "readers",
    "exercises": "lessons",
    "exercises.lesson00": "lessons.start_here.exercises",
    "exercises.lesson01": "lessons.reading_ecg.exercises",
    "exercises.lesson02": "lessons.segmentation.exercises",
    "exercises.lesson03": "lessons.normalization.exercises",
    "exercises.lesson04": "lessons.evaluation.exercises",
    "exercises.lesson05": "lessons.sparse_autoencoder.exercises",
    "exercises.lesson06": "lessons.denoising_autoencoder.exercises",
    "exercises.lesson07": "lessons.sodp_features.exercises",
    "exercises.lesson08": "lessons.deep_belief_network.exercises",
    "exercises.lesson09": "lessons.decomposition.exercises",
    "exercises.lesson10": "lessons.genetic_ensembles.exercises",
    "exercises.lesson11": "lessons.unseen_patients.exercises",
    "exercises.lesson12": "lessons.workbench.exercises",
    "exercises.lesson13": "lessons.your_own_ecg.exercises",
    "exercises.lesson14": "lessons.engineered_features.exercises",
    "exercises.lesson15": "lessons.convolutional_networks.exercises",
    "exercises.lesson16": "lessons.recurrent_networks.exercises",
    "experiments": "papers",
    "experiments.classification": "analysis.classification",
    "experiments.dbn": "papers.dbn papers.dbn.pipeline",
    "experiments.dbn_beats": "papers.dbn.beats",
    "experiments.own_recording": (
        "lessons.your_own_ecg.example analysis.classification analysis.exports analysis.uploads"
    ),
    "experiments.scoreboard.sizes": "papers.sizes",
    "experiments.unseen_examples": "papers.unseen_patients.examples",
    "experiments.unseen_model": "papers.unseen_patients.model",
    "experiments.unseen_patients": "papers.unseen_patients papers.unseen_patients.experiment",
    "experiments.workbench": "workbench",
    "experiments.workbench.classifiers": "workbench.training",
    "experiments.workbench.extraction": "pipelines.extraction",
    "experiments.workbench.registry": "pipelines.registry",
    "experiments.workbench.review_convolutional": "pipelines.review",
    "experiments.workbench.review_engineered": "pipelines.review",
    "experiments.workbench.review_recurrent": "pipelines.review",
    "experiments.workbench.workers": "workbench.job workers",
    "features.subbands.packet_bands": "features.subbands:wavelet_packets",
    "models.stored": "analysis.stored_model",
    "views.lesson00": "lessons.start_here",
    "views.lesson01": "lessons.reading_ecg",
    "views.lesson02": "lessons.segmentation",
    "views.lesson03": "lessons.normalization",
    "views.lesson04": "lessons.evaluation",
    "views.lesson05": "lessons.sparse_autoencoder",
    "views.lesson06": "lessons.denoising_autoencoder",
    "views.lesson07": "lessons.sodp_features",
    "views.lesson08": "lessons.deep_belief_network",
    "views.lesson09": "lessons.decomposition",
    "views.lesson10": "lessons.genetic_ensembles",
    "views.lesson11": "lessons.unseen_patients",
    "views.lesson12": "workbench.screen",
    "views.lesson13": "lessons.your_own_ecg",
    "views.lesson14": "lessons.engineered_features",
    "views.lesson15": "lessons.convolutional_networks",
    "views.lesson16": "lessons.recurrent_networks",
    "views.recording_plots": "lessons.your_own_ecg.figures",
    "views.scoreboard": "lessons.recurrent_networks.scoreboard",
    "views.workbench_controls": "workbench.screen.controls",
    "views.workbench_plots": "workbench.screen.plots",
}


def _places(old: str) -> list[str]:
    """The full names of what `old` has become; none if it never moved."""
    package, _, name = old.partition(".")
    while package == "ecgkit" and name:
        if name in MOVED:
            inner = old.removeprefix(f"ecgkit.{name}")
            places = [f"ecgkit.{place}{inner}" for place in MOVED[name].split()]
            return places[:1] if inner else places
        name = name.rpartition(".")[0]
    return []


def moved_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that is still there, but has lost names."""

    def find(name: str) -> Any:
        old = f"{module}.{name}"
        if old.removeprefix("ecgkit.") not in MOVED:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        place = _places(old)[0]
        return resolve_name(place) if ":" in place else import_module(old)

    return find


class _OldModule(ModuleType):
    """Reads and sets the names of the modules that took its place."""

    def __init__(self, name: str, homes: list[ModuleType]) -> None:
        super().__init__(name, homes[0].__doc__)
        declared = [name for home in homes for name in getattr(home, "__all__", ())]
        public = [name for home in homes for name in vars(home) if not name.startswith("_")]
        vars(self).update(_homes=homes, _originals={}, __all__=declared or public)

    def _home_of(self, name: str) -> ModuleType | None:
        is_own = name.startswith("__") or f"{self.__name__}.{name}".removeprefix("ecgkit.") in MOVED
        return None if is_own else next((one for one in self._homes if hasattr(one, name)), None)

    def __getattr__(self, name: str) -> Any:
        home = self._home_of(name)
        return getattr(home, name) if home else moved_names(self.__name__)(name)

    def __setattr__(self, name: str, value: Any) -> None:
        home = None if isinstance(value, _OldModule) else self._home_of(name)
        if home:
            self._originals.setdefault(name, getattr(home, name))
        vars(home or self)[name] = value

    def __delattr__(self, name: str) -> None:
        # This is how `mock.patch` undoes its change, and the new module must not lose the name.
        if name in self._originals:
            vars(self._home_of(name))[name] = self._originals.pop(name)
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        return [name for home in self._homes for name in dir(home)]


class _Importer:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        places = _places(name)
        if not places or ":" in places[0] or not find_spec(places[0]):
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name, [import_module(place) for place in _places(spec.name)])

    def exec_module(self, module: ModuleType) -> None:
        """Its homes have run already."""


def keep_old_imports() -> None:
    # First, or the `__pycache__` that `git pull` leaves in an old folder would pass for a package.
    sys.meta_path.insert(0, _Importer())
