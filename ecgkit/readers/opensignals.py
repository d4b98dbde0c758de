"""OpenSignals, the program of BITalino and biosignalsplux: its text files and its HDF5 files."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.arrays import Vector, array_table
from ecgkit.readers.columns import Column
from ecgkit.readers.headings import Heading
from ecgkit.readers.names import ecg_rank, known_words
from ecgkit.readers.preamble import Stated
from ecgkit.readers.table import Rows, Table

COUNTER, DIGITAL, RATE = "nSeq", "digital line", "sampling rate"
HEADER_CHARACTERS = 2**16
Device = dict[str, Any]


def devices_in_header(head: str) -> list[Device]:
    """What a text file's JSON header says of each device, in the order of their columns."""
    if not (found := re.search(r"# OpenSignals.{0,80}\s+# (\{.*)", head[:HEADER_CHARACTERS])):
        return []
    try:
        devices = list(json.loads(found[1]).values())
        if devices and all(map(_is_complete, devices)):
            return sorted(devices, key=lambda device: float(device.get("position", 0)))
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise EcgkitError("The OpenSignals header is damaged. Export the recording again.")


def _is_complete(device: Device) -> bool:
    lists = device["column"], device.get("label", []), device.get("sensor", [])
    return float(device[RATE]) > 0 and all(isinstance(one, list) for one in lists)


def headings_of(devices: Sequence[Device]) -> list[Heading]:
    """The columns of a text file. Each device has a counter and digital lines, then channels."""
    headings = []
    for device in devices:
        names, sensors = list(map(str, device["column"])), device.get("sensor", [])
        labels = device.get("label", [])
        before = len(names) - len(labels) if 0 < len(labels) <= len(names) else 1
        headings += [Heading(n if n == COUNTER else DIGITAL, "", n) for n in names[:before]]
        for n, name in enumerate(names[before:]):
            headings.append(Heading(_name(name, sensors[n] if n < len(sensors) else ""), "", name))
    return headings


def devices_in_groups(variables: dict[str, Any]) -> list[Device]:
    """The devices among the groups of an HDF5 file."""
    groups = [group for group in variables.values() if isinstance(group, dict)]
    return [group for group in groups if RATE in group and COUNTER in group.get("raw", ())]


def groups_table(devices: Sequence[Device]) -> Table:
    """The group `raw` of each device. The others hold thinned copies, made for drawing."""
    vectors = []
    for device in devices:
        stated = Stated((float(device[RATE]),))
        for key, item in device["raw"].items():
            about = item if isinstance(item, dict) else {"": item}
            label = str(about.get("label", key))
            if key != COUNTER:
                name = _name(label, about.get("sensor", ""))
                vectors.append(Vector(name, np.ravel(about[""]), stated, label))
    counter = devices[0]["raw"][COUNTER]
    counter = counter[""] if isinstance(counter, dict) else counter
    clock = [Vector(COUNTER, np.ravel(counter))] * (len(devices) == 1)
    return with_devices(array_table([*vectors, *clock], Stated()), devices)


def _name(label: str, sensor: object) -> str:
    """A user may have typed the label, so only its known words are shown."""
    label, sensor = known_words(label), known_words(str(sensor))
    return f"{label} ({sensor})".strip() if sensor and ecg_rank(sensor) != 1 else label


def with_devices(table: Table, devices: Sequence[Device]) -> Table:
    """The table with the devices' rate and start, and with a counter that shows lost samples."""

    def load(signal: int, time: int | None, fs: float | None) -> Rows:
        rows = table.load(signal, time, fs)
        return rows if rows.stamps is None else rows._replace(stamps=_unwrapped(rows.stamps))

    def described(column: Column) -> Column:
        if column.name == COUNTER:
            return replace(column, preview=_unwrapped(column.preview))
        if column.name == DIGITAL:  # A column without values is never offered as a lead.
            return replace(column, preview=np.empty(0))
        return replace(column, is_channel=True)

    columns = list(map(described, table.columns))
    start = None
    with suppress(KeyError, ValueError):
        start = datetime.strptime("{date} {time}".format_map(devices[0]), "%Y-%m-%d %H:%M:%S.%f")
    stated = Stated(tuple(dict.fromkeys(float(device[RATE]) for device in devices)))
    return replace(table, columns=columns, load=load, stated=stated, start=start)


def _unwrapped(counter: np.ndarray) -> np.ndarray:
    """The counter has 4 bits on a BITalino and 16 on others, and then starts again from 0."""
    counter, is_known = counter.copy(), np.isfinite(counter)
    if len(known := counter[is_known]) and known.max() < 2**16:
        period = 2**4 if known.max() < 2**4 else 2**16
        counter[is_known] = np.r_[0, np.cumsum(np.diff(known) % period)]
    return counter
