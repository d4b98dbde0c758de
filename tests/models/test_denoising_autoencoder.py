import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.models import DenoisingAutoencoder

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
CLEAN = 40 + 5 * RNG.normal(size=(2000, 2)) @ RNG.normal(size=(2, 20))
NOISY = CLEAN + RNG.normal(0, 3, CLEAN.shape)
SMALL = {"hidden": 12, "epochs": 60, "learning_rate": 0.01}


@pytest.mark.parametrize("paired", [True, False])
def test_it_nears_the_best_possible_error_on_new_rows(paired):
    model = DenoisingAutoencoder(**SMALL, noise=3 / CLEAN.std())
    model.fit(NOISY[500:], clean=CLEAN[500:]) if paired else model.fit(CLEAN[500:])
    error = np.mean((model.transform(NOISY[:500]) - CLEAN[:500]) ** 2)
    # Projecting onto the true plane keeps 2 of the noise's 20 dimensions.
    best = 3**2 * 2 / 20
    assert error == pytest.approx(best, rel=0.25)
    assert model.history_[-1] == pytest.approx(best, rel=0.6)


def test_the_code_is_the_middle_layer_and_a_seed_repeats_it():
    first, same, other = (
        DenoisingAutoencoder((8, 3), output="code", epochs=2, random_state=seed).fit_transform(
            CLEAN
        )
        for seed in (1, 1, 2)
    )
    assert first.shape == (2000, 3)
    np.testing.assert_array_equal(first, same)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("options", "clean", "cure"),
    [
        ({"noise": -1}, None, "0 or more"),
        ({"output": "codes"}, None, "beat, code"),
        ({"activation": "sigmoid"}, None, "Scale the beats"),
        ({}, CLEAN[:5], "a clean row for each"),
    ],
)
def test_bad_input_is_explained(options, clean, cure):
    with pytest.raises(EcgkitError, match=cure):
        DenoisingAutoencoder(**options).fit(NOISY, clean=clean)
