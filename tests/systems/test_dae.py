from dataclasses import replace

import numpy as np
import pytest

from ecgkit.beats import index_beats, noise
from ecgkit.data import load_record
from ecgkit.systems import dae

pytestmark = pytest.mark.slow


def test_the_split_keeps_pairs_together_and_its_sides_apart():
    train, test = dae.load_split(seed=2)
    for side in (train, test):
        np.testing.assert_array_equal(side.noisy.samples, side.clean.samples)
    seen, unseen = (set(zip(s.clean.records, s.clean.samples, strict=True)) for s in (train, test))
    assert not seen & unseen
    assert len(test) == pytest.approx(len(train) / 9, abs=3)


def test_no_added_noise_lies_under_a_test_beat(monkeypatch):
    train, test = dae.load_split()
    augmented = dae.DenoisingChain(augment=True, copies=8).training_inputs
    expected = augmented(train)
    record = load_record("em", "nstdb")
    spoilt = record.signal.copy()
    has_noise = np.ptp(test.noisy.x - test.clean.x, axis=1) > 1e-3
    spoilt[test.clean.samples[has_noise, None] + np.arange(-90, 162)[None]] += 1
    # A window on the edge of a spell also covers samples whose noise was never added.
    quiet = noise.noisy_samples(np.arange(len(spoilt)), 1) == 0
    spoilt[quiet] = record.signal[quiet]
    monkeypatch.setattr(noise, "load_record", lambda *_: replace(record, signal=spoilt))
    blind = replace(train, noisy=replace(train.noisy, x=np.nan * train.noisy.x))
    np.testing.assert_array_equal(augmented(blind), expected)
    # The same comparison does notice noise that is drawn from the noisy minutes.
    drawn = noise.draw_noise("em", 1000, 252, minutes="noisy")
    monkeypatch.undo()
    assert not np.array_equal(drawn, noise.draw_noise("em", 1000, 252, minutes="noisy"))


def test_the_papers_task_cuts_the_beats_of_load_split():
    system = dae.DenoisingChain()
    for cut, loaded in zip(map(system.cut, system.task(2)), dae.load_split(2), strict=True):
        np.testing.assert_array_equal([cut.noisy.x, cut.clean.x], [loaded.noisy.x, loaded.clean.x])


def test_noise_is_added_at_the_snr_that_the_knobs_say():
    beats = index_beats(["106", "119"])
    system = dae.DenoisingChain(train_snr_db=6, test_snr_db=-12, per_class=200)
    for pairs, rows, wanted in (
        (system.prepare(beats), slice(None, None, 2), 6),
        (next(system.batches(beats)), slice(None), -12),
    ):
        clean, added = pairs.clean.x[rows], (pairs.noisy.x - pairs.clean.x)[rows]
        assert 10 * np.log10(clean.var(axis=1).mean() / added.var()) == pytest.approx(
            wanted, abs=0.01
        )
