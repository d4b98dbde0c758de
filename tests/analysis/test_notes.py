"""What `classify` says about a signal, and which leads it uses. None of these is DS2's."""

import edfio
import numpy as np
import pytest
from scipy.signal import lfilter, square

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis import beat_intervals
from ecgkit.beats import draw_noise, reference_beats
from ecgkit.data import load_record

pytestmark = pytest.mark.real_data
WHITE_NOISE = np.random.default_rng(0).normal(size=21600)


def minute(name, start=0, lead=None):
    return load_record(name, lead=lead).signal[360 * start :][:21600].copy()


def kinds(result):
    return result.stretches["kind"].tolist()


@pytest.mark.parametrize(
    "make",
    [
        lambda: WHITE_NOISE[:7200],
        lambda: 2 * np.sin(np.arange(7200) * np.pi / 3) + WHITE_NOISE[:7200] / 9,
        lambda: square(np.arange(7200) / 57) + WHITE_NOISE[:7200] / 50,
        lambda: 4 * draw_noise("ma", 1, 7200, minutes="noisy")[0],
    ],
    ids=["white noise", "hum", "square", "muscle"],
)
def test_electrodes_off(make):
    signal = minute("118")
    signal[7200:14400] = make() - 1
    result = classify(signal, fs=360)
    assert not result.beats["time_s"].between(20.5, 39.5).any()
    assert "No heartbeat" in str(result)
    assert np.nanmax(beat_intervals(result)) < 2


@pytest.mark.parametrize("beats", [4, 40])
def test_a_pause_is_reported_as_a_pause(beats):
    signal, peaks = minute("118"), reference_beats(load_record("118"))[0]
    first, last = peaks[9] + 190, peaks[10 + beats] - 110
    signal[first:last] = (
        np.linspace(signal[first], signal[last], last - first) + WHITE_NOISE[: last - first] / 80
    )
    result = classify(signal, fs=360)
    assert kinds(result) == ["paused"]
    assert "pause" in str(result)
    assert np.nanmax(beat_intervals(result)) == pytest.approx((last - first + 300) / 360, abs=0.05)


@pytest.mark.parametrize("name", ["109", "118"])
def test_a_fast_wide_rhythm_is_not_noisy(name):
    assert "noisy" not in kinds(classify(minute(name), fs=720))


@pytest.mark.parametrize(
    ("name", "paced"), [("107", True), ("102", True), ("109", False), ("119", False)]
)
def test_a_pacemaker_is_noted(name, paced):
    result = classify(minute(name, 600), fs=360)
    assert ("pacemaker" in str(result)) == (result.beats["label"].mode()[0] == "Q") == paced


@pytest.mark.parametrize(("name", "start"), [("201", 60), ("203", 1000)])
def test_fibrillation_is_noted_and_no_beat_in_it_is_s(name, start):
    result = classify(minute(name, start), fs=360)
    assert "looks like atrial fibrillation" in str(result)
    assert "S" not in set(result.beats["label"])
    np.testing.assert_allclose(result.beats.filter(like="p_").sum(axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("name", ["106", "115", "119", "209", "223"])
def test_early_beats_and_breathing_are_no_fibrillation(name):
    assert "irregular" not in kinds(classify(load_record(name).signal, fs=360))


def study(folder, **channels):
    signals = [
        edfio.EdfSignal(np.asarray(x, float), 360, label=name) for name, x in channels.items()
    ]
    edfio.Edf(signals).write(folder / "study.edf")
    return folder / "study.edf"


def test_an_unnamed_ecg_is_found_by_its_signal(tmp_path):
    brain, phase = lfilter([1], [1, -1.9, 0.93], WHITE_NOISE), np.arange(21600) / 300 % 1
    pulse = phase**2 * np.exp(-11 * phase)
    result = classify(study(tmp_path, F4=brain, A1=pulse, X1=minute("118"), C3=WHITE_NOISE))
    assert result.leads[0] == "X1"
    assert "'F4' shows no clear ECG" in result.warnings[0]
    with pytest.raises(EcgkitError, match="No heartbeats"):
        classify(tmp_path / "study.edf", lead="F4")


def test_an_eeg_in_which_the_heart_shows_is_not_taken_for_the_ecg(tmp_path):
    brain = lfilter([1], [1, -1.9, 0.93], WHITE_NOISE)
    path = study(tmp_path, C4=brain / brain.std() + 3 * minute("118"), Aux=minute("118"))
    assert classify(path).leads[0] == "Aux"


def test_a_dead_ecg_channel_gives_way(tmp_path):
    assert classify(study(tmp_path, ECG=WHITE_NOISE, X2=minute("118"))).leads[0] == "X2"


def test_leads_work_together_unless_one_is_named(tmp_path):
    spoiled = minute("118")
    spoiled[7200:10800] += 6 * WHITE_NOISE[:3600]
    path = study(tmp_path, II=spoiled, V1=minute("118", lead="V1"))
    together, alone = classify(path), classify(path, lead="II")
    assert "with the help of V1" in together.understood
    assert "help" not in alone.understood
    assert (
        len(alone.beats) + 5
        < len(together.beats)
        == (reference_beats(load_record("118"))[0] < 21600).sum()
    )


def test_another_persons_lead_does_not_help(tmp_path):
    result = classify(study(tmp_path, ECG1=minute("118"), ECG2=minute("119")))
    assert "help" not in result.understood


def test_the_second_lead_shapes_the_labels_but_not_across_its_gaps(tmp_path):
    main, other = minute("223", 600), minute("223", 600, "V1")
    peaks = classify(main, fs=360).beats["sample"].to_numpy()

    def probabilities(**options):
        result = classify(tmp_path / "study.edf", peaks=peaks, **options)
        return result.beats.filter(like="p_").to_numpy(), "also rest on V1" in result.understood

    study(tmp_path, II=main, V1=other)
    (both, says_so), (alone, says_alone) = probabilities(), probabilities(lead="II")
    assert (says_so, says_alone) == (True, False)
    assert np.abs(both - alone).max() > 0.01
    other[3600:5400] = 0
    study(tmp_path, II=main, V1=other)
    np.testing.assert_allclose(probabilities()[0], alone)


def test_the_note_on_pacing_follows_a_readers_answers():
    reading = proofread(minute("107", 600), fs=360)
    assert reading.warnings == reading.first.warnings
    for sample in reading.beats["sample"]:
        count = (reading.beats["label"] == "Q").sum()
        assert reading.warnings == reading.result.warnings
        notes = [note for note in reading.warnings if "called Q" in note]
        assert [note.split()[0] for note in notes] == [str(count)] * int(count >= 3)
        reading.answer(sample, "N")
    assert "called Q" in str(reading.first)
    assert "called Q" not in str(reading)


def test_a_readers_q_beats_are_not_said_to_have_a_spike():
    reading = proofread(minute("100", 600), fs=360)
    for sample in reading.beats["sample"][:3]:
        reading.answer(sample, "Q")
    assert "are called Q, which means paced or unknown" in str(reading)
    assert "spike" not in str(reading)


def test_the_notes_on_s_beats_and_few_beats_follow_a_readers_answers():
    reading = proofread(minute("201", 60), fs=360)
    reading.answer(reading.beats["sample"][30], "S")
    assert "hardly a beat there is called S" in str(reading.first)
    assert f"check the {(reading.beats['label'] == 'S').sum()} beat(s) there" in str(reading)
    short = proofread(minute("100", 600)[:3600], fs=360)
    short.answer(short.beats["sample"][3], "-")
    assert len(short.beats) < len(short.first.beats)
    assert f"With {len(short.beats)} beat(s)" in str(short)
