import numpy as np


def receptive_field(layers):
    return 1 + sum(size - 1 for size, _ in layers)


def conv1d(x, kernels, bias, stride):
    starts = range(0, len(x) - len(kernels) + 1, stride)
    return np.array([np.tensordot(x[at : at + len(kernels)], kernels) + bias for at in starts])


def choose_layers():
    """A large dense network."""
    from keras import layers

    return [layers.Flatten(), layers.Dense(128, "relu"), layers.Dense(64, "relu")]
