import gc
import io
import sys
import tempfile

import edfio
import numpy as np
import psutil
import pytest
from scipy.io import savemat

from ecgkit import EcgkitError, classify
from ecgkit.analysis.uploads import main_file, on_disk
from ecgkit.data import load_record


def classify_upload(files, **options):
    return on_disk(files, lambda folder: classify(folder / main_file(files), **options))


@pytest.fixture(scope="module")
def files():
    signal = load_record("119").signal[: 20 * 360].astype(float)
    writers = {
        "npy": lambda file: np.save(file, signal),
        "edf": edfio.Edf([edfio.EdfSignal(signal, 360, label="ECG")]).write,
        "mat": lambda file: savemat(file, {"ecg": signal}),
        "csv": lambda file: np.savetxt(file, signal),
    }
    contents = {}
    for kind, write in writers.items():
        write(file := io.BytesIO())
        contents[kind] = {f"rec.{kind}": file.getvalue()}
    return contents


@pytest.fixture
def held_at_removal(monkeypatch):
    """For each temporary folder removed, the files that Windows would refuse to delete."""
    held, cleanup = [], tempfile.TemporaryDirectory.cleanup

    def look_first(folder):
        opened = psutil.Process().memory_maps() + psutil.Process().open_files()
        held.append([one.path for one in opened if one.path.startswith(folder.name)])
        cleanup(folder)

    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", look_first)
    gc.disable()
    yield held
    gc.enable()


@pytest.mark.skipif(sys.platform == "darwin", reason="psutil lists no memory maps there")
@pytest.mark.parametrize("kind", ["npy", "edf", "mat", "csv"])
def test_no_file_is_open_when_an_upload_is_removed(files, kind, held_at_removal):
    assert len(classify_upload(files[kind], fs=360).beats) > 10
    with pytest.raises(EcgkitError, match="V9"):
        classify_upload(files[kind], fs=360, lead="V9")
    with pytest.raises(EcgkitError, match="under two seconds"):
        classify_upload(files[kind], fs=8000)
    assert held_at_removal == [[], [], []]
