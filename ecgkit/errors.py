"""The one error that a user's mistake raises, and the checks that many modules share."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager


class EcgkitError(ValueError):
    """A problem that the user can fix. The message names the cause and the cure.

    It is a kind of `ValueError`, so `except ValueError` catches it too.

    Examples
    --------
    >>> from ecgkit import EcgkitError
    >>> from ecgkit.data import record_names
    >>> try:
    ...     record_names("mit")
    ... except EcgkitError as error:
    ...     print(error)
    Unknown database 'mit'. Choose one of: mitdb, nstdb, svdb, ludb.
    """


def require_choice(what: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not one of the choices, and list them."""
    if value not in choices:
        listed = ", ".join(str(choice) for choice in choices)
        raise EcgkitError(f"Unknown {what} {value!r}. Choose one of: {listed}.")


class _NewerFormat(EcgkitError):
    """The file is whole, so `refusing_damage` lets this through."""


def require_known_format(source: object, number: int, newest: int) -> None:
    """Refuse a stored file whose format number is above the highest that this ecgkit knows."""
    if number > newest:
        raise _NewerFormat(
            f"{source} has format {number}, from a newer ecgkit; this one reads up to format "
            f"{newest}. Update ecgkit to open it."
        )


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Turn any failure to read a stored file into this message, unless its format is too new."""
    try:
        yield
    except _NewerFormat:
        raise
    except Exception as error:  # Damage can surface as almost any exception.
        raise EcgkitError(message) from error
