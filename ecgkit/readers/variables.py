"""From the variables of a MATLAB or HDF5 file to its leads, each with its own rate and unit."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ecgkit.readers.arrays import Vector, array_table, leads_of
from ecgkit.readers.labchart import is_labchart, labchart_table
from ecgkit.readers.limits import MAX_COLUMNS
from ecgkit.readers.names import is_personal, known_words, words
from ecgkit.readers.opensignals import devices_in_groups, groups_table
from ecgkit.readers.preamble import Stated, read_preamble
from ecgkit.readers.table import Table

SHORTEST_LEAD = 50  # Shorter vectors are settings, such as a date or a filter.
MOST_SETTINGS = 5000
TITLES = ("label", "title", "name", "sensor")
Place = tuple[str | int, ...]  # The keys in structs, and the numbers in cells, down to a value.
Settings = list[tuple[str, np.ndarray]]


def variables_table(variables: dict[str, Any]) -> Table:
    """The vectors and matrices, also inside structs and cells."""
    if is_labchart(variables):
        return labchart_table(variables)
    if devices := devices_in_groups(variables):
        return groups_table(devices)
    arrays = dict(_flatten((), variables))
    long = [place for place, one in arrays.items() if max(one.shape, default=0) >= SHORTEST_LEAD]
    long.sort(key=lambda place: -max(arrays[place].shape))
    found = {place: leads_of(_name(place), arrays[place]) for place in long[:MAX_COLUMNS]}
    signals = {place: leads for place, leads in found.items() if leads}
    small = [(place, array) for place, array in arrays.items() if place not in signals]
    owned = _by_owner(small[:MOST_SETTINGS], list(signals))
    return array_table(list(islice(_described(signals, owned), MAX_COLUMNS)), Stated())


def _described(
    signals: dict[Place, list[Vector]], owned: dict[Place, Settings]
) -> Iterator[Vector]:
    """Each lead with the name, the rate and the unit that stand nearest to it in the file."""
    # A rate in a struct of other signals may be the file's, so it is used with a warning.
    anywhere = _stated([setting for some in owned.values() for setting in some], 0, 1)
    for place, leads in signals.items():
        beside = [other for other in signals if other[:-1] == place[:-1]]
        # The items of a cell are one family, as are the rows of a matrix.
        is_item = isinstance(place[-1], int) and len(leads) == 1
        count = len(beside) if is_item else len(leads)
        scopes = [owned[place[:depth]] for depth in reversed(range(len(place) + 1))]
        for n, lead in enumerate(leads, sorted(beside).index(place) if is_item else 0):
            near = [_stated(settings, n, count) for settings in scopes]
            rated = [one for one in near if one.rates] + [one for one in near if one.hints]
            stated = rated[0] if rated else Stated(hints=anywhere.rates)
            unit = next((one.unit for one in near if one.unit), "")
            name = _listed_name(scopes, n, count) if count > 1 else ""
            if count == len(beside) == 1 and len(place) > 1:  # This name could be a person's.
                titles = {key: str(text) for key, text in scopes[1] if not text.ndim}
                name = known_words(next((titles[key] for key in TITLES if key in titles), ""))
            yield Vector(name or lead.name, lead.values, stated._replace(unit=unit), lead.name)


def _flatten(place: Place, value: Any) -> Iterator[tuple[Place, np.ndarray]]:
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("__"):
                yield from _flatten((*place, key), item)
    elif isinstance(value, list) or getattr(value, "dtype", None) == "O":
        if all(isinstance(item, str) for item in value):
            yield place, np.array(list(value), dtype=str)
        elif all(isinstance(item, int | float) for item in value):
            yield place, np.array(list(value), dtype=float)
        else:
            for n, item in enumerate(value[:MAX_COLUMNS], 1):
                yield from _flatten((*place, n), item)
    elif (array := np.asarray(value)).dtype.kind in "iufU":
        yield place, array


def _name(place: Place) -> str:
    return "".join(f" {key}" if isinstance(key, int) else f".{key}" for key in place).strip(".")


def _key(place: Place) -> str:
    return next(key for key in reversed(place) if isinstance(key, str))


def _by_owner(
    settings: Sequence[tuple[Place, np.ndarray]], signals: Sequence[Place]
) -> dict[Place, Settings]:
    """Each setting under the signal that it names, as resp_fs does, or a struct with a signal."""
    owned: dict[Place, Settings] = {one[:n]: [] for one in signals for n in range(len(one) + 1)}
    # A word such as "data" may stand for all the signals.
    named = {(*one[:-1], key.lower()): one for one in signals if (key := str(one[-1])) != "data"}
    for place, value in settings:
        owners = [named.get((*place[:-1], word)) for word in words(str(place[-1]))]
        owners += [place[:n] for n in reversed(range(len(place)))]
        if (owner := next((one for one in owners if one in owned), None)) is not None:
            owned[owner].append((_key(place), value))
    return owned


def _stated(settings: Settings, n: int, count: int) -> Stated:
    """What these settings say of lead `n` of `count`. A list may have an item for each lead."""
    pairs = [
        (key, str(value[n] if value.shape == (count,) else value.flat[0]).strip())
        for key, value in settings
        if value.shape == (count,)
        or (0 < value.size < SHORTEST_LEAD and (value == value.flat[0]).all())
    ]
    notes, by_key = [f"{key}: {text}" for key, text in pairs], dict(pairs)
    if "isi" in by_key:  # Biopac's name for the time between samples.
        notes.append(f"interval: {by_key['isi']} {by_key.get('isi_units', '')}")
    return read_preamble(notes)


def _listed_name(scopes: Sequence[Settings], n: int, count: int) -> str:
    """The name of lead `n`, if a variable lists as many names as there are leads."""
    for key, value in (setting for settings in scopes for setting in settings):
        lists_leads = re.search(r"(?i)label|lead|chan|sig_?name", key) and "unit" not in key.lower()
        if lists_leads and value.dtype.kind == "U" and value.shape == (count,):
            return "" if is_personal(value[n]) else str(value[n]).strip()
    return ""
