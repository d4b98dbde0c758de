"""The five AAMI classes, and which annotation symbols belong to each."""

from collections.abc import Iterable

import numpy as np

from ecgkit.data import Record

CLASSES = ("N", "S", "V", "F", "Q")
CLASS_NAMES = {
    "N": "normal",
    "S": "supraventricular",
    "V": "ventricular",
    "F": "fusion",
    "Q": "paced or unknown",
}
# As in the papers. The EC57 reference scorer differs: it puts `e` and `j` in S.
SYMBOLS = {"N": "NLRej", "S": "AaJS", "V": "VE", "F": "F", "Q": "/fQ"}
_RARE = {"B": "N", "n": "S", "r": "V", "?": "Q"}
_CLASS_OF = {symbol: label for label, symbols in SYMBOLS.items() for symbol in symbols}


def aami_class(symbols: Iterable[str]) -> np.ndarray:
    """Map annotation symbols to the five AAMI classes.

    The classes are N (normal), S (supraventricular), V (ventricular), F (fusion) and Q (paced or
    unknown). `SYMBOLS` lists the symbols of each.

    Parameters
    ----------
    symbols
        WFDB annotation symbols, such as `record.symbols`.

    Returns
    -------
    numpy.ndarray
        The class of each symbol, or "" for an annotation that is not a beat. The four beat symbols
        that mitdb never uses ("B", "n", "r" and "?") also give "".

    Examples
    --------
    >>> from ecgkit.beats import aami_class
    >>> aami_class(["N", "L", "A", "V", "/", "+"]).tolist()
    ['N', 'N', 'S', 'V', 'Q', '']
    """
    symbols = symbols.tolist() if isinstance(symbols, np.ndarray) else symbols  # For speed.
    return np.array([_CLASS_OF.get(symbol, "") for symbol in symbols], dtype="U1")


def beat_classes(symbols: Iterable[str]) -> np.ndarray:
    """`aami_class`, and also the four beat symbols that mitdb never uses, as EC57 groups them."""
    return aami_class([_RARE.get(symbol, symbol) for symbol in symbols])


def reference_beats(record: Record) -> tuple[np.ndarray, np.ndarray]:
    """Give the position and the AAMI class of each annotated beat of a record.

    Parameters
    ----------
    record
        A record from `ecgkit.data.load_record`.

    Returns
    -------
    peaks : numpy.ndarray
        The sample number of each beat, of shape (n_beats,).
    labels : numpy.ndarray
        The class of each beat: "N", "S", "V", "F" or "Q".

    Examples
    --------
    >>> from ecgkit.beats import reference_beats
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> peaks, labels = reference_beats(record)
    >>> normal_times = peaks[labels == "N"] / record.fs  # In seconds.
    """
    labels = aami_class(record.symbols)
    is_beat = labels != ""
    return record.samples[is_beat], labels[is_beat]
