"""From a table of any origin to a recording: which column, at what rate, and with which gaps."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.columns import EPOCH, Column, best_clock
from ecgkit.readers.leads import choose_lead, distinct_names
from ecgkit.readers.limits import MAX_SAMPLES, is_usable_rate, require_length
from ecgkit.readers.preamble import RATE_KEY, Stated
from ecgkit.readers.rates import Rate, settle_rate
from ecgkit.readers.recording import RateNeeded, Recording, Start
from ecgkit.readers.timeline import BrokenClock, Timeline, read_timeline, unwrap_clock
from ecgkit.readers.units import MILLIVOLTS, SECONDS, fold

MOST_NAMELESS_COLUMNS = 64
LARGEST_VALUE = 1e15
RATES_AGREE = 0.02
FEWEST_STEPS = 20
SLOWEST_LOGGER, FEW_SECONDS = 9.5, 5


class Rows(NamedTuple):
    """The whole of the signal's column as float32, and of the time's if there is one."""

    signal: np.ndarray
    stamps: np.ndarray | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """`load(signal, time, fs)` reads just those two columns, by their positions.

    `fs` is the likely rate, if one is known yet, so that too long a file is not read to its end.
    `beside` are other files that describe the table.
    """

    columns: Sequence[Column]
    load: Callable[[int, int | None, float | None], Rows]
    stated: Stated = field(default_factory=Stated)
    warnings: tuple[str, ...] = ()
    start: Start | None = None
    beside: tuple[Path, ...] = ()


def read_table(table: Table, path: Path, fs: float | None, lead: str | None) -> Recording:
    """Read one lead of a table."""
    columns = table.columns
    if (
        sum(not column.name and len(column.values) > 0 for column in columns)
        > MOST_NAMELESS_COLUMNS
    ):
        raise EcgkitError(
            f"The table has {len(columns):,} columns without names, as if each row were a beat or "
            "a segment. Export one continuous recording, with a column for each lead."
        )
    names = distinct_names([column.name for column in columns])
    hidden = {one.written: name for one, name in zip(columns, names, strict=True) if one.written}
    wanted = lead if lead is None or lead in names else hidden.get(lead, lead)
    choice = choose_lead(names, wanted, [column.rank for column in columns])
    column = columns[choice.position]
    place = best_clock(columns, column.length)
    clock = None if place is None else columns[place]
    stated = column.stated or _with_rate_columns(table)
    # Without a clock, the rate is asked for before the long read.
    likely = _settle(fs, stated, None, "").fs if clock is None else fs or _early_rate(clock, stated)

    signal, stamps, loading = table.load(choice.position, place, likely)
    warnings, timeline, measured, where = [*table.warnings, *loading], None, None, ""
    start = table.start
    first, step = _filled_rows(signal)
    if step > 1:
        signal, stated = signal[first::step].copy(), _slower(stated, step)
        if clock is not None and stamps is not None:
            stamps = stamps[first::step] / (step if clock.counts_rows else 1)
        warnings.append(f"'{choice.name}' fills one row in {step}, so it was read at its own rate.")
    if clock is not None and stamps is not None:
        where = f"the time in '{names[place or 0]}'"
        if len(stamps) > 2 and stamps[0] > stamps[-1] and (stamps[1:] <= stamps[:-1]).all():
            signal, stamps = signal[::-1].copy(), stamps[::-1]
            warnings.append("The newest row comes first, so the rows were read from the bottom up.")
        try:
            timeline = _timeline(clock, stamps)
            measured, where = _measured_rate(clock, timeline, len(signal), where)
            start = start or _first_time(stamps, measured, timeline)
        except BrokenClock as fault:
            cause = f"The time in '{names[place or 0]}' {fault}"
            if fs is None and not stated.rates:
                raise RateNeeded(f"{cause}. Repair it, or have the rows read in order.") from None
            warnings.append(f"{cause}, so the rows were read in order, as if without gaps.")
    del stamps
    rate = _settle(fs, stated, measured, where)
    require_length(len(signal) + (timeline.skipped.sum() if timeline else 0), rate.fs)

    unit = column.unit or stated.unit
    signal[(signal > LARGEST_VALUE) | (signal < -LARGEST_VALUE)] = np.nan
    signal *= MILLIVOLTS.get(unit, 1)
    if timeline is not None:
        signal = timeline.place(signal)
        if timeline.knots is not None:
            warnings.append(f"The rows are unevenly spaced, and were resampled to {rate.fs:g} Hz.")
    return choice.recording(signal, unit, rate, [path, *table.beside], warnings, start=start)


def _filled_rows(signal: np.ndarray) -> tuple[int, int]:
    """The first row of a channel that is slower than the table, and the step to its next."""
    is_filled = ~np.isnan(signal)
    if np.count_nonzero(is_filled) > (len(signal) + 1) / 2:
        return 0, 1
    rows = np.flatnonzero(is_filled)
    if len(steps := np.diff(rows)) < FEWEST_STEPS:
        return 0, 1
    step = int(np.median(steps))
    phases = np.bincount(rows % step)
    if phases.max() < len(rows) and step > 1 and np.mean(steps == step) > 0.9:
        raise EcgkitError(
            f"The lead fills one row in {step}, but not steadily, so its times are not known. "
            "Export it on its own, or with all channels at one rate."
        )
    return (int(phases.argmax()), step) if phases.max() == len(rows) else (0, 1)


def _slower(stated: Stated, step: int) -> Stated:
    """A header's highest rate is that of the rows, unless the header calls it the ECG's."""
    if stated.of_ecg:
        return stated
    rates, hints = ((max(one) / step,) if one else () for one in (stated.rates, stated.hints))
    return stated._replace(rates=rates, hints=hints)


def _first_time(stamps: np.ndarray, rate: float | None, timeline: Timeline) -> Start | None:
    """The first stamp, if it is a date. One that counts from 1970 is in UTC."""
    if not rate:
        return None
    unit = 10 ** (3 * round(np.log10(1 / rate / timeline.step) / 3))
    row = int(np.isfinite(stamps).argmax())
    seconds = stamps[row] * unit - row / rate
    if not EPOCH < seconds < 2.5 * EPOCH:
        return None
    return datetime(1970, 1, 1) + timedelta(milliseconds=round(seconds * 1000))


def _with_rate_columns(table: Table) -> Stated:
    """Some exports repeat the rate on every row."""
    rates = [
        float(column.values[0])
        for column in table.columns
        if re.search(RATE_KEY, fold(column.name)) and len(np.unique(column.values)) == 1
    ]
    return table.stated._replace(rates=tuple(dict.fromkeys([*table.stated.rates, *rates])))


def _early_rate(clock: Column, stated: Stated) -> float | None:
    """The highest rate that the first rows or the header suggest."""
    rates = list(stated.rates)
    with suppress(BrokenClock):
        timeline = _timeline(clock, clock.preview.copy())
        rates.append(_measured_rate(clock, timeline, MAX_SAMPLES, "")[0] or 0)
    # The margin leaves a close call to the exact rate, once all is read.
    return next((1.1 * rate for rate in sorted(rates, reverse=True) if is_usable_rate(rate)), None)


def _timeline(clock: Column, stamps: np.ndarray) -> Timeline:
    # An unset clock or a cut line spoils the first time. No recording is one sample, then a gap.
    if len(stamps) > 99 and abs(stamps[1] - stamps[0]) > 2 * abs(stamps[99] - stamps[1]) > 0:
        stamps[0] = np.nan
    if clock.is_clock:
        unwrap_clock(stamps)
    return read_timeline(stamps)


def _measured_rate(
    clock: Column, timeline: Timeline, rows: int, where: str
) -> tuple[float | None, str]:
    if clock.counts_rows:
        return None, where
    unit = "s" if clock.is_clock else clock.unit
    if unit not in SECONDS:
        unit = _guessed_unit(clock, timeline.step, rows)
        where += f", read as {unit}"
    rate = 1 / timeline.step / SECONDS[unit]
    # Rounded stamps miss a round rate by less than a sample over each unbroken stretch.
    slack = 0.6 * np.sqrt(len(timeline.skipped) + 1) / rows
    return (round(rate) if abs(np.rint(rate) / rate - 1) < slack else rate), where


def _guessed_unit(clock: Column, step: float, rows: int) -> str:
    """These units lie 1000 apart, and the rates of ECGs less, so at most one of them fits."""
    rates = {unit: 1 / step / SECONDS[unit] for unit in ("s", "ms", "µs", "ns")}
    for unit, rate in rates.items():
        is_a_date = EPOCH < clock.values[-1:].sum() * SECONDS[unit] < 2.5 * EPOCH
        if is_a_date and rate >= SLOWEST_LOGGER:
            return unit
    # 30 Hz is likelier than 30,000 Hz for a moment, though it is too slow for an ECG.
    fits = [unit for unit, rate in rates.items() if is_usable_rate(rate)]
    if fits and (rates[fits[0]] < 1000 * SLOWEST_LOGGER or rows > FEW_SECONDS * rates[fits[0]]):
        return fits[0]
    return next((unit for unit, rate in rates.items() if rate >= SLOWEST_LOGGER), "s")


def _settle(given: float | None, stated: Stated, measured: float | None, where: str) -> Rate:
    """The rate to use: the user's, the header's, or that of the time column."""
    written = stated.rates or (() if measured else stated.hints)
    if measured:
        agreeing = [rate for rate in written if abs(rate / measured - 1) < RATES_AGREE]
        if written and not agreeing and given is None and is_usable_rate(measured):
            raise RateNeeded(
                f"The header says {written[0]:g} Hz, but {where} gives {measured:g} Hz."
            )
        if not written or (is_usable_rate(measured) and measured not in written):
            return settle_rate(given, measured, where)
        written = tuple(agreeing) or written
    if len(written) > 1 and given is None:
        listed = " and ".join(f"{rate:g}" for rate in written[:4])
        raise RateNeeded(f"The header states several rates: {listed} Hz.")
    rate = settle_rate(given, written[0] if len(written) == 1 else None)
    if given is None and not stated.rates:
        doubt = (
            f"The header's only frequency, {rate.fs:g} Hz, was taken as the sampling rate. "
            "If it is something else, give the rate with --fs."
        )
        rate = rate._replace(warnings=(doubt,))
    return rate
