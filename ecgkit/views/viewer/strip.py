"""What the ECG viewer shows, as plain data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from ecgkit.beats import aami_class, reference_beats
from ecgkit.data import Record
from ecgkit.errors import EcgkitError, require_choice

LEAST_HEIGHT = 150


@dataclass(frozen=True, eq=False, repr=False)
class Strip:
    """What the ECG viewer shows: signals, their beats, and the window to open on.

    A strip cannot be changed. Make a changed copy with `dataclasses.replace`.

    Attributes
    ----------
    leads
        The whole signals by name, as one-dimensional arrays of the same length. NaN leaves a gap.
    fs
        The sampling rate in Hz.
    title
        The text above the signals.
    start, seconds
        The start and the length of the stretch that is shown first, in seconds.
    origin
        The time of sample 0, in seconds. `start`, `shades` and the time axis use this clock.
    peaks
        The sample number of each beat.
    labels
        The class of each beat.
    chances
        For each class by name, the probability of each beat, of shape (beats,).
    texts
        A line of text for each beat.
    lit
        For each beat, whether it is highlighted.
    selected
        The selected beat, as an index into `peaks`, or None.
    shades
        The stretches to shade, each as (start in s, end in s, text).
    behind
        For some leads by name, a second signal that is drawn faded behind the lead.
    unit
        The unit of all leads, or a unit for each lead by name. Only a lead in "mV" is drawn on ECG
        paper.
    simulated
        Whether the strip is marked as simulated data.
    height
        The height of the whole widget in pixels, at least 150.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views import Strip
    >>> strip = Strip({"II": np.zeros(3600)}, 360, "Flat", peaks=[360, 900], labels=["N", "V"])
    >>> strip
    Strip 'Flat': II, 10 s, 2 beats
    >>> strip.times.tolist()
    [1.0, 2.5]
    """

    leads: Mapping[str, np.ndarray]
    fs: float
    title: str = ""
    start: float = 0
    seconds: float = 8
    origin: float = 0
    peaks: Any = None
    labels: Any = None
    chances: Mapping[str, Any] | None = None
    texts: Any = None
    lit: Any = None
    selected: int | None = None
    shades: Sequence[tuple[float, float, str]] = ()
    behind: Mapping[str, np.ndarray] = field(default_factory=dict)
    unit: str | Mapping[str, str] = "mV"
    simulated: bool = False
    height: int = 235

    def __post_init__(self) -> None:
        self._keep(fs=number("fs", self.fs, 0), origin=number("origin", self.origin))
        self._keep(height=round(number("height", self.height, LEAST_HEIGHT - 1)))
        self._check_signals()
        self._check_beats()
        self._keep(start=self.check_start(self.start), seconds=number("seconds", self.seconds, 0))
        self._keep(selected=self.check_selected(self.selected), shades=_shades(self.shades))

    @classmethod
    def of(cls, record: Record, start: float = 0, seconds: float = 8, **changes: Any) -> "Strip":
        """Make the strip of a record, with its reference beats.

        Parameters
        ----------
        record
            What `load_record` returns.
        start, seconds
            The start and the length of the stretch that is shown first, in seconds.
        **changes
            Values for any other attributes. If you give `peaks`, the record's own labels are left
            out.

        Returns
        -------
        Strip
            The whole record, ready for an `EcgViewer`.
        """
        if not isinstance(record, Record):
            raise EcgkitError(
                f"Expected a record, not {type(record).__name__}. Get one from `load_record`."
            )
        for name in changes:
            require_choice("setting of a strip:", name, [known.name for known in fields(cls)])
        own: dict[str, Any] = {"leads": {record.lead: record.signal}, "fs": record.fs}
        own["title"] = f"Record {record.name}, lead {record.lead}"
        if "peaks" not in changes:  # The reference labels say nothing of other beats.
            own["peaks"], own["labels"] = reference_beats(record)
            symbols = record.symbols[aami_class(record.symbols) != ""]
            own["texts"] = np.char.add("annotated ", symbols)
        own |= {"start": start, "seconds": seconds, "simulated": record.simulated}
        return cls(**own | changes)

    @property
    def length(self) -> int:
        """The number of samples in each lead."""
        return len(next(iter(self.leads.values())))

    @property
    def times(self) -> np.ndarray:
        """The time of each beat, in seconds."""
        return np.empty(0) if self.peaks is None else self.origin + self.peaks / self.fs

    def window(self, start: float, seconds: float) -> tuple[float, float]:
        """Move and shorten a window until it lies within the signal.

        Parameters
        ----------
        start, seconds
            The start and the length that are asked for, in seconds.

        Returns
        -------
        start, seconds
            The nearest start and length that fit.
        """
        duration = self.length / self.fs
        seconds = min(seconds, duration)
        return max(self.origin, min(start, self.origin + duration - seconds)), seconds

    def unit_of(self, lead: str) -> str:
        """The unit of one lead."""
        return self.unit if isinstance(self.unit, str) else str(self.unit.get(lead, "mV"))

    def check_start(self, start: Any) -> float:
        """Refuse a start that lies after the signal."""
        end = self.origin + self.length / self.fs
        if number("start", start) >= end:
            raise EcgkitError(
                f"There is no signal at {start:g} s. Start between {self.origin:g} and {end:g} s."
            )
        return float(start)

    def check_selected(self, selected: Any) -> int | None:
        """Refuse anything but None or an index into `peaks`."""
        count = 0 if self.peaks is None else len(self.peaks)
        is_index = isinstance(selected, int | np.integer) and 0 <= selected < count
        if selected is not None and not is_index:
            raise EcgkitError(
                f"There is no beat {selected!r} to select among {count:,}. "
                "Give an index into `peaks`, or None."
            )
        return None if selected is None else int(selected)

    def _keep(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _check_signals(self) -> None:
        if isinstance(self.leads, Mapping) and not self.leads:
            raise EcgkitError('A strip needs a lead. Give `leads` as in {"MLII": signal}.')
        self._keep(leads=_named("leads", self.leads), behind=_named("behind", self.behind))
        if not isinstance(self.unit, str | Mapping):
            raise EcgkitError('Give `unit` as text, such as "mV", or as text by lead.')
        for name in (*self.behind, *(() if isinstance(self.unit, str) else self.unit)):
            require_choice("lead", name, self.leads)
        lengths = {len(signal) for signal in (*self.leads.values(), *self.behind.values())}
        if len(lengths) > 1 or 0 in lengths:
            raise EcgkitError(
                f"The signals have {' and '.join(map(str, sorted(lengths)))} samples. "
                "Give them all one length, above 0."
            )

    def _check_beats(self) -> None:
        if self.peaks is not None:
            peaks = _numbers("peaks", self.peaks)
            if not ((peaks >= 0) & (peaks < self.length)).all():
                raise EcgkitError(
                    f"Some peaks lie outside the signal. Give samples from 0 to {self.length - 1}."
                )
            self._keep(peaks=peaks.astype(np.int64, copy=False))
        for name, kind in (("labels", str), ("texts", str), ("lit", bool)):
            if (values := getattr(self, name)) is not None:
                self._keep(**{name: self._for_each_beat(name, values, kind)})
        if self.chances is not None:
            self._keep(chances=_named("chances", self.chances))
            for values in self.chances.values():
                self._for_each_beat("chances", values, None)

    def _for_each_beat(self, name: str, values: Any, kind: type | None) -> np.ndarray:
        count = 0 if self.peaks is None else len(self.peaks)
        try:
            array: np.ndarray | None = np.asarray(values, kind)
        except ValueError:
            array = None
        if array is None or array.shape != (count,):
            raise EcgkitError(f"`{name}` needs one value for each of the {count:,} `peaks`.")
        return array

    def __repr__(self) -> str:
        leads, duration = ", ".join(self.leads), self.length / self.fs
        return f"Strip {self.title!r}: {leads}, {duration:g} s, {len(self.times):,} beats"


def number(name: str, value: Any, above: float = -math.inf) -> float:
    """Refuse anything but a finite number above the bound."""
    if not (isinstance(value, Real) and above < float(value) < math.inf):
        bound = f" above {above:g}" if above > -math.inf else ""
        raise EcgkitError(f"`{name}` is {value!r}. Give a finite number{bound}.")
    return float(value)


def _numbers(name: str, values: Any) -> np.ndarray:
    """An array comes back as the same object, by which the viewer knows what it has sent."""
    try:
        array = values if isinstance(values, np.memmap) else np.asarray(values)
    except ValueError:
        array = np.empty(())
    if array.ndim != 1 or array.dtype.kind not in "biuf":
        raise EcgkitError(f"`{name}` is not one row of numbers. Give a one-dimensional array.")
    return array


def _named(name: str, arrays: Any) -> dict[str, np.ndarray]:
    if not isinstance(arrays, Mapping):
        raise EcgkitError(f'`{name}` has no names. Give a dict, as in {{"name": values}}.')
    return {str(key): _numbers(f"{name}[{key!r}]", values) for key, values in arrays.items()}


def _shades(shades: Any) -> tuple[tuple[float, float, str], ...]:
    try:
        kept = tuple((float(start), float(end), str(text)) for start, end, text in shades)
        if all(-math.inf < start <= end < math.inf for start, end, _ in kept):
            return kept
    except (TypeError, ValueError):
        pass
    raise EcgkitError("Give each of `shades` as (start in s, a later end in s, text).")
