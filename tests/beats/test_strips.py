from types import SimpleNamespace

import numpy as np
import pytest

from ecgkit.beats.strips import STRIP_CLASSES, candidates, load_strips


def record(note, rate, odd=None):
    """Eleven seconds of one rhythm at 100 Hz. `odd` replaces the beat of that number."""
    peaks = np.arange(20, 1100, 6000 / rate).astype(int)
    symbols = [(odd or {}).get(number, "N") for number in range(len(peaks))]
    return SimpleNamespace(
        fs=100,
        signal=np.zeros(1100),
        samples=np.r_[0, peaks],
        symbols=np.array(["+", *symbols]),
        notes=np.array([note] + [""] * len(peaks)),
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (("(N", 75), {"normal": [0, 500]}),
        (("(SBR", 45), {"slow": [0, 500]}),
        (("(N", 120), {"fast": [0, 500]}),
        (("(N", 60), {}),
        (("(AFIB", 120), {"AF": [0, 500]}),
        (("(AFL", 75), {}),
        (("(N", 75, {2: "V"}), {"PVC": [0], "normal": [500]}),
        (("(N", 75, {0: "V", 8: "A"}), {}),
    ],
)
def test_a_strip_is_labelled_by_note_beats_and_rate(given, expected):
    assert candidates(record(*given)) == expected


def test_every_class_occurs_and_no_two_strips_overlap():
    strips = load_strips()
    assert set(strips.labels) == set(STRIP_CLASSES)
    for name in set(strips.records):
        assert (np.diff(np.sort(strips.starts[strips.records == name])) >= 1800).all()
