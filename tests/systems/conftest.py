import numpy as np
import pytest

from ecgkit.beats import reference_beats
from ecgkit.data import load_record


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Two test sets. They share the signal of "probe", and no other signal and no label."""
    made = []
    for is_changed in (False, True):
        made.append(folder := tmp_path_factory.mktemp("test"))
        for name, source in {"probe": "200", "other": "221" if is_changed else "233"}.items():
            record = load_record(source)
            peaks, labels = reference_beats(record)
            kept = (peaks < 60 * 360) & np.isin(labels, list("NSV"))
            labels = np.where(labels == "N", "V", "S") if is_changed else labels
            rows = np.c_[np.arange(60 * 360) / 360, record.signal[: 60 * 360]]
            heading = {"header": "time_s,ECG (mV)", "comments": ""}
            np.savetxt(folder / f"{name}.csv", rows, "%.7f", ",", **heading)
            lines = map("{},{}\n".format, peaks[kept], labels[kept])
            (folder / f"{name}.labels.csv").write_text("sample,label\n" + "".join(lines))
    return made
