"""The one error that a user's mistake raises."""

from collections.abc import Collection


class EcgkitError(ValueError):
    """A problem that the user can fix. The message names the cause and the cure."""


def require_choice(what: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not one of the choices, and list them."""
    if value not in choices:
        listed = ", ".join(str(choice) for choice in choices)
        raise EcgkitError(f"Unknown {what} {value!r}. Choose one of: {listed}.")
