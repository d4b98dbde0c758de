"""Worked answers to lesson 06."""

import numpy as np

from ecgkit.beats import add_noise, draw_noise


def noise_gain(clean, noise, decibels):
    return np.sqrt(clean.var() / noise.var() / 10 ** (decibels / 10))


def denoising_step(W, clean, noise, rate):
    noisy = clean + noise
    error = noisy @ W - clean
    gradient = 2 * noisy.T @ error / error.size
    return W - rate * gradient


def train_denoiser(clean):
    import keras

    keras.utils.set_random_seed(0)
    noisy = add_noise(clean, draw_noise("em", *clean.shape), strength=1)
    layers = [keras.layers.Dense(128, "relu"), keras.layers.Dense(280)]
    model = keras.Sequential([keras.Input((280,)), *layers])
    model.compile(keras.optimizers.Adam(0.002), "mse")
    model.fit(noisy, clean, epochs=10, batch_size=64, verbose=0)
    return model.predict_on_batch
