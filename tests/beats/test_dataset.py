import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from ecgkit import EcgkitError, settings
from ecgkit.beats import dataset, load_beats, reference_beats, remove_baseline
from ecgkit.data import cache, is_simulated, load_record
from ecgkit.features import SODPFeatures
from ecgkit.models import DBN


@pytest.fixture
def reads(monkeypatch, tmp_path):
    """The records that `load_beats` has read, starting from an empty cache of beats."""
    names, entry = [], cache._entry

    def spy(name, database):
        names.append(name)
        return load_record(name, database)

    def moved(*which):
        # Only the derived arrays move, so the simulator need not write its records again.
        return tmp_path / entry(*which).relative_to(settings.cache_folder())

    monkeypatch.setattr(dataset, "load_record", spy)
    monkeypatch.setattr(cache, "_entry", moved)
    return names


def test_every_annotated_beat_is_a_row_in_the_order_asked(reads):
    beats = load_beats([114, "101"], window=(400, 400))
    assert list(dict.fromkeys(beats.records)) == ["114", "101"]
    for name in ("114", "101"):
        record, own = load_record(name, lead="MLII"), beats[beats.records == name]
        peaks, labels = reference_beats(record)
        assert np.array_equal(own.samples, peaks)
        assert np.array_equal(own.labels, labels)
        assert np.array_equal(own.x[:, own.time == 0].ravel(), record.signal[peaks])
        assert own.rr[1:, 0] == pytest.approx(np.diff(peaks) / 360)


def test_the_whole_signal_is_filtered_before_it_is_cut(reads):
    beats, record = load_beats("101", filter="baseline"), load_record("101")
    expected = remove_baseline(record.signal, record.fs)[beats.samples]
    assert beats.x[:, beats.before] == pytest.approx(expected)


def test_a_second_load_reads_no_record_and_is_the_same(reads):
    first, second = load_beats("101"), load_beats(101, window=(100, 180))
    assert reads == ["101"]
    for column in ("x", "labels", "symbols", "records", "samples", "rr"):
        assert np.array_equal(getattr(first, column), getattr(second, column))


@pytest.mark.parametrize(
    "change",
    [
        {"records": "106"},
        {"window": (101, 179)},
        {"window": (100, 181)},
        {"filter": "bandpass"},
        {"scaling": "minmax"},
    ],
    ids=str,
)
def test_no_setting_gets_another_settings_beats(reads, change):
    usual = load_beats("101")
    assert not np.array_equal(load_beats(**{"records": "101"} | change).x, usual.x)
    assert np.array_equal(load_beats("101").x, usual.x)
    assert len(reads) == (1 if "scaling" in change else 2)  # Scaling comes after the cache.


def test_other_code_rebuilds(reads, monkeypatch):
    load_beats("101")
    monkeypatch.setattr(cache, "code_digest", lambda *_: "0" * 16)
    load_beats("101")
    assert reads == ["101", "101"]


@pytest.mark.real_data
def test_real_and_simulated_beats_share_no_entry(reads, monkeypatch):
    real = load_beats("101")
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    simulated = load_beats("101")
    assert (real.simulated, simulated.simulated) == (False, True)
    assert len(real) != len(simulated)


def test_a_damaged_entry_is_rebuilt(reads, tmp_path):
    first = load_beats("101")
    (entry,) = tmp_path.rglob("beats/*/*.npz")
    entry.write_bytes(entry.read_bytes()[:1000])
    assert np.array_equal(load_beats("101").x, first.x)
    assert reads == ["101", "101"]


def test_indexing_keeps_the_columns_together(reads):
    beats = load_beats("208")
    row = np.flatnonzero(beats.labels == "V")[3]
    one = beats[beats.labels == "V"][3]
    assert (one.counts(), one.samples[0]) == ({"V": 1}, beats.samples[row])
    assert np.array_equal(one.x, beats.x[[row]])
    assert list(beats.counts())[:4] == ["N", "S", "V", "F"]
    assert ("simulated" in repr(beats)) == is_simulated()


@pytest.mark.parametrize(
    "mistake",
    [{"records": []}, {"records": ["101", "999"]}]
    + [{setting: "typo"} for setting in ("database", "window", "filter", "scaling")],
    ids=str,
)
def test_a_mistake_is_refused_before_any_record_is_read(reads, mistake):
    with pytest.raises(EcgkitError):
        load_beats(**{"records": "101"} | mistake)
    assert reads == []


def test_more_beats_than_were_expected_all_arrive(reads, monkeypatch):
    apart = [load_beats(name).x for name in ("101", "208")]
    monkeypatch.setattr(dataset, "ROWS_PER_RECORD", 10)
    assert np.array_equal(load_beats(["101", "208"]).x, np.concatenate(apart))


@pytest.mark.parametrize("estimator", [DBN(), LogisticRegression(), SODPFeatures()], ids=repr)
def test_an_estimator_that_is_given_beats_asks_for_their_waveforms(estimator):
    beats = load_beats("119")
    with pytest.raises(EcgkitError, match=r"Pass `beats\.x`"):
        estimator.fit(beats, beats.labels)
