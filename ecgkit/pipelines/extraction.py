"""Calling a feature's code, which may be a user's: what it gives is checked, a failure named."""

import traceback
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.models.base import global_seed
from ecgkit.pipelines.fingerprints import is_users
from ecgkit.pipelines.inputs import Inputs
from ecgkit.pipelines.registry import CONTEXT, Entry

ROWS_AT_ONCE = 4096


@contextmanager
def blaming(entry: Entry, kind: str, where: str = "") -> Iterator[None]:
    """Turn a failure of a user's own code into one message, with the line that failed."""
    try:
        yield
    except Exception as error:
        if entry.built_in:
            raise
        own = [
            frame for frame in traceback.extract_tb(error.__traceback__) if is_users(frame.filename)
        ]
        line = f", in {own[-1].name}, line {own[-1].lineno}: `{own[-1].line}`" if own else ""
        raise EcgkitError(
            f"Your {kind} {entry.name!r} failed{where}{line.removesuffix(': ``')}. "
            f"{type(error).__name__}: {str(error).rstrip('.')}. Mend it, and register it again."
        ) from error


def seeding(entry: Entry, seed: int) -> AbstractContextManager[None]:
    """A user's estimator may have no `random_state`."""
    return nullcontext() if entry.built_in else global_seed(seed)


def measure(entry: Entry, inputs: Inputs) -> np.ndarray:
    """A row for each beat, of features that learn nothing."""
    if entry.name == CONTEXT:
        return inputs.context(entry.method)
    beats = inputs.beats
    with blaming(entry, "features", f" on record {inputs.name}"):
        # A user's function gets a copy, so that it cannot change what the next one sees.
        given = entry.method(beats if entry.built_in else beats[np.arange(len(beats))])
    return _checked(entry, given, len(beats))


def learn(entry: Entry, waveforms: np.ndarray, labels: np.ndarray, seed: int) -> Any:
    """The entry's transformer, fitted."""
    with blaming(entry, "features"), seeding(entry, seed):
        return entry.seeded(seed).fit(waveforms, labels)


def transform(entry: Entry, transformer: Any, waveforms: np.ndarray) -> np.ndarray:
    """A row for each waveform, from a fitted transformer."""

    def rows_of(some: np.ndarray) -> np.ndarray:
        with blaming(entry, "features"):
            given = transformer.transform(some)
        return _checked(entry, given, len(some))

    return in_blocks(rows_of, waveforms, ROWS_AT_ONCE)


def require_width(entry: Entry, table: np.ndarray, width: int) -> None:
    if table.shape[1] != width:
        raise EcgkitError(
            f"The features {entry.name!r} gave {width} columns for one record and "
            f"{table.shape[1]} for another. Give the same columns for every record."
        )


def _checked(entry: Entry, given: Any, beats: int) -> np.ndarray:
    cure = "Give a finite number, or a row of them, for each beat."
    try:
        values = np.asarray(given, dtype=np.float32)
    except (TypeError, ValueError) as error:
        raise EcgkitError(
            f"The features {entry.name!r} are not numbers; the labels are withheld. {cure}"
        ) from error
    if values.ndim not in (1, 2) or len(values) != beats or not values.size:
        raise EcgkitError(
            f"The features {entry.name!r} have shape {values.shape} for {beats} beats. {cure}"
        )
    if not np.isfinite(values).all():
        raise EcgkitError(f"The features {entry.name!r} hold NaN or infinity. {cure}")
    return values.reshape(beats, -1)
