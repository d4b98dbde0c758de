"""Random layouts give back what was written, and random damage gives a result or one message."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.readers import rehearsal
from tests.readers import damage

PREAMBLES = ["Messung vom 3. März", "# exported by v2.1", "Device,H10", "Gain: 200", "", "Notes;"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]


@st.composite
def exports(draw, ecg):
    def pick(*options):
        return draw(st.sampled_from(options))

    fs, delimiter = pick(125, 250, 360, 1000), pick(",", ";", "\t", " ", ", ")
    decimal = "." if "," in delimiter else pick(".", ",")
    unit, scale, digits = pick(("mV", 1, 3), ("µV", 1e3, 0), ("µV", 1e3, 1), ("V", 1e-3, 6))
    signal = ecg[:400].copy()
    if pick(False, True):
        signal[100 : draw(st.integers(103, 200))] = np.nan
    columns = {(pick("ECG", "ekg", "II"), unit): [f"{v * scale:.{digits}f}" for v in signal]}
    clock = pick(None, ("s", 1), ("ms", 1e3))
    if clock:
        columns[pick("time", "ZEIT"), clock[0]] = [f"{n / fs * clock[1]:.4f}" for n in range(400)]
    if pick(False, True):
        columns["index", ""] = [str(n) for n in range(400)]
    names = draw(st.permutations(list(columns)))
    head = draw(st.lists(st.sampled_from(PREAMBLES), max_size=3))
    head += [] if clock else [pick(f"# fs = {fs}", f"Abtastrate;{fs} Hz")]
    if len(names) == 1 or delimiter == " " or pick(False, True):
        head.append(delimiter.join(f"{name} ({sign})" if sign else name for name, sign in names))
    else:
        head += [delimiter.join(row) for row in zip(*names, strict=True)]
    quote = pick("", '"')
    rows = [
        delimiter.join(quote + cell.replace(".", decimal) + quote for cell in row)
        for row in zip(*(columns[name] for name in names), strict=True)
    ]
    rows.insert(draw(st.integers(0, 90)), "")
    end = pick("\n", "\r\n", "\r")
    text = end.join(head + rows) + end * pick(0, 1, 4)
    return text.encode(pick(*ENCODINGS)), signal, fs


@settings(max_examples=60)
@given(st.data())
def test_a_recording_survives_any_layout(read, ecg, data):
    content, signal, fs = data.draw(exports(ecg))
    found = read(content)
    assert found.fs == fs
    np.testing.assert_allclose(found.signal, signal, atol=1e-6)


SCRAPS = [b'"', b"\0", b",", b";", b"\n", b"\r", b"1e999", b"9" * 30, b"-", b":", b"#", b"\xff"]


@settings(max_examples=80)
@given(st.data())
def test_damaged_text_gives_a_recording_or_a_message_that_says_more(read, ecg, data):
    content = bytearray(data.draw(exports(ecg))[0])
    for _ in range(data.draw(st.integers(1, 6))):
        start = data.draw(st.integers(0, min(len(content), data.draw(st.sampled_from([99, 9999])))))
        length = data.draw(st.sampled_from([0, 1, 9, 10**4]))
        content[start : start + length] = data.draw(st.sampled_from(SCRAPS) | st.binary(max_size=9))
    assume(not content.startswith((b"\x1f\x8b\x08", b"PK\x03\x04", b"\x93NUMPY", b"\x89HDF")))
    message = ""
    try:
        signal = read(bytes(content)).signal
    except EcgkitError as error:
        message = str(error)
    else:
        assert signal.dtype == np.float32
        assert not np.isinf(signal).any()
    # That wording is the net under a library's failure. Text should never fall into it.
    assert "damaged, truncated" not in message


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize("kinds", [damage.KINDS, damage.CLINICAL], ids=["own", "clinical"])
def test_any_damaged_file_gives_a_reading_or_one_message_in_bounded_time_and_memory(
    tmp_path, ecg, kinds
):
    if kinds is damage.CLINICAL:
        pytest.importorskip("ecgdatakit", reason="needs the extra `formats`")
    np.save(tmp_path / "ecg.npy", ecg)
    command = [sys.executable, "-m", damage.__name__, tmp_path, tmp_path / "ecg.npy", "20", *kinds]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert (done.returncode, done.stdout) == (0, ""), done.stderr[-2000:]


@on_linux
def test_that_check_sees_each_kind_of_bad_ending():
    def refuse(message):
        raise EcgkitError(message)

    assert not damage.fault(lambda: refuse("The file is empty. Export it again."))
    assert "unclear" in damage.fault(lambda: refuse("Bad file"))
    assert "name" in damage.fault(lambda: refuse(f"{damage.PERSON} is no number. Remove it."))
    assert "bytes" in damage.fault(lambda: np.ones(damage.MOST_BYTES // 4))


@pytest.mark.slow
@pytest.mark.parametrize(
    "program",
    [
        "os._exit(139)",
        "while True: pass",
        "bytearray(2**60)",
        "import time; a = b'1' * 2**29; time.sleep(9)",
    ],
)
def test_a_library_that_crashes_or_runs_away_does_so_in_another_process(
    tmp_path, monkeypatch, program
):
    monkeypatch.setattr(rehearsal, "SECONDS", 1)
    (path := tmp_path / "rec.mat").touch()
    rehearsal.rehearse("raise OSError", path, 0)
    with pytest.raises(ValueError, match="crashed or ran away"):
        rehearsal.rehearse(program, path, 0)
