"""Nurmaini et al. (2020): a denoising autoencoder, an autoencoder, then a deep classifier."""

from functools import lru_cache

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import random_split, snr
from ecgkit.beats.pairs import Pairs
from ecgkit.beats.windows import rr_ratios
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import MLP, DenoisingAutoencoder
from ecgkit.papers import dae
from ecgkit.papers.ladders.study import Settings, Step, Study
from ecgkit.papers.ladders.trial import Trial


@lru_cache(maxsize=1)  # Many steps share a denoiser.
def _denoised(
    trial: Trial, rate: float | None, copies: int, sees_test: bool
) -> tuple[Pairs, Pairs, np.ndarray, np.ndarray]:
    """Both sides, the denoised training beats or their copies, and the denoised scored beats."""
    train, held = dae.load_split(trial.draw)
    if not trial.on_test:
        noisy, clean = (random_split(side, seed=trial.seed) for side in (train.noisy, train.clean))
        train, held = Pairs(noisy[0], clean[0]), Pairs(noisy[1], clean[1])
    hidden: tuple[int, ...]
    if copies:
        hidden, stage = dae.AUGMENTED_DENOISER, dae.AUGMENTED_STAGES[trial.size][0]
        inputs, targets, _ = dae.augment(train, min(copies, dae.COPIES[trial.size]), trial.seed)
    else:
        hidden, stage = (dae.MODELS["model-1"][0],), dae.STAGES[trial.size][0]
        inputs, targets = train.inputs, train.targets
    stage = stage._replace(learning_rate=rate or stage.learning_rate)
    denoiser = DenoisingAutoencoder(
        hidden, activation="sigmoid", random_state=trial.seed, **stage._asdict()
    )
    if sees_test:
        denoiser.fit(np.vstack([inputs, held.inputs]), clean=np.vstack([targets, held.targets]))
    else:
        denoiser.fit(inputs, clean=targets)
    return train, held, denoiser.transform(inputs), denoiser.transform(held.inputs)


def score(
    trial: Trial,
    *,
    denoiser_rate: float | None = None,
    copies: int = 0,
    model: str = "model-1",
    standardise: bool = True,
    rhythm: bool = False,
    denoiser_sees_test: bool = False,
) -> Confusion:
    train, held, x, held_x = _denoised(trial, denoiser_rate, copies, denoiser_sees_test)
    stages = (dae.AUGMENTED_STAGES if copies else dae.STAGES)[trial.size]
    encoder = DenoisingAutoencoder(
        dae.MODELS[model][1],
        noise=0,
        output="code",
        activation="sigmoid",
        random_state=trial.seed,
        **stages[1]._asdict(),
    )
    x, held_x = encoder.fit_transform(x), encoder.transform(held_x)
    rows = np.resize(np.arange(len(train)), len(x))
    if rhythm:
        x = np.hstack([x, rr_ratios(train.clean.rr)[rows]])
        held_x = np.hstack([held_x, rr_ratios(held.clean.rr)])
    network = MLP(dae.CLASSIFIER_HIDDEN, random_state=trial.seed, **stages[2]._asdict())
    classifier = make_pipeline(StandardScaler() if standardise else "passthrough", network)
    predicted = classifier.fit(x, train.labels[rows]).predict(held_x)
    return confusion(held.labels, predicted, dae.CLASSES)


def _snr(trial: Trial, settings: Settings) -> dict[str, float]:
    _, held, _, denoised = _denoised(
        trial, settings["denoiser_rate"], settings.get("copies", 0), False
    )
    return {"snr_db": snr(held.targets, denoised)}


STUDY = Study(
    title="Denoising autoencoder chain",
    experiment="dae",
    run="model-1",
    score=score,
    as_published={"denoiser_rate": 0.001, "standardise": False},
    passed_over={"standardise": (True,), "denoiser_rate": (0.0003, 0.003)},
    improvements=(
        Step(
            "augmented",
            "Added noise, and a deeper denoiser",
            {"copies": 48, "denoiser_rate": None, "standardise": True},
        ),
        Step("improved", "RR ratios beside the code", {"rhythm": True}),
    ),
    reasons=(
        Step(
            "denoiser-leak", "The denoiser sees the test beats", {"denoiser_sees_test": True}, True
        ),
        Step(
            "choice-leak",
            "The best of models 1 to 3 on the test set",
            best_of=({}, {"model": "model-2"}, {"model": "model-3"}),
        ),
    ),
    extras=_snr,
    averaged=5,
    other_reading=("one-against-rest", 99.34),
)
