"""Tiny data for the workbench's core and its screen: the first minutes of a few records."""

from dataclasses import replace
from functools import cache

import pytest

from ecgkit.beats import dataset
from ecgkit.data import load_record
from ecgkit.workbench import Settings, Workbench, registry

RECORDS = ("106", "119", "207", "208", "209", "223", "200", "232", "233")
SECONDS = 100


@cache
def _start_of(name, database):
    record = load_record(name, database)
    end = int(SECONDS * record.fs)
    marks = {key: getattr(record, key)[record.samples < end] for key in ("samples", "symbols")}
    return replace(record, signal=record.signal[:end].copy(), **marks)


@pytest.fixture
def tiny(monkeypatch):
    """Quick settings. The shortened records must not reach the cache on disk."""
    kept = {}

    def in_memory(kind, key, build):
        if key["settings"] not in kept:
            kept[key["settings"]] = build()
        return kept[key["settings"]]

    monkeypatch.setattr(dataset, "load_record", _start_of)
    monkeypatch.setattr(dataset, "cached_arrays", in_memory)
    return Settings(records=RECORDS, model="linear", per_class=40)


@pytest.fixture
def bench():
    return Workbench()


@pytest.fixture(autouse=True)
def _only_built_ins():
    yield
    for table in (registry.FEATURES, registry.MODELS):
        for name in [name for name, entry in table.items() if not entry.built_in]:
            del table[name]
