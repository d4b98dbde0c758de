"""Knobs that bring lesson 11's ideas to a paper's system. All are off in the papers' own runs."""

from copy import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import clone

from ecgkit.beats import Beats
from ecgkit.beats.dataset import join_beats
from ecgkit.beats.retiming import rearrange
from ecgkit.beats.sources import BeatSource
from ecgkit.beats.windows import RATE, rr_intervals
from ecgkit.features.own_recording import RHYTHM_COLUMNS, against_nearby_beats, with_rhythm
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Step

RHYTHM_BEATS = 250  # The length of each made-up rhythm.
FACTORS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
SEED_GAP = 1000  # So that the ensembles of neighbouring seeds share no member.

RETIMED = Step("retimed", "Made-up rhythms, and rhythm features", {"retimed": 1, "rhythm": True})
BOTH_LEADS = Step(
    "second-lead", "Both leads, and a local median beat", {"second_lead": True, "nearby": True}
)
MEMBERS = Step("improved", "The mean of three trainings", {"members": 3})


class Improvable(System):
    """A second lead, and the mean of several trainings."""

    second_lead: bool = knob(
        False, "Also read a second lead. With relative: the mean of both.", stage="features"
    )
    members: int = knob(1, "The trainings whose scores are averaged.", (1, 2, 3, 5))

    def _is_cut(self, beats: Beats) -> bool:
        leads = 2 if self.second_lead and not self.relative else 1
        return super()._is_cut(replace(beats, x=beats.x[:, ::leads]))

    def _reads_whole_record(self) -> bool:
        return super()._reads_whole_record() or self.second_lead

    def _waves(self, source: BeatSource) -> Beats:
        first = super()._waves(source)
        if not self.second_lead:
            return first
        leads = [first.x, super()._waves(source.second()).x]
        # A difference without its sign means the same in any lead.
        return replace(first, x=np.mean(leads, axis=0) if self.relative else np.hstack(leads))

    def fit(self, beats: Any, y: Any = None) -> Self:
        super().fit(beats, y)
        seeds = [(self.random_state + SEED_GAP * more) % 2**32 for more in range(1, self.members)]
        others = (clone(self).set_params(members=1, random_state=seed) for seed in seeds)
        # Only what they have learned is kept, since a saved model can hold no system.
        self.others_ = [
            {name: part for name, part in vars(one.fit(beats, y)).items() if name.endswith("_")}
            for one in others
        ]
        return self

    def _others(self) -> list[Self]:
        others = [copy(self) for _ in getattr(self, "others_", ())]
        for number, one in enumerate(others):
            one.__dict__.update(self.others_[number])
        return others

    def _batch_scores(self, batch: Any) -> np.ndarray:
        others = [one._batch_scores(batch) for one in self._others()]
        return np.asarray(np.mean([super()._batch_scores(batch), *others], axis=0))

    def stored_numbers(self) -> int:
        return super().stored_numbers() + sum(one.stored_numbers() for one in self._others())


class RhythmAware(Improvable):
    """Also the beats nearby, made-up rhythms to train on, and a threshold for each rare class."""

    rhythm: bool = knob(
        False, "With timing: also add lesson 11's features of the rhythm.", stage="features"
    )
    retimed: int = knob(
        0,
        "With timing: the copies of the training beats in made-up rhythms.",
        (0, 1, 2, 4),
        stage="beats",
    )
    nearby: bool = knob(
        False, "With relative: take the median of the beats nearby.", stage="features"
    )
    s_factor: float = knob(1.0, "The factor on the score of S, before the highest wins.", FACTORS)
    v_factor: float = knob(1.0, "The factor on the score of V, before the highest wins.", FACTORS)

    @property
    def timing_columns(self) -> int:
        return super().timing_columns + self.timing * self.rhythm * RHYTHM_COLUMNS

    def _is_cut(self, beats: Beats) -> bool:
        return super()._is_cut(beats) and not (self.rhythm and beats.rr.shape[1] < RHYTHM_COLUMNS)

    def _reads_whole_record(self) -> bool:
        return super()._reads_whole_record() or self.rhythm

    def _differences(self, beats: Beats) -> Beats:
        if self.nearby:
            return replace(beats, x=against_nearby_beats(beats.x))
        return super()._differences(beats)

    def _timed(self, beats: Beats) -> Beats:
        beats = super()._timed(beats)
        return with_rhythm(beats) if self.rhythm else beats

    def prepare(self, beats: Any) -> Any:
        """The drawn beats, and then their copies in made-up rhythms."""
        train = super().prepare(beats)
        if not (self.retimed and self.timing):
            return train
        rng, parts = np.random.default_rng(self.random_state), [train]
        for name in np.unique(train.records):
            own = train[train.records == name]
            if (own.labels == "N").any():
                count = round(self.retimed * len(own) / RHYTHM_BEATS)
                parts += [self._in_new_rhythm(own, rng) for _ in range(count)]
        joined = join_beats(parts)
        return joined[np.isin(joined.labels, self.classes_)]

    def _in_new_rhythm(self, own: Beats, rng: np.random.Generator) -> Beats:
        normal_rr = float(np.median(own.rr[own.labels == "N", 0]))
        rows, labels, rr = rearrange(own.labels, normal_rr, RHYTHM_BEATS, rng)
        peaks = np.rint(np.cumsum(rr) * RATE).astype(np.int64)
        intervals = rr_intervals(peaks, RATE).astype(np.float32)
        return self._timed(replace(own[rows], labels=labels, samples=peaks, rr=intervals))

    def predict_proba(self, beats: Any) -> np.ndarray:
        """Each beat's score for each of `classes_`. They add up to 1, but are not calibrated."""
        scores, factors = super().predict_proba(beats), {"S": self.s_factor, "V": self.v_factor}
        if set(factors.values()) != {1}:
            scores = scores * [factors.get(label, 1) for label in self.classes_]
            scores /= scores.sum(axis=1, keepdims=True)
        return scores
