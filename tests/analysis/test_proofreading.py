import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis.proofreading import learner
from ecgkit.analysis.proofreading.trial import answered_by_reference
from ecgkit.beats import reference_beats
from ecgkit.data import load_record

SAMPLES = 180 * 360
RNG = np.random.default_rng(0)


@pytest.fixture(scope="module")
def known():
    record = load_record("119")
    peaks, labels = reference_beats(record)
    return record.signal[:SAMPLES], peaks[peaks < SAMPLES], labels[peaks < SAMPLES]


@pytest.fixture(scope="module")
def shared(known):
    return proofread(known[0], fs=360, peaks=known[1])


@pytest.fixture
def reading(shared):
    shared.restore()
    return shared


def test_the_updates_are_scikit_learns_gaussian_process():
    points, probabilities = RNG.normal(size=(200, 3)).astype("float32"), RNG.dirichlet([1] * 6, 200)
    rows, columns = RNG.permutation(200)[:40], RNG.integers(6, size=40)
    ours = learner.Learner(points, probabilities)
    ours.teach([(0, 1), *zip(rows[::-1], columns, strict=True)][:9])  # Must leave no trace.
    ours.teach(list(zip(rows, columns, strict=True)))
    first = np.cbrt(probabilities) / np.cbrt(probabilities).sum(axis=1, keepdims=True)
    theirs = GaussianProcessRegressor(RBF(1), alpha=learner.NOISE, optimizer=None)
    theirs.fit(points[rows], np.eye(6)[columns] - first[rows])
    np.testing.assert_allclose(ours.scores, first + theirs.predict(points), atol=1e-5)


def test_the_question_goes_to_the_doubtful_crowd_and_not_to_the_freak():
    points = np.r_[RNG.normal(0, 0.1, 2000), RNG.normal(5, 0.1, 30), 20].astype("float32")[:, None]
    doubt = np.r_[np.full(2000, 1e-4), np.full(30, 0.4), 0.5]
    ours = learner.Learner(points, np.column_stack([1 - doubt, doubt]))
    assert 2000 <= ours.most_telling(np.ones(2031, bool)) < 2030
    is_open = ~np.isin(np.arange(2031), ours.pool)
    assert is_open[ours.most_telling(is_open)]


def test_without_answers_it_is_classify(reading, known):
    first = classify(known[0], fs=360, peaks=known[1]).beats
    pd.testing.assert_frame_equal(reading.beats, first.assign(answered=False), atol=1e-9)


def test_a_few_answers_teach_a_class_that_the_model_never_says(reading, known):
    renamed = np.where(known[2] == "V", "F", known[2])
    for _ in range(6):  # A reader corrects the beat that looks most wrong.
        reading.answer(reading.beats.nlargest(1, "p_V")["sample"].item(), "F")
    assert np.mean(reading.beats["label"][known[2] == "V"] == "F") > 0.7
    assert np.mean(reading.beats["label"] == renamed) > 0.93


@settings(max_examples=20, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 30), st.sampled_from("NSVFQ-u")), max_size=12))
def test_any_answers_hold_and_reload_and_undo(shared, known, tmp_path_factory, actions):
    shared.restore()
    tables, given = [shared.beats], []
    for row, label in actions:
        if label != "u":
            shared.answer(known[1][row], label)
            tables.append(shared.beats)
            given.append((known[1][row], label))
        elif given:
            shared.undo()
            del tables[-1], given[-1]
    table, last = shared.beats, dict(given)
    pd.testing.assert_frame_equal(table, tables[-1])
    answered = table[table["answered"]].set_index("sample")["label"].to_dict()
    assert answered == {sample: label for sample, label in last.items() if label != "-"}
    assert shared.next_beat() not in last
    np.testing.assert_allclose(table.filter(like="p_").sum(axis=1), 1)
    shared.save(path := tmp_path_factory.mktemp("answers") / "saved.json")
    again = proofread(known[0], fs=360, peaks=known[1], answers=path)
    pd.testing.assert_frame_equal(again.beats, table)
    assert again.next_beat() == shared.next_beat()


def test_the_questions_end_when_every_beat_is_answered(known):
    reading, asked = proofread(known[0], fs=360, peaks=known[1][:7]), []
    while (sample := reading.next_beat()) is not None:
        reading.answer(sample, "-")
        asked.append(sample)
    assert sorted(asked) == known[1][:7].tolist()
    assert reading.beats.empty


def test_a_missed_beat_is_added_changed_struck_and_saved(known, tmp_path):
    signal, peaks, _ = known
    reading = proofread(signal, fs=360, peaks=np.delete(peaks, 5))
    with pytest.raises(EcgkitError, match="add_beat"):
        reading.answer(peaks[5], "N")
    with pytest.raises(EcgkitError, match="already"):
        reading.add_beat(peaks[6] + 3)
    reading.add_beat(peaks[5], "S")
    reading.answer(peaks[5] + 2, "V")
    assert reading.beats["sample"].tolist() == peaks.tolist()
    assert reading.beats.loc[5, ["label", "answered"]].tolist() == ["V", True]
    reading.save(tmp_path / "a.json")
    reading.answer(peaks[5], "-")
    assert peaks[5] not in reading.beats["sample"].tolist()
    # A later detector may find that beat itself, and place all beats a little apart.
    later = proofread(signal, fs=360, peaks=peaks + 4, answers=tmp_path / "a.json").beats
    assert len(later) == len(peaks)
    assert later.loc[later["answered"], "label"].to_dict() == {5: "V"}


def test_a_false_beat_gives_way_to_a_true_one_beside_it(reading, known):
    reading.answer(known[1][5], "-")
    reading.add_beat(known[1][5] + 30, "V")
    answered = reading.beats.query("answered")
    assert answered[["sample", "label"]].to_numpy().tolist() == [[known[1][5] + 30, "V"]]


def test_the_hint_comes_after_answers_that_change_nothing(reading, known):
    hints = []
    for sample in reading.beats.nlargest(5, "p_N")["sample"]:
        reading.answer(sample, "N")
        hints.append(reading.is_settled)
    assert hints == [False] * 4 + [True]
    for sample in known[1][known[2] == "V"][:4]:
        reading.answer(sample, "F")
    assert not reading.is_settled


def test_another_recordings_answers_are_neither_loaded_nor_replaced(reading, known, tmp_path):
    reading.save(path := tmp_path / "a.json")
    before, other = path.read_bytes(), load_record("118").signal[:SAMPLES]
    for signal, fs in ((other, 360), (known[0][:-1], 360), (known[0], 361)):
        with pytest.raises(EcgkitError, match="another recording"):
            proofread(signal, fs=fs, answers=path)
    with pytest.raises(EcgkitError, match="another recording"):
        proofread(other, fs=360).save(path)
    assert path.read_bytes() == before
    assert proofread(1000 * known[0].astype(float), fs=360, answers=path).answers == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "newer"),
        ({"format": None}, "damaged"),
        ({"recording": []}, "damaged"),
        ({"answers": [{"sample": -1, "label": "N"}]}, "damaged"),
        ({"answers": [{"sample": 5, "label": "X"}]}, "damaged"),
        ({"answers": [{"sample": 5.5, "label": "N"}]}, "damaged"),
    ],
)
def test_a_bad_file_is_refused_and_kept(reading, known, tmp_path, change, message):
    (path := tmp_path / "a.json").write_text(
        text := json.dumps(json.loads(reading.to_json()) | change)
    )
    with pytest.raises(EcgkitError, match=message):
        proofread(known[0], fs=360, answers=path)
    with pytest.raises(EcgkitError, match=message):
        reading.save(path)
    assert path.read_text() == text


def test_mistakes_are_named_and_change_nothing(reading, known, tmp_path):
    calls = {
        "Choose one of": lambda: reading.answer(known[1][0], "n"),
        "Unknown answer": lambda: reading.answer(known[1][0], pd.Series(["N"])),
        "must name a file": lambda: proofread(known[0], fs=360, answers=[]),
        "no sample": lambda: reading.answer(None, "N"),
        "whole number": lambda: reading.add_beat(SAMPLES),
        "no answer to undo": reading.undo,
        "Cannot read": lambda: proofread(known[0], fs=360, answers=tmp_path / "none.json"),
    }
    for message, call in calls.items():
        with pytest.raises(EcgkitError, match=message):
            call()
    assert reading.answers == ()


def test_a_trial_scores_no_asked_beat_and_counts_missed_and_false_ones(known):
    signal, peaks, labels = known
    found = np.sort(np.r_[peaks[1:], (peaks[8] + peaks[9]) // 2])
    reading = proofread(signal, fs=360, peaks=found)
    results = list(answered_by_reference(reading, (peaks, labels), 6, "at random", wrong=1))
    assert [one.counts.sum() for one in results] == [len(peaks) + 1 - n for n in range(7)]
    assert (results[0].counts[:, -1].sum(), results[0].support[-1]) == (1, 1)
    truth = dict(zip(peaks, labels, strict=True))
    assert all(truth.get(sample) != label for sample, label, _ in reading.answers)


def test_a_series_with_a_peak_given_twice_comes_to_an_end(known):
    reading = proofread(pd.Series(known[0]), fs=360, peaks=known[1][[0, 1, 1, 2]])
    for _ in range(3):
        reading.answer(reading.next_beat(), "V")
    assert reading.next_beat() is None


def test_saving_keeps_a_copy_of_answers_that_it_never_held(reading, known, tmp_path):
    reading.answer(known[1][3], "F")
    reading.save(path := tmp_path / "a.json")
    before = path.read_text()
    proofread(known[0], fs=360).save(path)
    assert (tmp_path / "a.json.1").read_text() == before
    reading.save(path)
    reading.undo()
    reading.save(path)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_struck_mark_does_not_return_beside_its_successor(reading, known):
    reading.answer(known[1][5], "-")
    reading.add_beat(known[1][5] + 20, "V")
    with pytest.raises(EcgkitError, match="Strike it first"):
        reading.answer(known[1][5], "N")
