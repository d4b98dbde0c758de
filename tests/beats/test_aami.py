from collections import Counter

import numpy as np
import pytest
from wfdb.io.annotation import ann_label_table

from ecgkit.beats import CLASSES, DS1, DS2, aami_class, reference_beats
from ecgkit.data import load_record, record_names

# Beats of N, S, V, F and Q in PhysioNet's annotation files.
COUNTS = {
    "mitdb": (record_names(), [90_631, 2_781, 7_236, 803, 8_043]),
    "DS1": (DS1, [45_866, 944, 3_788, 415, 8]),
    "DS2": (DS2, [44_259, 1_837, 3_221, 388, 7]),
}


@pytest.fixture(scope="module")
def labels_by_record():
    return {name: reference_beats(load_record(name))[1] for name in record_names()}


@pytest.mark.real_data
@pytest.mark.parametrize("part", COUNTS)
def test_class_counts(part, labels_by_record):
    names, expected = COUNTS[part]
    counts = Counter(np.concatenate([labels_by_record[name] for name in names]))
    assert counts == dict(zip(CLASSES, expected, strict=True))


def test_each_beat_symbol_has_the_class_that_the_papers_give_it():
    assert "".join(aami_class("NLRejAaJSVEF/fQ")) == "NNNNNSSSSVVFQQQ"


def test_no_other_wfdb_symbol_has_a_class():
    others = sorted(set(ann_label_table["symbol"]) - set("NLRejAaJSVEF/fQ"))
    assert set('+~|"x[]!') <= set(others)
    assert set(aami_class([*others, "", "NL"])) == {""}


def test_reference_beats_drop_the_other_annotations_and_stay_aligned():
    record = load_record("207")
    peaks, labels = reference_beats(record)
    assert {"+", "!"} <= set(record.symbols)
    assert peaks.tolist() == record.samples[~np.isin(record.symbols, list('+~|"x[]!'))].tolist()
    assert set(labels[np.isin(peaks, record.samples[record.symbols == "A"])]) == {"S"}
