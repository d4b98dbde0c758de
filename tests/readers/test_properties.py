"""Random layouts give back what was written, and random damage gives a result or one message."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError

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
