"""What is too large to read. Readers ask here before they allocate."""

from ecgkit.errors import EcgkitError

MAX_HOURS = 48
MAX_BYTES = 2**30
MAX_SAMPLES = MAX_HOURS * 3600 * 2000
MAX_COLUMNS = 1024
MAX_ROW_BYTES = 2**27
LOWEST_RATE, HIGHEST_RATE = 50.0, 40_000.0


def require_size(size: float, what: str) -> None:
    """Refuse more bytes than the limit, on disk or unpacked."""
    if size > MAX_BYTES:
        raise EcgkitError(
            f"{what} takes {size / 2**30:.2f} GB, and the limit is 1 GB. "
            "Export a shorter part or fewer leads."
        )


def require_samples(samples: float) -> None:
    """Refuse a lead of more samples than the limit."""
    if samples > MAX_SAMPLES:
        raise EcgkitError(
            f"The recording claims {samples:,.0f} samples, and the limit is {MAX_HOURS} hours "
            f"and {MAX_SAMPLES:,} samples. Export a shorter part, or repair its header or times."
        )


def require_length(samples: float, fs: float) -> None:
    """Refuse a lead that is longer than the limit, in hours or in samples."""
    require_samples(samples)
    if samples / fs > MAX_HOURS * 3600 + 1:
        raise EcgkitError(
            f"At {fs:g} Hz the recording lasts {samples / fs / 3600:,.1f} hours or more, and the "
            f"limit is {MAX_HOURS} hours. Export a shorter part, or correct the rate with --fs."
        )


def is_usable_rate(fs: float) -> bool:
    """Whether an ECG could have been sampled at this rate."""
    return LOWEST_RATE <= fs <= HIGHEST_RATE


def require_rate(fs: float) -> None:
    """Refuse a rate at which no ECG is sampled."""
    if not is_usable_rate(fs):
        raise EcgkitError(
            f"A sampling rate of {fs:g} Hz cannot be an ECG's. Give the true one with --fs, "
            f"between {LOWEST_RATE:g} and {HIGHEST_RATE:,g} Hz."
        )
