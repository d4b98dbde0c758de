"""Worked answers to lesson 04b."""

from itertools import pairwise

import numpy as np

from ecgkit.models import train


def softmax(z):
    # Taking off the largest changes no ratio, and keeps exp from overflowing.
    powers = np.exp(z - z.max(axis=1, keepdims=True))
    return powers / powers.sum(axis=1, keepdims=True)


def count_weights(sizes):
    return sum((inputs + 1) * units for inputs, units in pairwise(sizes))


def epoch_to_keep(losses, patience):
    best = 0
    for epoch, loss in enumerate(losses):
        if loss < losses[best]:
            best = epoch
        elif epoch - best >= patience:
            break
    return best


def intervals(beats):
    return np.log(beats.rr[:, :3] / beats.rr[:, 3:])


def challenge(known):
    import keras

    keras.utils.set_random_seed(0)
    names, targets = np.unique(known.labels, return_inverse=True)
    layers = [keras.layers.Dense(32, "relu"), keras.layers.Dense(3, "softmax")]
    model = keras.Sequential([keras.Input((3,)), *layers])
    loss = "sparse_categorical_crossentropy"
    train(model, intervals(known), targets, loss=loss, epochs=5, learning_rate=0.01)
    return lambda new: names[model.predict_on_batch(intervals(new)).argmax(axis=1)]
