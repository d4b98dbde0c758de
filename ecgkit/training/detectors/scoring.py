"""Test sets for beat detectors, and their errors on them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.beats import CLASSES, match_peaks, reference_beats
from ecgkit.beats.noise import noisy_samples
from ecgkit.beats.peaks import MATCH_SECONDS
from ecgkit.data import Record, load_record
from ecgkit.evaluation import confusion
from ecgkit.evaluation.metrics import percent
from ecgkit.training.detectors.training_signals import NSTDB_SOURCES

Detector = Callable[[np.ndarray, float], np.ndarray]


@dataclass(frozen=True, eq=False)
class Case:
    """A signal, its true beats, and for each sample whether it is scored."""

    signal: np.ndarray
    fs: float
    beats: np.ndarray
    is_scored: np.ndarray

    def tally(self, found: np.ndarray) -> np.ndarray:
        """Found, missed and false beats."""
        found = np.unique(found).astype(int).clip(0, len(self.signal) - 1)
        match = match_peaks(self.beats, found, self.fs)
        places = self.beats[match.reference], self.beats[match.missed], found[match.false]
        return np.array([self.is_scored[some].sum() for some in places])


def cases(database: str, names: Sequence[str], leads: str = "main") -> Iterator[Case]:
    """Of each record: the "main" lead, each "other" one, "each" lead alone, or all "together"."""
    for name in names:
        main = load_record(name, database)
        others = [lead for lead in main.leads if lead != main.lead and leads != "main"]
        signals = [main.signal, *(load_record(name, database, lead).signal for lead in others)]
        signals = [np.column_stack(signals)] if leads == "together" else signals
        beats = reference_beats(main)[0].clip(max=len(main.signal) - 1)
        is_scored = _scored(main, beats, database)
        for signal in signals[leads == "other" :]:
            yield Case(signal, main.fs, beats, is_scored)


def _scored(record: Record, beats: np.ndarray, database: str) -> np.ndarray:
    samples = np.arange(len(record.signal))
    if database == "ludb":  # Its first and last beats are unmarked.
        margin = MATCH_SECONDS * record.fs
        return np.asarray((samples >= beats[0] - margin) & (samples <= beats[-1] + margin))
    if database == "nstdb":
        return np.asarray(noisy_samples(samples, 1) > 0)
    # As in the EC57 standard, ventricular flutter is left out.
    edges = record.samples[np.isin(record.symbols, ["[", "]"])]
    return np.asarray(np.searchsorted(edges, samples) % 2 == 0)


def tally(detector: Detector, tests: Iterable[Case]) -> np.ndarray:
    """Found, missed and false beats in all these cases."""
    return np.sum([case.tally(detector(case.signal, case.fs)) for case in tests], axis=0)


def per_thousand(counts: np.ndarray) -> float:
    """Missed plus false beats for each 1,000 true ones."""
    found, missed, false = counts
    return float(1000 * (missed + false) / (found + missed))


def noise_cases(decibels: int) -> Iterator[Case]:
    """nstdb's two records at this SNR, scored in their noisy minutes.

    Its versions differ only in the noise's gain, so the two that we fetch give all the others.
    """
    gain, least, most = 10 ** (-np.array([decibels, 24, -6]) / 20)
    for name in NSTDB_SOURCES:
        quiet, loud = cases("nstdb", [f"{name}e24", f"{name}e_6"])
        share = float((gain - least) / (most - least))
        yield replace(quiet, signal=quiet.signal + share * (loud.signal - quiet.signal))


def label_scores(
    records: Sequence[str], label: Callable[[Record], tuple[np.ndarray, np.ndarray]]
) -> pd.DataFrame:
    """`label` gives peaks and classes. A missed beat counts against Se, a false one against +P."""
    true, called = [], []
    for name in track(records, "Labelling beats"):
        record = load_record(name)
        peaks, labels = reference_beats(record)
        found, predicted = label(record)
        match = match_peaks(peaks, found, record.fs)
        true += [labels[match.reference], labels[match.missed], ["none"] * len(match.false)]
        called += [predicted[match.detected], ["none"] * len(match.missed), predicted[match.false]]
    result = confusion(np.concatenate(true), np.concatenate(called), (*CLASSES, "none"))
    table = result.table().drop(index="none", columns="specificity")
    paired, missed, false = (
        result.counts[:-1, :-1].sum(),
        result.counts[:, -1].sum(),
        result.support[-1],
    )
    scores = percent(
        [paired, paired, 2 * paired], [paired + missed, paired + false, 2 * paired + missed + false]
    )
    table.loc["any beat"] = [paired + missed, *scores.round(2)]
    return table.astype({"beats": int})
