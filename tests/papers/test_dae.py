import json
from dataclasses import replace

import numpy as np
import pytest

from ecgkit.beats import noise, pairs
from ecgkit.cli import main
from ecgkit.data import is_simulated, load_record
from ecgkit.papers import dae

pytestmark = pytest.mark.slow


@pytest.fixture
def tiny(monkeypatch):
    for stages in (dae.STAGES, dae.AUGMENTED_STAGES):
        monkeypatch.setitem(stages, "quick", (dae.Stage(3, 128, 3e-3),) * 3)
    monkeypatch.setitem(dae.COPIES, "quick", 2)
    monkeypatch.setattr(dae, "CLASSIFIER_HIDDEN", (20,))
    monkeypatch.setattr(dae, "AUGMENTED_DENOISER", 24)
    small = {name: (24, (24,) if encoder else ()) for name, (_, encoder) in dae.MODELS.items()}
    monkeypatch.setattr(dae, "MODELS", small)
    # Or these shrunken runs would be saved as the real ones.
    monkeypatch.setattr("ecgkit.papers.ladders.saved.cached_arrays", lambda *asked: asked[-1]())


def test_the_command_writes_its_runs_with_their_snr(tiny, tmp_path, capsys):
    path = tmp_path / "dae.json"
    assert main(["reproduce", "dae", "--size=quick", f"--json={path}"]) == 0
    stored, printed = json.loads(path.read_text()), capsys.readouterr().out
    names = [*(f"model-{number}" for number in range(1, 7)), "no-ae", "augmented"]
    names += [f"model-1-{step}" for step in ("as-published", "augmented", "improved")]
    assert [run["name"] for run in stored["runs"]] == names
    test = dae.load_split()[1]
    untouched = 10 * np.log10(np.sum(test.targets**2) / np.sum((test.inputs - test.targets) ** 2))
    for run in stored["runs"]:
        counts = np.array(run["confusion"])
        assert counts.sum() == len(test)
        assert np.trace(counts) > counts.sum(axis=1).max()
        assert run["snr_db"] > untouched + 3
    assert ("published" in printed.replace("-as-published", "")) != is_simulated()


def test_the_split_keeps_pairs_together_and_its_sides_apart():
    train, test = dae.load_split(seed=2)
    for side in (train, test):
        np.testing.assert_array_equal(side.noisy.samples, side.clean.samples)
    seen, unseen = (set(zip(s.clean.records, s.clean.samples, strict=True)) for s in (train, test))
    assert not seen & unseen
    assert len(test) == pytest.approx(len(train) / 9, abs=3)


def test_no_added_noise_lies_under_a_test_beat(monkeypatch):
    train, test = dae.load_split()
    expected = dae.augment(train, 8)[0]
    record = load_record("em", "nstdb")
    spoilt = record.signal.copy()
    has_noise = np.ptp(test.noisy.x - test.clean.x, axis=1) > 1e-3
    spoilt[test.clean.samples[has_noise, None] + np.arange(-90, 162)[None]] += 1
    # A window on the edge of a spell also covers samples whose noise was never added.
    quiet = noise.noisy_samples(np.arange(len(spoilt)), 1) == 0
    spoilt[quiet] = record.signal[quiet]
    monkeypatch.setattr(noise, "load_record", lambda *_: replace(record, signal=spoilt))
    blind = replace(train, noisy=replace(train.noisy, x=np.nan * train.noisy.x))
    np.testing.assert_array_equal(dae.augment(blind, 8)[0], expected)
    # The same comparison does notice noise that is drawn from the noisy minutes.
    drawn = noise.draw_noise("em", 1000, 252, minutes="noisy")
    monkeypatch.undo()
    assert not np.array_equal(drawn, noise.draw_noise("em", 1000, 252, minutes="noisy"))


def test_changing_the_test_beats_changes_no_trained_weight(tiny, monkeypatch):
    monkeypatch.setattr(dae, "MODELS", {"model-1": dae.MODELS["model-1"]})
    score, weights = dae._scored, []

    def spy(name, chain, *others):
        encoder, scaler, network = chain.classifier
        layers = [*chain.denoiser.layers_, *encoder.layers_, *network.layers_]
        weights.append(np.concatenate([scaler.mean_, *(layer.weights.ravel() for layer in layers)]))
        return score(name, chain, *others)

    monkeypatch.setattr(dae, "_scored", spy)
    before = dae.run("quick", 0)
    train, test = dae.load_split()
    flipped = pairs.Pairs(*(replace(side, x=-side.x) for side in (test.noisy, test.clean)))
    monkeypatch.setattr(dae, "load_split", lambda *_: (train, flipped))
    after = dae.run("quick", 0)
    np.testing.assert_array_equal(weights[:2], weights[2:])
    assert after.runs[0].extras["snr_db"] < before.runs[0].extras["snr_db"]
