"""Worked answers to lesson 20."""

import numpy as np

import ecgkit  # noqa: F401  It sets KERAS_BACKEND.


def attend(queries, keys, values):
    scores = queries @ keys.T / np.sqrt(keys.shape[1])
    powers = np.exp(scores - scores.max(axis=1, keepdims=True))
    weights = powers / powers.sum(axis=1, keepdims=True)
    return weights @ values


def masked_error(patches, guess, hidden):
    return np.mean((guess[hidden] - patches[hidden]) ** 2)


def pretrain(patches):
    import keras

    def rows(shown, hidden):
        return np.hstack([shown.reshape(len(shown), -1), hidden])

    keras.utils.set_random_seed(0)
    copies = np.tile(patches, (4, 1, 1))
    hidden = np.random.default_rng(0).random(copies.shape[:2]) < 0.4
    layers = [keras.layers.Dense(128, "relu"), keras.layers.Dense(140)]
    model = keras.Sequential([keras.Input((154,)), *layers, keras.layers.Reshape((14, 10))])
    model.compile(keras.optimizers.Adam(0.002), "mse")
    model.fit(rows(copies * ~hidden[..., None], hidden), copies, 128, epochs=8, verbose=0)
    return lambda shown, hidden: model.predict_on_batch(rows(shown, hidden))
