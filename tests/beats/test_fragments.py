import numpy as np
import pytest

from ecgkit.beats import FRAGMENT_CLASSES, load_fragments
from ecgkit.beats.fragments import candidates
from ecgkit.data import Record, load_record


def test_a_fragment_needs_one_rhythm_and_one_kind_of_odd_beat():
    beats = dict.fromkeys(range(3, 950, 10), "N") | {153: "V", 243: "V", 273: "A", 303: "A"}
    rhythms = {0: "(N", 550: "(AFIB", 700: "(NOD"}
    marks = sorted(
        [(at, s, "") for at, s in beats.items()] + [(at, "+", r) for at, r in rhythms.items()]
    )
    columns = (np.array(column) for column in zip(*marks, strict=True))
    record = Record("made up", np.zeros(950), 10.0, "MLII", ("MLII",), *columns, True)
    assert candidates(record) == [(0, "N"), (100, "V"), (400, "N"), (550, "AFIB")]


@pytest.mark.parametrize("draw", ["narrow", "wide"])
def test_all_classes_are_drawn_and_no_fragments_overlap(draw):
    fragments = load_fragments(draw)
    assert set(fragments.labels) == set(FRAGMENT_CLASSES)
    for name in set(fragments.records):
        assert (np.diff(np.sort(fragments.starts[fragments.records == name])) >= 3600).all()
    row = np.flatnonzero(fragments.labels == "AFIB")[0]
    record, span = load_record(fragments.records[row]), fragments.starts[row] + np.arange(3600)
    assert np.array_equal(fragments.x[row], record.signal[span])
    assert set(record.rhythm_at(span)) == {"(AFIB"}


@pytest.mark.real_data
def test_the_draws_differ_in_people_and_not_in_size():
    narrow, wide = load_fragments("narrow"), load_fragments("wide")
    assert min(len(narrow), len(wide)) >= 700
    assert len(set(narrow.people[narrow.labels == "N"])) == 14
    assert len(set(wide.people[wide.labels == "N"])) > 25
