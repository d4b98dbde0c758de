import numpy as np
from scipy.spatial.distance import cdist


def slide(signal, kernel, stride):
    return np.maximum(np.convolve(signal, kernel, "valid")[::stride], 0)


def receptive_field(layers):
    return 1 + sum(size - 1 for size, _ in layers)


def recurrence_rate(states, radius):
    return np.mean(cdist(states, states) < radius)


def challenge(known):
    import keras
    from keras import layers

    keras.utils.set_random_seed(0)
    names, targets = np.unique(known.labels, return_inverse=True)
    middle = [layers.Conv1D(8, 5), layers.Flatten()]  # No ReLU, so it is still one linear layer.
    model = keras.Sequential([keras.Input((70, 1)), *middle, layers.Dense(3, "softmax")])
    model.compile(keras.optimizers.Adam(0.005), "sparse_categorical_crossentropy")
    model.fit(known.x[:, ::4, None], targets, batch_size=128, epochs=2, verbose=0)
    return lambda new: names[model.predict_on_batch(new.x[:, ::4, None]).argmax(axis=1)]
