"""The recording that lesson 13 starts with."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

from ecgkit._runtime.files import write_text
from ecgkit.analysis.classification import Classification
from ecgkit.data import is_simulated, load_record
from ecgkit.views.recordings.strips import from_simulator

EXAMPLE_RECORD = "233"  # In DS2, so the model has never met this patient.
EXAMPLE_SECONDS = 180


@cache
def _example_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="ecgkit-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def example_file() -> Path:
    """Write an example recording, as a laboratory kit in Germany might save it.

    It holds the first three minutes of record 233, which the model was not trained on. The file has
    a title line, German headings, semicolons and decimal commas.

    Returns
    -------
    pathlib.Path
        A CSV file with the time in ms and the ECG in mV. It lies in a temporary folder, which is
        deleted when Python ends.

    Examples
    --------
    >>> from ecgkit.lessons.your_own_ecg import example_file
    >>> example_file().read_text().splitlines()[1]
    'Zeit (ms);EKG (mV)'
    """
    record = load_record(EXAMPLE_RECORD)
    samples = record.signal[: round(EXAMPLE_SECONDS * record.fs)]
    rows = [f"{1000 * n / record.fs:.0f};{value:.3f}" for n, value in enumerate(samples)]
    title = "SIMULATED DATA" if is_simulated() else "EKG-Messung"
    path = _example_folder() / ("simulated_example.csv" if is_simulated() else "example.csv")
    write_text(path, "\n".join([title, "Zeit (ms);EKG (mV)", *rows, ""]).replace(".", ","))
    return path


def is_simulated_recording(result: Classification) -> bool:
    """Whether the simulator made this recording. A user's own is real, whatever the course uses."""
    is_example = any(source.parent == _example_folder() for source in result.sources)
    return from_simulator(result) or (is_example and is_simulated())
