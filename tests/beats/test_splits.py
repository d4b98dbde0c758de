from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2, Beats, patient_split, random_split, split, subsample
from ecgkit.data import record_names

class_lists = st.lists(st.sampled_from("NSVFQ"), min_size=1, max_size=80)
seeds = st.integers(0, 1000)


def numbered(labels, records=None):
    """Beats whose waveform and sample are their row number, so that each can be traced."""
    rows, labels = np.arange(len(labels)), np.array(list(labels))
    records = np.full(len(rows), "101") if records is None else records
    rr = np.ones((len(rows), 4))
    return Beats(rows[:, None], labels, labels, records, rows, rr, 360, 0, "none", True)


@pytest.fixture
def everyone():
    return numbered("NSVFQ" * 48, np.repeat(record_names(), 5))


def test_ds1_and_ds2_share_no_record_and_leave_out_only_the_paced():
    assert len(DS1) == len(DS2) == 22
    assert sorted([*DS1, *DS2, "102", "104", "107", "217"]) == sorted(record_names())


def test_the_inter_protocol_has_no_record_on_both_sides(everyone):
    train, test = split(everyone, "inter")
    assert (set(train.records), set(test.records)) == (set(DS1), set(DS2))
    assert train.counts() == test.counts() == {"N": 22, "S": 22, "V": 22}


def test_a_split_by_patient_keeps_the_classes_asked_for(everyone):
    assert [side.counts() for side in patient_split(everyone, ("F",))] == [{"F": 22}] * 2


def test_the_intra_protocol_holds_out_a_fifth_by_its_seed(everyone):
    first, again, other = (split(everyone, "intra", seed)[1] for seed in (1, 1, 2))
    assert first.counts() == dict.fromkeys("NSVFQ", 10)
    assert first.samples.tolist() == again.samples.tolist() != other.samples.tolist()


@given(class_lists, st.floats(0.01, 0.99), seeds)
def test_a_random_split_puts_each_beat_on_one_side_and_keeps_class_shares(labels, share, seed):
    train, test = random_split(numbered(labels), share, seed)
    assert sorted([*train.samples, *test.samples]) == list(range(len(labels)))
    for side in (train, test):
        assert side.labels.tolist() == [labels[row] for row in side.x[:, 0]]
    for label, count in Counter(labels).items():
        assert abs(test.counts().get(label, 0) - share * count) <= 0.5


@given(class_lists, st.integers(1, 30), seeds)
def test_a_subsample_caps_each_class_and_repeats_no_beat(labels, cap, seed):
    kept = subsample(numbered(labels), cap, seed)
    assert kept.counts() == {label: min(count, cap) for label, count in Counter(labels).items()}
    assert (np.diff(kept.samples) > 0).all()


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda beats: random_split(beats, 0), "between 0 and 1"),
        (lambda beats: random_split(beats, 20), "between 0 and 1"),
        (lambda beats: subsample(beats, 0), "at least one"),
        (lambda beats: split(beats, "patient"), "inter"),
        (patient_split, "DS1 and DS2"),
    ],
)
def test_a_mistake_says_why(mistake, cause):
    with pytest.raises(EcgkitError, match=cause):
        mistake(numbered("NNSV"))
