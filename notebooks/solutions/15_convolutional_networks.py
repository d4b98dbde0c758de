"""Worked answers to lesson 15."""

import numpy as np

import ecgkit  # noqa: F401  It chooses the backend of Keras, so it comes first.


def receptive_field(layers):
    field, spacing = 1, 1
    for size, stride in layers:
        field += (size - 1) * spacing
        spacing *= stride
    return field


def conv1d(x, kernels, bias, stride):
    width = len(kernels)
    rows = []
    for start in range(0, len(x) - width + 1, stride):
        stretch = x[start : start + width]
        rows.append(np.sum(stretch[:, :, None] * kernels, axis=(0, 1)) + bias)
    return np.maximum(rows, 0)


def choose_layers():
    from keras import layers

    # The pooling keeps whether each pattern occurs, and forgets where.
    return [layers.Conv1D(16, 15, activation="relu"), layers.GlobalMaxPooling1D()]
