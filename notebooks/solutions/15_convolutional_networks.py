"""Worked answers to lesson 15."""

import numpy as np
from scipy.spatial.distance import pdist

import ecgkit  # noqa: F401  It chooses the backend of Keras, so it comes first.


def slide(signal, kernel, stride):
    return np.maximum(np.correlate(signal, kernel, "valid")[::stride], 0)


def receptive_field(layers):
    field, spacing = 1, 1
    for size, stride in layers:
        field += (size - 1) * spacing
        spacing *= stride
    return field


def recurrence_rate(states, radius):
    return np.mean(pdist(states) < radius)


def challenge(known):
    import keras
    from keras import layers

    keras.utils.set_random_seed(0)
    names, targets = np.unique(known.labels, return_inverse=True)
    # The pooling keeps whether each pattern occurs, and forgets where.
    middle = [layers.Conv1D(16, 15, activation="relu"), layers.GlobalMaxPooling1D()]
    model = keras.Sequential([keras.Input((70, 1)), *middle, layers.Dense(3, "softmax")])
    model.compile(keras.optimizers.Adam(0.005), "sparse_categorical_crossentropy")
    model.fit(known.x[:, ::4, None], targets, batch_size=128, epochs=3, verbose=0)
    return lambda new: names[model.predict_on_batch(new.x[:, ::4, None]).argmax(axis=1)]
