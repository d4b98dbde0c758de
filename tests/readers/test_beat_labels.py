import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.readers import Recording
from ecgkit.readers.beat_labels import read_beat_labels, sheet_doubts

RECORDING = Recording(np.zeros(2000), 200)


def read(content, tmp_path):
    (file := tmp_path / "a.labels.csv").write_bytes(content)
    return read_beat_labels(file, RECORDING)


@pytest.mark.parametrize(
    "content",
    [
        b"sample,label\n100,N\n1500,V\n",
        b"sample,time_s,label,p_N\n1500,7.5,V,0.1\n100,0.5,N,0.9",
        b'\xef\xbb\xbfMy beats\r\n\r\n"Class";"Time (s)"\r\nN;0,5\r\n;\r\nV;7,5\r\n',
        "Symbol\tSample\nN\t100.0\nV\t1500.0\n".encode("utf-16"),
        b",sample,label\n0, 100, N \n1, 1500, V\n",
        b"sample,label\n1.00E+02,N\n1.500000000000000000e+03,V\n",
        b"time;label\n5,00E-01;N\n7,50E+00;V\n",
    ],
)
def test_labels_as_people_save_them(content, tmp_path):
    samples, symbols = read(content, tmp_path)
    assert (samples.tolist(), symbols.tolist()) == ([100, 1500], ["N", "V"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"100,N\n", "lacks its headings"),
        (b"sample,label\n100,N\n200,odd\n", "line 3: 'odd' is no label"),
        (b"sample,label\n100,\n", "line 2: '' is no label"),
        (b"sample;label\n1.000;N\n", "line 2: '1.000' is no position"),
        (b"sample,label\n100,n\n200,s\n", "small letters"),
        (b"sample,label\n100,s\n200,N\n300,S\n", "line 2: small letters"),
        (b"sample,label\n100,N\n200,n\n", "line 3: small letters"),
        (b"sample,label\n100,N\n200,f\n", "line 3: small letters"),
        (b"sample,label\n1.23E+03,N\n", "may have been rounded"),
        (b"time,label\n1.23E+02,N\n", "may have been rounded"),
        (b"sample,label\n3.095E+02,N\n", "no position"),
        (b"sample,label\n-5,N\n", "no position"),
        (b"time,label\n1500,N\n", "after the recording's end. Count seconds"),
    ],
)
def test_a_wrong_sheet_is_refused_with_its_line(content, message, tmp_path):
    with pytest.raises(EcgkitError, match=message):
        read(content, tmp_path)


def test_a_sheet_in_wfdbs_symbols_says_which_rows_give_no_beat(tmp_path):
    marks = read(b"sample,label\n1,+\n100,N\n150,s\n200,A\n200,V\n300,-\n", tmp_path)
    small, others, twice = sheet_doubts(marks)
    assert "'s' was read as in WFDB, as a change of the ST segment (no beat)" in small
    assert "Rows labelled + are no beats" in others
    assert "two rows" in twice
    assert sheet_doubts(read(b"sample,label\n100,N\n200,S\n", tmp_path)) == []
