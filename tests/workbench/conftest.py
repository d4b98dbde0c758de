"""Tiny data for the workbench's core and its screen: the first minutes of a few records."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import wfdb

from ecgkit.beats import dataset, index, reference_beats, sources
from ecgkit.data import load_record
from ecgkit.data.catalog import database_of
from ecgkit.experiments import fitting, records
from ecgkit.pipelines import registry
from ecgkit.workbench import Settings, Workbench

RECORDS = ("106", "119", "207", "208", "209", "223", "200", "232", "233")
SVDB = ("804", "820", "822", "824", "854", "860")
SECONDS = 100


@cache
def _start_of(name, database, lead=None):
    record = load_record(name, database, lead)
    end = int(SECONDS * record.fs)
    marks = {key: getattr(record, key)[record.samples < end] for key in ("samples", "symbols")}
    return replace(record, signal=record.signal[:end].copy(), **marks)


@pytest.fixture
def tiny(monkeypatch):
    """Quick settings. The shortened records must not reach the cache on disk."""
    kept = {}

    def in_memory(kind, key, build, *_):
        if (name := f"{kind} {key}") not in kept:
            kept[name] = build()
        return kept[name]

    def read(record):
        recording, peaks, labels = whole(record)
        end = int(SECONDS * recording.fs)
        short = replace(recording, signal=recording.signal[:end].copy())
        return short, peaks[peaks < end], labels[peaks < end]

    whole = records.Annotated.read
    monkeypatch.setattr(records.Annotated, "read", cache(read))
    monkeypatch.setattr(sources, "cached_arrays", in_memory)
    monkeypatch.setattr(records, "cached_arrays", in_memory)
    monkeypatch.setattr(fitting, "cached_arrays", in_memory)
    monkeypatch.setattr(dataset, "cached_arrays", in_memory)
    monkeypatch.setattr(dataset, "load_record", _start_of)
    monkeypatch.setattr(sources, "load_record", _start_of)
    monkeypatch.setattr(index, "load_annotations", lambda *which: vars(_start_of(*which)))
    return Settings(records=RECORDS, model="linear", per_class=40)


@pytest.fixture
def write_records(tmp_path):
    """Write the first minutes of svdb records to a folder, as WFDB or as CSV with labels."""

    def write(names=SVDB, folder="mine", kind="wfdb"):
        (folder := tmp_path / folder).mkdir(exist_ok=True)
        for name in names:
            record = _start_of(name, database_of(name))
            if kind == "csv":
                rows = np.c_[np.arange(len(record.signal)) / record.fs, record.signal]
                heading = "time_s,ECG (mV)"
                np.savetxt(folder / f"{name}.csv", rows, "%.7f", ",", header=heading, comments="")
                lines = map("{},{}\n".format, *reference_beats(record))
                (folder / f"{name}.labels.csv").write_text("sample,label\n" + "".join(lines))
                continue
            signals = np.c_[record.signal, -0.5 * record.signal].astype(float)
            about = {"fmt": ["16"] * 2, "adc_gain": [400] * 2, "baseline": [0] * 2}
            names = ["ECG1", "ECG2"]
            wfdb.wrsamp(name, record.fs, ["mV"] * 2, names, signals, **about, write_dir=folder)
            wfdb.wrann(name, "atr", record.samples, record.symbols.tolist(), write_dir=folder)
        return folder

    return write


@pytest.fixture(autouse=True)
def _own_table_of_runs(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("ECGKIT_RUNS", str(tmp_path_factory.mktemp("runs")))


@pytest.fixture
def bench():
    return Workbench()


@pytest.fixture(autouse=True)
def _only_built_ins():
    yield
    for table in (registry.FEATURES, registry.MODELS):
        for name in [name for name, entry in table.items() if not entry.built_in]:
            del table[name]
