"""Altan, Kutlu and Allahverdi (2016): SODP features, forward selection and four chained DBNs.

The paper gives the beats, the networks' sizes and the pretraining epochs. The rest is our choice,
made on validation beats from the training side; `docs/results/dbn.md` says how.
"""

import time
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats
from ecgkit.beats.splits import PROTOCOLS
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, confusion, labelled
from ecgkit.features import ForwardSelection, SODPFeatures
from ecgkit.models import DBN, Chain
from ecgkit.papers.dbn.beats import draw_beats, load_split
from ecgkit.papers.report import Report, Run
from ecgkit.progress import track
from ecgkit.settings import chosen_size

RUNS = ("dbn-sodp", "dbn-waveform", "no-pretraining")
PAPER_HIDDEN = {"N": (120, 260, 240), "S": (200, 330, 210), "V": (130, 90), "F": (80, 110)}
PAPER_FEATURES = 93
PAPER_PRETRAIN_EPOCHS = 5
EPOCHS = {"quick": 10, "full": 15}
# The networks fit 3,345 beats almost perfectly, so they also get jittered copies of each.
COPIES = 4
JITTER = (3, 0.06, 0.04)  # At most: samples of shift, share of stretch, and scaled amplitude.
SEEDS = {"quick": 1, "full": 5}
WITHOUT = {"SODP": "dbn-waveform", "pretraining": "no-pretraining"}


def warm_cache() -> None:
    draw_beats()


def jitter(beats: Beats, rng: np.random.Generator) -> np.ndarray:
    """Each beat a little shifted, stretched about its R peak, and raised or lowered."""
    count, width = beats.x.shape
    shift, stretch, lift = rng.uniform(-1, 1, (3, count, 1)) * np.reshape(JITTER, (3, 1, 1))
    samples = np.arange(width)
    places = beats.before + shift + (1 + stretch) * (samples - beats.before)
    moved = [np.interp(at, samples, beat) for at, beat in zip(places, beats.x, strict=True)]
    return np.asarray(moved + lift, dtype=beats.x.dtype)


def fit(
    name: str,
    train: Beats,
    protocol: str = "intra",
    size: str | None = None,
    seed: int = 0,
    **network: Any,
) -> Pipeline:
    """The fitted pipeline of one run, with the steps "sodp", "scale", "select" and "chain".

    `network` holds further parameters of each `DBN`.
    """
    require_choice("run", name, RUNS)
    require_choice("protocol", protocol, PROTOCOLS)
    pretraining = 0 if name == "no-pretraining" else PAPER_PRETRAIN_EPOCHS
    epochs = EPOCHS[chosen_size(size)]
    network = {"pretrain_epochs": pretraining, "epochs": epochs, "random_state": seed} | network
    stages = [(label, DBN(hidden, **network)) for label, hidden in PAPER_HIDDEN.items()]
    steps = [
        ("sodp", "passthrough" if name == "dbn-waveform" else SODPFeatures()),
        ("scale", StandardScaler()),
        ("select", ForwardSelection(PAPER_FEATURES, random_state=seed)),
        ("chain", Chain(stages)),
    ]
    patients = train.records if protocol == "inter" else None
    model = Pipeline(steps)
    model[:-1].fit(train.x, train.labels, select__groups=patients)
    table = train.x if name == "dbn-waveform" else model["sodp"].transform(train.x)
    rng = np.random.default_rng(seed)
    copies = [model[1:-1].transform(table)]
    for _ in range(COPIES):
        # A copy keeps its beat's ellipse, which interpolation would shrink by smoothing the noise.
        copy = np.column_stack([jitter(train, rng), table[:, train.x.shape[1] :]])
        copies.append(model[1:-1].transform(copy))
    model["chain"].fit(np.concatenate(copies), np.tile(train.labels, len(copies)))
    return model


def score(model: Pipeline, parts: Iterable[Beats]) -> Confusion:
    """One confusion matrix over all the parts of a test set."""
    pairs = [(beats.labels, model.predict(beats.x)) for beats in parts if len(beats)]
    return confusion(*np.concatenate(pairs, axis=1))


def effects(accuracy: pd.DataFrame) -> pd.DataFrame:
    """What SODP and pretraining add, from accuracies with a row for each seed.

    The spread is the larger of the two compared runs' standard deviations over the seeds.
    """
    rows = {}
    for part, other in WITHOUT.items():
        gains = accuracy["dbn-sodp"] - accuracy[other]
        spread = accuracy[["dbn-sodp", other]].std().max()
        direction = "helps" if gains.mean() > 0 else "hurts"
        rows[part] = {
            "mean gain": round(gains.mean(), 2),
            "spread": round(spread, 2),
            "seeds won": int((gains > 0).sum()),
            "verdict": direction if abs(gains.mean()) > spread else "within the spread",
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def run(size: str, seed: int) -> Report:
    """The six runs at `seed`. "full" repeats them with the next four seeds, to show the spread."""
    seeds = range(seed, seed + SEEDS[size])
    runs: dict[int, list[Run]] = {each: [] for each in seeds}
    for protocol, each in track(list(product(PROTOCOLS, seeds)), "Protocols and seeds"):
        train, test = load_split(protocol, each)
        for name in RUNS:
            started = time.perf_counter()
            result = score(fit(name, train, protocol, size, each), test)
            runs[each].append(Run(name, protocol, result, time.perf_counter() - started))
    if len(seeds) == 1:
        note = "One seed cannot rank these runs. --size full measures the spread over five."
        return Report("dbn", size, seed, runs[seed], note=note)
    tables = {}
    for protocol in PROTOCOLS:
        by_seed = {
            f"seed {each}": {r.name: r.confusion.accuracy for r in done if r.protocol == protocol}
            for each, done in runs.items()
        }
        accuracy = pd.DataFrame.from_dict(by_seed, orient="index")
        summary = pd.concat([accuracy, accuracy.agg(["mean", "std"])]).round(2)
        tables[f"Accuracy by seed, {protocol}-patient"] = labelled(summary.T)
        tables[f"What each part adds, {protocol}-patient"] = labelled(effects(accuracy))
    note = "A seed sets the draw of beats, the selection's folds and the starting weights."
    return Report("dbn", size, seed, runs[seed], tables, note)
