"""Finding a system by its name. Every file in this folder is read, so a new one needs no entry."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ecgkit.data import is_simulated
from ecgkit.errors import require_choice
from ecgkit.settings import chosen_size
from ecgkit.systems import dgec
from ecgkit.systems.base import SYSTEMS, System

# The order of the lessons. Other systems follow.
ORDER = (
    *("ssae", "dae", "dbn", "genetic-vote", "unseen-patients"),
    *("rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"),
    *("mowpt-resnet", "cwt-cnn", "recurrence-cnn", "tf-lstm", "wavelet-blstm", "linear"),
)


def system_classes() -> dict[str, type[System]]:
    for module in iter_modules(import_module(__package__).__path__):
        import_module(f"{__package__}.{module.name}")
    return {name: SYSTEMS[name] for name in (*ORDER, *SYSTEMS)}


def system_class(name: str) -> type[System]:
    if name not in SYSTEMS:
        require_choice("system", name, system_classes())
    return SYSTEMS[name]


def system_names() -> list[str]:
    """List the systems that `get_system` knows.

    Returns
    -------
    list of str
        The course's systems in the order of the lessons, and then your own.

    Examples
    --------
    >>> from ecgkit.systems import system_names
    >>> system_names()[:3]
    ['ssae', 'dae', 'dbn']
    """
    return list(system_classes())


def get_system(
    name: str,
    variant: str | None = None,
    *,
    protocol: str | None = None,
    size: str | None = None,
    **knobs: Any,
) -> System:
    """Make an untrained system: a whole method, from a recording's beats to their labels.

    Parameters
    ----------
    name
        The system, such as "ssae". `system_names` lists them, and so does `ecgkit systems`.
    variant
        One of the paper's runs, such as "oao-smote". The system's `variants` lists them.
    protocol : {"intra", "inter"}, optional
        Use the settings of the paper's experiment on the same patients, or on new ones. The
        default settings suit new patients.
    size : {"quick", "full"}, optional
        "quick" trains briefly on fewer beats, and "full" as the paper did. The default is the
        environment variable `ECGKIT_SIZE`, or else "quick".
    **knobs
        Hyperparameters to change, and the seed `random_state`. The system's `help` lists them.

    Returns
    -------
    System
        A scikit-learn classifier. Give it to `ecgkit.experiments.evaluate`, or `fit` it on beats
        from `ecgkit.beats.index_beats`.

    Examples
    --------
    >>> from ecgkit.systems import get_system
    >>> system = get_system("ssae", "oao-smote", sparsity=0.05)
    >>> system.strategy, system.smote_ratio, system.sparsity
    ('oao', 1.0, 0.05)
    """
    kind = system_class(name)
    if variant is not None:
        require_choice(f"variant of {name}", variant, kind.variants)
    if protocol is not None:
        require_choice(f"paper's protocol for {name}", protocol, kind.protocols)
    return kind().set_params(**kind.settings(variant, protocol, chosen_size(size)) | knobs)


def published_figures(experiment: str) -> dict[tuple[str, str], float]:
    """Accuracy in percent by run and protocol, whatever data this process uses."""
    own = [kind.published for kind in system_classes().values() if kind.experiment == experiment]
    own += [dgec.PUBLISHED] * (experiment == "genetic")
    return {key: value for figures in own for key, value in figures.items()}


def published_accuracy(experiment: str, protocol: str) -> dict[str, float]:
    """Look up the accuracies that a paper published. None of them was measured by ecgkit.

    Parameters
    ----------
    experiment : {"ssae", "dae", "dbn", "genetic", "review"}
        The paper:

        - "ssae": the sparse autoencoder of Siouda, Nemissi and Seridi (2021).
        - "dae": the denoising autoencoder of Nurmaini et al. (2020). Its one-vs-rest averages are
          converted to plain accuracy.
        - "dbn": the deep belief network of Altan, Kutlu and Allahverdi (2016).
        - "genetic": the genetic ensemble of Pławiak and Acharya (2020).
        - "review": the systems that Atiea and Refaat (2022) review, as they report them.
    protocol : {"intra", "inter"}
        Intra-patient (a random split), or inter-patient (a test on unseen patients).

    Returns
    -------
    dict
        The accuracy in percent, by the name of the run. It is empty if there is no such figure. It
        is also empty on simulated data, where no comparison is valid.

    Examples
    --------
    >>> from ecgkit.evaluation import compare, confusion
    >>> from ecgkit.systems import published_accuracy
    >>> published = published_accuracy("ssae", "intra")
    >>> ours = confusion(["N", "N", "V", "V"], ["N", "N", "N", "V"])
    >>> table = compare({"mlp": ours}, published)  # On real data, it has a column "published".
    """
    figures = {} if is_simulated() else published_figures(experiment)
    return {run: value for (run, used), value in figures.items() if used == protocol}
