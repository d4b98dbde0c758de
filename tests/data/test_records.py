import numpy as np
import pytest
import wfdb

from ecgkit import EcgkitError
from ecgkit.data import catalog, load_record, record_names
from ecgkit.data.source import locate


@pytest.mark.parametrize(
    ("name", "asked", "lead", "column"),
    [(100, None, "MLII", 0), (114, None, "MLII", 1), (102, None, "V5", 0), (102, "V2", "V2", 1)],
)
def test_leads_are_chosen_by_name(tiny, monkeypatch, name, asked, lead, column):
    monkeypatch.setenv("ECGKIT_DATA", str(tiny))
    record = load_record(name, lead=asked)
    expected = wfdb.rdrecord(str(tiny / f"mitdb/1.0.0/{name}")).p_signal[:, column]
    assert record.lead == lead
    np.testing.assert_allclose(record.signal, expected, atol=1e-6)


def test_a_missing_lead_lists_the_present_ones(tiny, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", str(tiny))
    with pytest.raises(EcgkitError, match="V5, V2"):
        load_record(102, lead="MLII")


def test_the_rhythm_in_force(tiny, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", str(tiny))
    rhythms = load_record(100).rhythm_at(np.array([9, 10, 599, 600, 7000]))
    assert rhythms.tolist() == ["", "(N", "(N", "(AFIB", "(AFIB"]


@pytest.mark.parametrize(
    ("database", "name"), [("mitdb", "114"), ("nstdb", "118e24"), ("svdb", "800")]
)
def test_agrees_with_wfdb(database, name):
    record = load_record(name, database)
    path = str(locate(database, [name]) / name)
    signal, fields = wfdb.rdsamp(path, channel_names=[record.lead])
    marks = wfdb.rdann(path, "atr")
    np.testing.assert_allclose(record.signal, signal[:, 0], atol=1e-6)
    assert record.fs == fields["fs"]
    assert record.samples.tolist() == marks.sample.tolist()
    assert record.symbols.tolist() == marks.symbol


def test_a_noise_record_has_no_annotations():
    record = load_record("em", "nstdb")
    assert len(record.samples) == 0
    assert record.signal.std() > 0


@pytest.mark.real_data
def test_the_unusual_leads_of_the_real_database():
    assert (load_record(114).lead, load_record(114).leads) == ("MLII", ("V5", "MLII"))
    assert (load_record(102).lead, load_record(102).leads) == ("V5", ("V5", "V2"))


def test_the_catalog_leaves_out_the_external_test():
    assert [len(record_names(database)) for database in catalog.DATABASES] == [48, 7, 40]
    assert all(int(name) % 2 == 0 for name in record_names("svdb"))
