import numpy as np

from ecgkit.models import train


def softmax(z):
    return np.exp(z) / np.exp(z).sum()


def count_weights(sizes):
    return np.dot(sizes[:-1], sizes[1:])


def epoch_to_keep(losses, patience):
    return np.argmin(losses)


def challenge(known):
    import keras

    keras.utils.set_random_seed(0)
    names, targets = np.unique(known.labels, return_inverse=True)
    layers = [keras.layers.Dense(32, "relu"), keras.layers.Dense(3, "softmax")]
    model = keras.Sequential([keras.Input((4,)), *layers])
    loss = "sparse_categorical_crossentropy"
    train(model, known.rr, targets, loss=loss, epochs=2, learning_rate=10)
    return lambda new: names[model.predict_on_batch(new.rr).argmax(axis=1)]
