"""From a signal to labelled beats: classes, filters, peaks, windows, scaling and splits."""

from ecgkit.beats.aami import CLASS_NAMES, CLASSES, SYMBOLS, aami_class, reference_beats
from ecgkit.beats.dataset import Beats, load_beats
from ecgkit.beats.detector import find_beats
from ecgkit.beats.filters import bandpass, remove_baseline, wavelet_denoise
from ecgkit.beats.fragments import FRAGMENT_CLASSES, Fragments, load_fragments
from ecgkit.beats.index import BeatIndex, index_beats
from ecgkit.beats.noise import add_noise, draw_noise, snr
from ecgkit.beats.passages import cut_passage
from ecgkit.beats.peaks import detect_peaks, match_peaks
from ecgkit.beats.retiming import retime
from ecgkit.beats.scaling import scale
from ecgkit.beats.splits import (
    DS1,
    DS2,
    patient_folds,
    patient_split,
    random_split,
    split,
    subsample,
)
from ecgkit.beats.strips import load_strips
from ecgkit.beats.windows import WINDOWS, rr_intervals, segment

__all__ = [
    "CLASSES",
    "CLASS_NAMES",
    "DS1",
    "DS2",
    "FRAGMENT_CLASSES",
    "SYMBOLS",
    "WINDOWS",
    "BeatIndex",
    "Beats",
    "Fragments",
    "aami_class",
    "add_noise",
    "bandpass",
    "cut_passage",
    "detect_peaks",
    "draw_noise",
    "find_beats",
    "index_beats",
    "load_beats",
    "load_fragments",
    "load_strips",
    "match_peaks",
    "patient_folds",
    "patient_split",
    "random_split",
    "reference_beats",
    "remove_baseline",
    "retime",
    "rr_intervals",
    "scale",
    "segment",
    "snr",
    "split",
    "subsample",
    "wavelet_denoise",
]
