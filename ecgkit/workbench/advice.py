"""Which choices make sense together, and why the others do not."""

from collections.abc import Collection
from typing import Any

from ecgkit._runtime.digests import is_own_module
from ecgkit.errors import EcgkitError
from ecgkit.models.base import groups_parameter
from ecgkit.pipelines.registry import CONTEXT, FEATURES, MODELS, SEQUENCE, Entry, look_up
from ecgkit.pipelines.review import NEEDS_WAVEFORM
from ecgkit.systems.registry import system_class
from ecgkit.workbench.settings import Settings

WRAPPERS = ("decomposition", "resampling", "voting")  # They shuffle beats, so runs get lost.


class SenselessSettings(UserWarning):
    """The run goes ahead, since stored runs and scripts may ask for it, but shows little."""


def require_runnable(settings: Settings) -> None:
    """Refuse settings whose parts are unknown here, or do not fit together."""
    _ = settings.as_system() if settings.system else entries(settings)


def entries(settings: Settings) -> tuple[tuple[Entry, ...], Entry]:
    """The features and the model that the settings name. What cannot run is refused."""
    features = tuple(look_up(FEATURES, name) for name in settings.features)
    if settings.retimed and (why := why_not_retimed(settings.features, settings.model)):
        raise EcgkitError(f"{why} Set retimed to 0.")
    if settings.retimed and settings.protocol == "intra":
        raise EcgkitError("Under intra, re-timed copies would hold test beats. Set retimed to 0.")
    return features, look_up(MODELS, settings.model)


def own_code(settings: Settings) -> list[Any]:
    """The user's functions, estimators or system class that these settings name."""
    if settings.system:
        kind = system_class(settings.system)
        return [] if is_own_module(kind.__module__) else [kind]
    features, model = entries(settings)
    return [entry.method for entry in (*features, model) if not entry.built_in]


def why_not_retimed(features: Collection[str], model: str) -> str:
    if set(features) == {CONTEXT} and model == SEQUENCE:
        return ""
    return f"Re-timed copies have only the features {CONTEXT}, for the model {SEQUENCE}."


def why_not(model: str, features: Collection[str]) -> str:
    """Why the model does not suit these features, or "" if it does."""
    waveforms = [name for name, entry in FEATURES.items() if entry.is_waveform]
    if model not in NEEDS_WAVEFORM or set(features) & set(waveforms):
        return ""
    return (
        f"{model} {NEEDS_WAVEFORM[model]}, so it needs a waveform among the features: "
        f"{', '.join(waveforms)}."
    )


def why_no_priors(model: str, decomposition: str, voting: str) -> str:
    """Why Bayes' rule does not apply, or "" if it does."""
    has_chances = model not in MODELS or hasattr(MODELS[model].method, "predict_proba")
    is_vote = model != SEQUENCE and (decomposition == "oao" or voting != "none")
    if has_chances and not is_vote and model not in ("kernel-svm", "svm-ensemble"):
        return ""
    return (
        "Bayes' rule needs probabilities. On these margins or votes it would make nearly every "
        "beat N, so priors is ignored. Move the thresholds instead."
    )


def doubts(settings: Settings) -> list[str]:
    """What is senseless in these settings, a sentence each."""
    if settings.system:
        return []
    said = [why_not(settings.model, settings.features)]
    unused = [name for name in WRAPPERS if getattr(settings, name) != "none"]
    if settings.model == SEQUENCE and unused:
        said.append(f"{SEQUENCE} reads beats in order, so it ignores {' and '.join(unused)}.")
    if unused and settings.model in MODELS and groups_parameter(MODELS[settings.model].method):
        said.append(f"With {' and '.join(unused)}, {settings.model} is not told the patients.")
    if settings.priors != "none":
        said.append(why_no_priors(settings.model, settings.decomposition, settings.voting))
    return list(filter(None, said))


def corrects_priors(settings: Settings) -> bool:
    own = settings.model, settings.decomposition, settings.voting
    return settings.priors != "none" and not why_no_priors(*own)
