"""A recording in the two forms that features read: cut beats, and lesson 11's context."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ecgkit._runtime.digests import code_digest
from ecgkit.beats import Beats, cut_passage
from ecgkit.beats.passages import Passage, passage_spans
from ecgkit.beats.sources import BeatSource, Cut


class Inputs:
    """Each form is made when a feature first asks for it."""

    def __init__(self, source: BeatSource, cut: Cut) -> None:
        self.source, self.cut, self.name = source, cut, source.name

    @cached_property
    def beats(self) -> Beats:
        return self.source.beats(self.cut)

    def context(self, describe: Callable[[Passage], np.ndarray]) -> np.ndarray:
        def measure() -> dict[str, np.ndarray]:
            signal, fs, peaks = self.source.lead()
            passages = (cut_passage(signal, fs, peaks[span]) for span in passage_spans(len(peaks)))
            return {"x": np.vstack([describe(passage) for passage in passages])}

        code = describe.__name__, code_digest(describe.__module__)
        return self.source.cached("context", measure, code)["x"]
