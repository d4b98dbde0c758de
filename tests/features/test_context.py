import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit._compat.networks.features import cluster_features
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.features import likeness, rhythm
from ecgkit.features.context import (
    COLUMN_GROUPS,
    GROUP_WIDTHS,
    context_features,
    described,
    passage_in,
    wave_inputs,
)

RNG = np.random.default_rng(0)


def bump(at, width):
    return np.exp(-0.5 * ((WAVE_TIME - at) / width) ** 2)


def test_an_early_beat_in_a_steady_rhythm():
    rr = np.full(60, 0.8)
    rr[30:32] = 0.5, 1.1
    features = rhythm.timing_features(rr) / 4
    np.testing.assert_allclose(features[30, :7], np.log([0.5 / 0.8] * 6 + [1.1 / 0.8]))
    np.testing.assert_allclose(features[10, :-2], 0, atol=1e-12)


def test_bigeminy_is_not_taken_for_fibrillation():
    bigeminy, fibrillation = np.resize([0.5, 1.1], 200), RNG.lognormal(-0.3, 0.2, 200)
    unrepeated = [rhythm.irregularity_features(rr)[:, 4] for rr in (bigeminy, fibrillation)]
    assert unrepeated[0].max() < unrepeated[1].min()


def test_the_on_time_beats_are_normal_even_where_s_is_the_commonest():
    is_s = np.resize([False, True, True], 300)
    rr = np.where(is_s, 0.7, 1.6) * RNG.normal(1, 0.02, 300)
    assert not is_s[likeness.on_time(rr)].any()


def test_a_p_wave_cluster_reveals_a_beat_that_is_itself_on_time():
    is_s = np.arange(300) % 5 == 0
    rr = np.where(is_s, 0.55, 0.8)
    rr[100] = 0.8
    waves = bump(0, 0.015) + np.where(is_s, -0.1, 0.1)[:, None] * bump(-0.17, 0.025)
    features = cluster_features(Passage(waves + RNG.normal(0, 0.01, waves.shape), rr))
    assert features[100, 0] < features[~is_s, 0].min() - 1


@settings(max_examples=25)
@given(st.integers(1, 70), st.sampled_from([0, 1e-6, 1, 100]))
def test_any_passage_gives_finite_features(count, height):
    passage = Passage(height * RNG.normal(size=(count, 100)), RNG.uniform(0.2, 4, count))
    features = context_features(passage)
    assert features.shape == (count, len(COLUMN_GROUPS))
    assert np.isfinite(features).all()
    assert np.isfinite(wave_inputs(passage)).all()
    again = passage_in(described(passage))
    np.testing.assert_allclose(again.waves, passage.waves, rtol=1e-6)
    np.testing.assert_array_equal(again.rr, passage.rr)


def test_a_run_starts_abruptly_and_exercise_does_not():
    run = np.r_[[0.8] * 50, [0.4] * 100, [0.8] * 50]
    exercise = np.r_[[0.8] * 50, np.geomspace(0.8, 0.4, 100), [0.4] * 50]
    began, _, ends, _ = rhythm.onset_features(run).T / 5
    np.testing.assert_allclose([began[50:150], ends[50:150]], np.log(2), rtol=1e-5)
    assert not began[:50].any()
    assert rhythm.onset_features(exercise)[:, 0].max() / 5 < 0.03


@pytest.mark.parametrize(
    ("group", "describe"),
    [
        ("timing", lambda passage: rhythm.timing_features(passage.rr)),
        ("shape", likeness.shape_features),
        ("onset", lambda passage: rhythm.onset_features(passage.rr)),
    ],
)
def test_the_groups_name_the_right_columns(group, describe):
    passage = Passage(RNG.normal(size=(30, 100)), RNG.uniform(0.5, 1, 30))
    columns = context_features(passage)[:, group == COLUMN_GROUPS]
    assert columns.shape[1] == GROUP_WIDTHS[group]
    np.testing.assert_allclose(columns, describe(passage), atol=1e-5)
