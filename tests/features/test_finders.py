import numpy as np
import pytest

from ecgkit._compat.networks.p_waves import PLACES, find_p_waves
from ecgkit.beats import cut_passage, reference_beats
from ecgkit.beats.passages import WAVE_TIME
from ecgkit.data import load_record
from ecgkit.features.finders.pacing import paced_probabilities


def bump(at, width):
    return np.exp(-0.5 * ((WAVE_TIME - at) / width) ** 2)


@pytest.mark.parametrize("height", [0.1, -0.08])
def test_a_p_wave_is_found_where_it_was_put(height):
    places, beat = np.array([-0.22, -0.17, -0.12]), bump(0, 0.012) + 0.25 * bump(0.25, 0.05)
    found = find_p_waves(np.array([beat, *(beat + height * bump(at, 0.022) for at in places)]))
    assert (found[:, -1] > 0.5).tolist() == [True, False, False, False]
    np.testing.assert_allclose(PLACES[found[1:].argmax(axis=1)], places, atol=0.025)


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["102", "109", "207"])
def test_paced_beats_are_told_from_other_wide_ones(name):
    record = load_record(name)
    peaks, labels = (column[:400] for column in reference_beats(record))
    said = paced_probabilities([cut_passage(record.signal, record.fs, peaks)]) > 0.5
    assert np.mean(said == (labels == "Q")) > 0.97


def test_a_few_stray_spikes_make_no_pacemaker():
    record = load_record("109")
    peaks, signal = reference_beats(record)[0][1:200], record.signal.copy()
    signal[peaks[:8] - 25] += 3
    assert not paced_probabilities([cut_passage(signal, record.fs, peaks)]).any()
