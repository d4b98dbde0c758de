"""Training the beat detector that `classify` ships, and setting it beside other libraries'."""

from ecgkit.papers.detectors.experiment import run  # noqa: F401


def warm_cache() -> None:
    """No lesson reads this experiment's data, and LUDB is fetched only by what needs it."""
