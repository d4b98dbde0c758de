"""Yildirim (2018): a three-level wavelet sequence, read by a deep bidirectional LSTM.

`docs/results/review-recurrent.md` says which settings are ours.
"""

from ecgkit.features.wavelet_sequence import WaveletSequence
from ecgkit.systems.knobs import knob
from ecgkit.systems.recurrent import Recurrent
from ecgkit.systems.studies import Tuning, epoch_tuning


class WaveletBLSTM(Recurrent):
    """A sequence of wavelet coefficients, read by a deep bidirectional LSTM."""

    name = "wavelet-blstm"
    citation = "Yildirim (2018), as Atiea and Refaat (2022) report it."
    quick = {"per_class": 1500, "hidden": 16}
    # Normal, left and right bundle branch block, ventricular premature and paced.
    by_symbol = {"N": "N", "L": "L", "R": "R", "V": "V", "/": "P"}
    classes = tuple(by_symbol.values())
    published = {(name, "intra"): 99.39}

    before_ms: float = 389.0
    after_ms: float = 389.0
    filter: str = "baseline"
    per_class: int = 20_000
    bidirectional: bool = True
    levels: int = knob(3, "The levels of the wavelet transform.", (1, 2, 3, 4, 5), stage="features")

    @property
    def channels(self) -> int:
        return int(2**self.levels)

    def features(self) -> WaveletSequence:
        return WaveletSequence(levels=self.levels)

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return epoch_tuning(size, hidden=cls.hidden)
