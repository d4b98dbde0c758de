"""Where beats are cut from: a lead and its peaks. A source holds no labels."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import resample_poly

from ecgkit.beats.aami import aami_class
from ecgkit.beats.dataset import Beats
from ecgkit.beats.filters import Band, Filter, apply_filter
from ecgkit.beats.scaling import scale
from ecgkit.beats.windows import RATE, Window, rr_intervals, segment, window_bounds
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.records import load_record
from ecgkit.data.source import is_simulated, source_name

# The others are quicker to run again than their signals are worth the room on disk.
CACHED_FILTERS = ("none", "baseline", "baseline+bandpass")


class Cut(NamedTuple):
    """How beats are made of a signal. Every signal is first brought to 360 Hz."""

    window: Window
    filter: str | Filter
    scaling: str


class Lead(NamedTuple):
    """A signal without gaps, and the sample of each beat."""

    signal: np.ndarray
    fs: float
    peaks: np.ndarray


def without_gaps(signal: np.ndarray) -> np.ndarray:
    """The signal with a straight line across whatever is missing."""
    known = np.flatnonzero(np.isfinite(signal))
    if len(known) < len(signal):
        signal = np.interp(np.arange(len(signal)), known, signal[known])
    return np.asarray(signal, dtype=np.float32)


def at_rate(signal: np.ndarray, fs: float, rate: float) -> tuple[np.ndarray, float]:
    """The signal at about this rate, and how many new samples there are to one old."""
    ratio = Fraction(rate / fs).limit_denominator(1000)
    if ratio != 1:
        level = np.median(signal)  # An offset would come through as a ripple.
        signal = resample_poly(signal - level, *ratio.as_integer_ratio(), padtype="edge") + level
    return signal, float(ratio)


class BeatSource:
    """One recording, read when it is needed.

    Attributes
    ----------
    clean : the same beats without noise, where a database holds both.
    """

    name: str
    clean: "BeatSource | None" = None

    def lead(self) -> Lead:
        raise NotImplementedError

    def leads(self) -> list[Lead]:
        """The main lead, and a second one if there is one."""
        return [self.lead()]

    def second(self) -> "BeatSource":
        """The same beats in the second lead, or in the only one."""
        return _SecondLead(self)

    def cached(self, kind: str, build: Callable[[], Arrays], *more: Any) -> Arrays:
        """What `build` derives from this recording. `more` is whatever else shapes it."""
        return build()

    def filtered(self, filter: str | Filter) -> Arrays:
        """The `signal` at 360 Hz, with its `ratio` to the rate `fs`, and the `peaks` at `fs`."""
        if isinstance(filter, str) and filter in CACHED_FILTERS:
            return self.cached("signals", partial(_filtered, self, filter), filter)
        made = self.filtered(filter.after if isinstance(filter, Band) else "none")
        run = partial(apply_filter, name=filter) if isinstance(filter, str) else filter
        return made | {"signal": run(made["signal"], RATE).astype(np.float32)}

    def beats(self, cut: Cut, places: Any = slice(None)) -> Beats:
        """The beats at these places among the peaks. Their labels are empty."""
        made = self.filtered(cut.filter)
        signal, fs = made["signal"], float(made["fs"])
        peaks = np.rint(made["peaks"][places] * made["ratio"]).astype(np.int64)
        peaks, hidden = peaks.clip(0, len(signal) - 1), np.full(len(peaks), "")
        return Beats(
            x=scale(segment(signal, peaks, cut.window), cut.scaling),
            labels=hidden,
            symbols=hidden,
            records=np.full(len(peaks), self.name),
            samples=peaks,
            rr=np.maximum(rr_intervals(made["peaks"], fs), 1 / fs).astype(np.float32)[places],
            fs=RATE,
            before=window_bounds(cut.window)[0],
            scaling=cut.scaling,
            simulated=is_simulated(),
        )


def _filtered(source: BeatSource, filter: str) -> Arrays:
    original, fs, peaks = source.lead()
    signal, ratio = at_rate(original, fs, RATE)
    signal = apply_filter(signal, RATE, filter).astype(np.float32)
    return {"signal": signal, "ratio": np.array(ratio), "fs": np.array(fs), "peaks": peaks}


@dataclass(frozen=True, eq=False)
class GivenLead(BeatSource):
    """A lead that is in memory already."""

    given: Lead
    name: str = "given"

    def lead(self) -> Lead:
        return self.given


@dataclass(frozen=True)
class DatabaseRecord(BeatSource):
    """A record of a database, at its annotated beats. `data` keeps simulated records apart."""

    name: str
    database: str = "mitdb"
    data: str = field(default_factory=source_name)

    def lead(self) -> Lead:
        record = load_record(self.name, self.database)
        return Lead(record.signal, record.fs, record.samples[aami_class(record.symbols) != ""])

    def leads(self) -> list[Lead]:
        main, record = self.lead(), load_record(self.name, self.database)
        other = next(lead for lead in record.leads if lead != record.lead)
        return [main, main._replace(signal=load_record(self.name, self.database, other).signal)]

    def cached(self, kind: str, build: Callable[[], Arrays], *more: Any) -> Arrays:
        key = {"record": (self.database, self.name), "more": more}
        return cached_arrays(kind, key, build, __name__)


@dataclass(frozen=True)
class _SecondLead(BeatSource):
    source: BeatSource

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.source.name)

    def lead(self) -> Lead:
        return self.source.leads()[-1]

    def cached(self, kind: str, build: Callable[[], Arrays], *more: Any) -> Arrays:
        return self.source.cached(kind, build, *more, "second lead")


@dataclass(frozen=True)
class AtPositions(BeatSource):
    """A source with other positions for its peaks, such as the starts of strips."""

    source: BeatSource
    positions: tuple[int, ...]
    clean: BeatSource | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.source.name)

    def lead(self) -> Lead:
        return self.source.lead()._replace(peaks=np.array(self.positions))

    def second(self) -> BeatSource:
        return AtPositions(self.source.second(), self.positions)

    def filtered(self, filter: str | Filter) -> Arrays:
        return self.source.filtered(filter) | {"peaks": np.array(self.positions)}
