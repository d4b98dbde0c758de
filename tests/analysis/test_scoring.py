import numpy as np
import pytest
import wfdb
from wfdb.processing import compare_annotations

from ecgkit import classify
from ecgkit.analysis import score
from ecgkit.beats import reference_beats
from ecgkit.cli import main
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.evaluation.ec57 import compare_beats


def marks(symbols):
    """A mark each second. A dot is none."""
    letters = np.array(list(symbols))
    return 100 * np.flatnonzero(letters != "."), letters[letters != "."]


def test_the_standard_excuses_what_the_papers_count():
    true = "VVVV F/N. Aej/F N"
    said = "VVN. VVVV SSNSS ."
    table = compare_beats(marks(true), marks(said), 100, 0).table()
    assert table.loc["V"].tolist() == [4, 50, 50, 33.33]
    assert table.loc["S"].tolist() == [3, 66.67, 66.67, 50]
    assert table.loc["any beat"].tolist() == [13, 84.62, 91.67, 91.67]


def test_the_learning_period_and_marked_flutter_do_not_count():
    scores = compare_beats(marks("VN[!V!]N~N"), marks("NN.VVV.N.N"), 100, 1)
    assert scores.confusion.counts.sum() == scores.confusion.counts[0, 0] == 3


def test_missed_and_false_beats_agree_with_wfdb():
    rng = np.random.default_rng(0)
    true = np.cumsum(rng.integers(200, 400, 500))
    found = np.sort(
        np.r_[(true + rng.integers(-70, 70, 500))[rng.random(500) < 0.9], true[::25] + 100]
    )
    theirs = compare_annotations(true, found, 55)
    counts = compare_beats(*((at, np.full(len(at), "N")) for at in (true, found)), 360, 0)
    assert counts.confusion.counts[[0, 0, 5], [0, 5, 0]].tolist() == [
        theirs.tp,
        theirs.fn,
        theirs.fp,
    ]


@pytest.fixture
def header(tmp_path):
    record = load_record("119")
    peaks, labels = reference_beats(record)
    signal, kept = record.signal[: 60 * 360, None], peaks < 60 * 360
    wfdb.wrsamp("mine", 360, ["mV"], ["MLII"], signal, fmt=["16"], write_dir=tmp_path)
    wfdb.wrann("mine", "atr", peaks[kept], labels[kept].tolist(), write_dir=str(tmp_path))
    # Another tool's file, on a clock of its own.
    wfdb.wrann(
        "mine", "other", 2 * peaks[kept], ["N"] * kept.sum(), fs=720, write_dir=str(tmp_path)
    )
    return tmp_path / "mine.hea"


def test_our_labels_score_the_same_from_their_file(header, capsys):
    classify(header).save_wfdb(header.with_suffix(".ours"))
    printed = []
    for test in ([], ["--test", "ours"], ["--test", str(header.with_suffix(".ours"))]):
        assert main(["score", str(header), "--reference", "atr", *test]) == 0
        printed.append(capsys.readouterr().out)
    assert len(set(printed)) == 1
    assert "from 0 s, not from five minutes" in printed[0]
    assert score(header).table().loc["V", "Se"] > 90
    assert score(header, "atr", "other").table()["Se"][["any beat", "V"]].tolist() == [100, 0]


@pytest.mark.real_data
def test_a_database_record_is_scored_from_five_minutes():
    path, peaks = locate("mitdb", ["119"]) / "119", reference_beats(load_record("119"))[0]
    assert score(path, "atr", "atr").table().loc["any beat", "beats"] == np.sum(peaks >= 108_000)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--reference", "none"], "missing"),
        (["--reference", "atr", "--test", "hea"], "annotation file"),
        (["--reference", "atr", "--start", "99"], "no signal at 99"),
        (["--reference", "atr", "--test", "labels.csv"], "--wfdb"),
        (["--reference", ""], "extension"),
    ],
)
def test_mistakes_are_named(header, flags, message, capsys):
    assert main(["score", str(header), *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_file_that_was_written_at_a_corrected_rate_is_read_at_it(header):
    classify(header, fs=300).save_wfdb(header.with_suffix(".slow"))
    assert score(header, "atr", "slow", fs=300).table().loc["any beat", "Se"] > 98
