"""Settling the sampling rate between the user and the file."""

from typing import NamedTuple

from ecgkit.readers.limits import HIGHEST_RATE, LOWEST_RATE, is_usable_rate
from ecgkit.readers.recording import RateNeeded

USABLE_RATES = f"{LOWEST_RATE:g} to {HIGHEST_RATE:,g} Hz"


class Rate(NamedTuple):
    fs: float
    source: str
    stated: float | None
    warnings: tuple[str, ...] = ()


def settle_rate(given: float | None, stated: float | None, where: str = "the header") -> Rate:
    """The user's rate, else the file's. There is no default."""
    if given is not None:
        if stated is None or abs(stated / given - 1) < 0.005:
            return Rate(given, "given", stated)
        note = f"The rate given, {given:g} Hz, overrides the {stated:g} Hz of {where}."
        return Rate(given, "given", stated, (note,))
    if stated is None:
        raise RateNeeded
    if not is_usable_rate(stated):
        raise RateNeeded(
            f"The sampling rate from {where} is {stated:g} Hz, but an ECG needs {USABLE_RATES}."
        )
    return Rate(float(stated), f"from {where}", stated)
