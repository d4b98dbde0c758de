import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wfdb
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import welch
from sklearn.metrics import recall_score
from sklearn.neighbors import KNeighborsClassifier
from sleepecg import detect_heartbeats
from wfdb.processing import compare_annotations

from ecgkit.data.catalog import record_names
from ecgkit.data.records import load_record
from ecgkit.data.simulator import SIMULATOR_VERSION, simulated_folder, storage
from ecgkit.data.simulator.patients import MITDB, Patient
from ecgkit.data.simulator.recordings import simulate
from ecgkit.data.simulator.rhythms import heartbeats
from ecgkit.errors import EcgkitError

pytestmark = pytest.mark.slow

GROUPS = {"N": "NLRej", "S": "AaJS", "V": "VE", "F": "F", "Q": "Q/f"}
CLASS_OF = {symbol: name for name, symbols in GROUPS.items() for symbol in symbols}
PACED = {"102", "104", "107", "217"}
# de Chazal et al. (2004)
DS1 = {101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124}
DS1 |= {201, 203, 205, 207, 208, 209, 215, 220, 223, 230}


@pytest.fixture(scope="module")
def mitdb():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECGKIT_DATA", "simulated")
        return {name: load_record(name) for name in record_names()}


@pytest.fixture(scope="module")
def beats(mitdb):
    """Windows of 280 samples, their classes, and whether each is in DS1."""
    rows = [
        (record.signal[sample - 140 : sample + 140], CLASS_OF[symbol], int(name) in DS1)
        for name, record in mitdb.items()
        for sample, symbol in zip(record.samples, record.symbols, strict=True)
        if name not in PACED and symbol in CLASS_OF and 140 <= sample < len(record.signal) - 140
    ]
    windows, classes, in_ds1 = map(np.array, zip(*rows, strict=True))
    return windows - np.median(windows, axis=1, keepdims=True), classes, in_ds1


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("database", "name", "fs", "leads"),
    [
        ("mitdb", "114", 360, ["V5", "MLII"]),
        ("mitdb", "102", 360, ["V5", "V2"]),
        ("svdb", "800", 128, ["ECG1", "ECG2"]),
        ("nstdb", "bw", 360, ["noise1", "noise2"]),
    ],
)
def test_wfdb_reads_back_what_was_simulated(cache, database, name, fs, leads):
    folder = simulated_folder(database, [name])
    assert folder == cache / "simulated" / str(SIMULATOR_VERSION) / database
    stored = wfdb.rdrecord(str(folder / name))
    assert (stored.fs, stored.sig_name) == (fs, leads)
    assert "Simulated" in stored.comments[0]
    np.testing.assert_allclose(stored.p_signal, simulate(database, name).signal, atol=0.00251)
    assert (folder / f"{name}.atr").exists() == (name != "bw")


@pytest.mark.real_data
def test_leads_are_named_as_in_the_real_database():
    for name in record_names():
        assert MITDB[name].leads == load_record(name).leads


def test_a_record_does_not_depend_on_the_order_of_requests(cache, monkeypatch):
    first = contents(simulated_folder("svdb", ["800", "802"]))
    monkeypatch.setenv("ECGKIT_CACHE", str(cache / "other"))
    assert contents(simulated_folder("svdb", ["802", "800"])) == first
    assert first["800.dat"] != first["802.dat"]


def test_an_intact_record_is_not_written_again(cache):
    signal = simulated_folder("svdb", ["800"]) / "800.dat"
    before = signal.stat()
    simulated_folder("svdb", ["800"])
    assert (signal.stat().st_ino, signal.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize("extension", ["hea", "dat", "atr", "sha256"])
def test_a_damaged_or_missing_file_is_rebuilt(cache, extension):
    folder = simulated_folder("svdb", ["800"])
    intact, path = contents(folder), folder / f"800.{extension}"
    path.write_bytes(path.read_bytes()[::-1])
    assert contents(simulated_folder("svdb", ["800"])) == intact
    path.unlink()
    assert contents(simulated_folder("svdb", ["800"])) == intact


def test_writers_at_once_all_read_a_whole_record(cache):
    def write_and_read(_):
        return wfdb.rdrecord(str(simulated_folder("svdb", ["800"]) / "800")).p_signal

    with ThreadPoolExecutor(4) as pool:
        signals = list(pool.map(write_and_read, range(4)))
    assert all(np.array_equal(signal, signals[0]) for signal in signals)
    assert len(contents(simulated_folder("svdb", []))) == 4


def test_an_unwritable_cache_costs_only_time(cache):
    cache.write_text("a file where the folder should be")
    assert load_record("800", "svdb").duration == 300
    assert simulated_folder("svdb", ["800"]).is_relative_to(tempfile.gettempdir())


def test_nowhere_to_write_names_the_cure(cache, monkeypatch):
    cache.write_text("a file where the folder should be")
    monkeypatch.setattr(storage, "_spare_folder", lambda: cache)
    with pytest.raises(EcgkitError, match="Set ECGKIT_CACHE"):
        simulated_folder("svdb", ["800"])


def test_an_unknown_record_is_refused(cache):
    with pytest.raises(EcgkitError, match="999"):
        simulated_folder("mitdb", ["999"])


def test_every_symbol_occurs_and_records_keep_their_character(mitdb):
    found = {name: Counter(record.symbols.tolist()) for name, record in mitdb.items()}
    assert set().union(*found.values()) == {*CLASS_OF, *"x![]+~"}
    assert {name for name in found if found[name]["/"]} == PACED
    wanted = {"100": "A", "109": "L", "118": "RAVx", "119": "V", "208": "VF", "232": "A"}
    assert all(found[name][symbol] >= 3 for name in wanted for symbol in wanted[name])


def test_flutter_waves_lie_within_brackets(mitdb):
    symbols = "".join(mitdb["207"].symbols)
    inside = symbols[symbols.index("[") : symbols.index("]")]
    assert inside.count("!") == symbols.count("!") > 0
    assert set(inside) <= set("[!+~")


def test_each_rhythm_fills_twelve_stretches_in_two_records_or_more(mitdb):
    stretches = defaultdict(list)
    for name, record in mitdb.items():
        for notes in record.rhythm_at(np.arange(0, len(record.signal), 36)).reshape(-1, 100):
            if len(set(notes)) == 1:
                stretches[notes[0]].append(name)
    for rhythm in ("N", "AFL", "AFIB", "SVTA", "PREX", "B", "T", "VT", "IVR", "VFL", "BII", "P"):
        assert len(stretches[f"({rhythm}"]) >= 12, rhythm
        assert len(set(stretches[f"({rhythm}"])) >= 2, rhythm


def test_both_halves_hold_all_classes_and_are_imbalanced(beats):
    _, classes, in_ds1 = beats
    for half in (classes[in_ds1], classes[~in_ds1]):
        counts = Counter(half)
        assert 0.83 < counts["N"] / len(half) < 0.90
        assert min(counts["S"], counts["V"]) > counts["F"] > 50 > counts["Q"] > 2


def test_a_random_split_flatters_and_new_patients_are_hard(beats):
    windows, classes, in_ds1 = beats

    def scores(train):
        guess = KNeighborsClassifier(3).fit(windows[train], classes[train]).predict(windows[~train])
        recall = recall_score(classes[~train], guess, labels=list("NSVF"), average=None)
        return np.mean(guess == classes[~train]), dict(zip("NSVF", recall, strict=True))

    accuracy, recall = scores(np.random.default_rng(0).random(len(classes)) < 0.7)
    assert 0.97 < accuracy < 0.995
    assert max(recall["S"], recall["F"]) < min(recall["N"], recall["V"]) - 0.05
    accuracy, recall = scores(in_ds1)
    assert 0.75 < accuracy < 0.93
    assert recall["S"] < 0.4


def test_a_detector_finds_nearly_all_beats(mitdb):
    found = total = 0
    for record in mitdb.values():
        truth = record.samples[np.isin(record.symbols, list(CLASS_OF))]
        peaks = detect_heartbeats(record.signal.astype(float), record.fs)
        found += compare_annotations(truth, peaks, 54).tp
        total += len(truth)
    assert 0.98 < found / total < 1


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from(sorted(MITDB)))
def test_events_are_in_order_and_inside_the_record(seed, name):
    times = [event.time for event in heartbeats(MITDB[name], np.random.default_rng(seed))]
    assert np.diff([0, *times, MITDB[name].seconds + 0.1]).min() > 0.15
    assert times[-1] > MITDB[name].seconds - 3


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_only_a_ventricular_beat_has_a_full_compensatory_pause(seed):
    events = heartbeats(Patient(60, {"V": 0.05, "A": 0.05}), np.random.default_rng(seed))
    times, symbols, _ = map(np.array, zip(*events, strict=True))
    before, after = np.diff(times)[:-1], np.diff(times)[1:]
    cycle = np.median(before[symbols[1:-1] == "N"])
    early = {symbol: symbols[1:-1] == symbol for symbol in "VA"}
    assert all(np.median(before[where]) < 0.92 * cycle for where in early.values())
    assert np.median((before + after)[early["V"]]) == pytest.approx(2 * cycle, rel=0.08)
    assert np.median((before + after)[early["A"]]) < 2 * cycle


def test_svdb_is_rich_in_s():
    symbols = Counter(m.symbol for n in record_names("svdb")[:8] for m in simulate("svdb", n).marks)
    assert symbols["S"] > 0.04 * symbols["N"]


def test_each_noise_has_its_own_band():
    share = {}
    for name in ("bw", "em", "ma"):
        hertz, power = welch(simulate("nstdb", name).signal[:, 0], 360, nperseg=8192)
        share[name] = np.histogram(hertz, [0, 1, 15, 180], weights=power)[0] / power.sum()
    assert share["bw"][0] > 0.95
    assert share["em"][1] > 0.3
    assert share["ma"][2] > 10 * share["em"][2]


def test_stress_records_add_electrode_motion_on_schedule():
    clean, motion = simulate("mitdb", "119"), simulate("nstdb", "em").signal[:, 0]
    noisy = np.repeat([0, 1, 0, 1, 0, 1], np.array([300, 120, 120, 120, 120, 120]) * 360)
    gains = []
    for name in ("119e24", "119e_6"):
        stressed = simulate("nstdb", name)
        added = (stressed.signal - clean.signal)[:, 0]
        gains.append(added @ motion / (noisy @ motion**2))
        np.testing.assert_allclose(added, gains[-1] * motion * noisy, atol=1e-4)
        assert stressed.marks == clean.marks
    assert 20 * np.log10(gains[1] / gains[0]) == pytest.approx(30, abs=0.01)
